import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { strFromU8, unzipSync } from 'fflate';
import { embvm, scratchFolder } from '../../cli/src/cli.fixture.js';
import { EXAMPLES } from '../../examples/src/index.js';
import {
  accessibilityFindings,
  choose,
  noticeOf,
  openFile,
  press,
  sharedLink,
  untilLogged,
  untilProblem,
  untilStatus,
  useWorkbench,
  write,
} from './page.fixture.js';

const open = useWorkbench();
const folder = scratchFolder();

const THERMOMETER = `import type { Board } from 'embvm-ts';
import { ms } from 'embvm-ts/core';
import { EnvironmentSensor } from 'embvm-ts/hal';

export default async function app(board: Board, signal: AbortSignal) {
  while (!signal.aborted) {
    const { temperatureC } = await board.get(EnvironmentSensor).read();
    console.log('It is', temperatureC);
    await board.clock.sleep(ms(200), { signal });
  }
}
`;

const fileOf = (page, name) => page.getByRole('textbox', { name });

test('a sensor is added, a program is written, run, stopped and shared', async () => {
  const page = await open('?example=blinky', { code: true });
  await press(page, 'Add part');
  await page.getByRole('textbox', { name: 'Search' }).fill('temperature tmp1');
  expect(await accessibilityFindings(page)).toEqual([]);
  await page.getByRole('button', { name: /^tmp102/ }).click();
  // The slider's steps are whole degrees.
  await page.getByRole('region', { name: 'Board' }).getByText('21.5 °C').waitFor();

  await write(
    page,
    'app.ts',
    THERMOMETER.replace("console.log('It is', temperatureC);", 'for (;;) {}'),
  );
  await press(page, 'Restart');
  expect(await noticeOf(page, 'app.ts')).toMatch(/^app.ts:8: stopped after running for 2 s/);
  await untilProblem(page, /^Line 8: stopped/);
  expect(await accessibilityFindings(page)).toEqual([]);

  await write(page, 'app.ts', THERMOMETER);
  await page.keyboard.press('Control+Enter');
  await untilLogged(page, 'It is 21.5');
  await page.getByRole('slider', { name: 'Temperature' }).fill('40');
  const chart = page.getByRole('region', { name: 'Readings' }).locator('figure.chart');
  await chart
    .getByText(/^40(\.0+)? °C/)
    .first()
    .waitFor();
  expect(await chart.locator('path.line').first().getAttribute('d')).toMatch(/^M.*L/);

  const link = await sharedLink(page);
  await page.reload();
  await noticeOf(page, 'Your program is as you left it');
  await press(page, 'Run');
  await untilLogged(page, 'It is 21.5');
  await page.close();

  // Each page has a context of its own. This one's reader had hidden the editor.
  const reader = await open(link, { expected: /usb is not allowed in this document/ });
  const asked = [];
  reader.on('request', (request) => asked.push(request.url()));
  await reader.reload();
  await fileOf(reader, 'app.ts').getByText('It is').waitFor();
  await choose(reader, 'Run on', 'Emulated FT232H');
  await reader.waitForURL(/platform=ft232h/);
  await untilStatus(reader, 'Stopped');
  await reader.getByText('Nothing logged yet').waitFor();
  expect(asked.filter((url) => /compiler|sandbox|program/.test(url))).toEqual([]);
  expect(await reader.getByRole('button', { name: 'Connect' }).isDisabled()).toBe(true);
  await press(reader, 'Run');
  await untilLogged(reader.frameLocator('iframe'), 'It is 21.5');
  expect(await accessibilityFindings(reader)).toEqual([]);
}, 120_000);

test('errors are shown at their lines, and every kind of endless code ends', async () => {
  const page = await open('?example=blinky', { code: true });
  const run = async (...lines) => {
    await write(
      page,
      'app.ts',
      ['export default async function (board) {', ...lines, '}'].join('\n'),
    );
    await page.keyboard.press('Control+Enter');
  };
  await write(page, 'app.ts', THERMOMETER.replace('{ temperatureC }', '{ temperatureC, celsius }'));
  await untilProblem(page, /^Line 7: Property 'celsius' does not exist/);
  await page.keyboard.type('Math.');
  await page.getByRole('option', { name: 'abs' }).waitFor();
  expect(await accessibilityFindings(page)).toEqual([]);
  await run('', 'const x = ;');
  expect(await noticeOf(page, 'app.ts:3')).toBe('app.ts:3: Expression expected.');
  await run('type T = 1;', '', 'await board.get("led9").on();');
  await untilProblem(page, /^Line 4: .*led9/);
  await run('', 'setTimeout(() => { throw new RangeError("late"); });');
  await untilProblem(page, 'Line 3: RangeError: late');
  await run(
    'const again = async () => Promise.resolve().then(() => void again());',
    'await again();',
  );
  await untilProblem(page, /^Line 2: stopped/);
  await run('', '', 'while (true) try { do await null; while (true); } catch {}');
  await untilProblem(page, /^Line 4: stopped/);

  // It heeds no signal, and its timer would outlast the board.
  await run(
    'setInterval(() => globalThis.turns++, 1);',
    'for (globalThis.turns = 0; ; globalThis.turns++) await new Promise((done) => window.setTimeout(done, 1));',
  );
  await page.waitForFunction('globalThis.turns > 5');
  await press(page, 'Stop');
  await untilStatus(page, 'Stopped');
  const turnsLater = 'new Promise((done) => setTimeout(() => done(turns), 20))';
  expect(await page.evaluate(turnsLater)).toBe(await page.evaluate(turnsLater));

  await write(page, 'board.json', '{\n"devices": {\n"a": {\n"chip": "lde" } } }');
  await untilProblem(page, /^Line 4: devices.a.chip: "lde"/);
  await write(page, 'board.json', '{\n\n"version": 0x1 }');
  await untilProblem(page, /^Line 3: JSON has no hex numbers/);
}, 120_000);

test('every example opens in the editor, and runs from there', async () => {
  const page = await open('', { code: true });
  for (const { name } of EXAMPLES) {
    await choose(page, 'Example', name);
    await page.locator('.about', { hasText: new RegExp(`^${name} `) }).waitFor();
    await fileOf(page, 'app.ts').press('Control+End');
    await page.keyboard.insertText(`console.log('compiled ${name}');`);
    await press(page, 'Stop');
    await untilStatus(page, 'Stopped');
    await press(page, 'Run');
    await untilStatus(page, /Running|Finished|Failed/);
    await page.locator('.log .row.print', { hasNotText: 'compiled' }).first().waitFor();
    expect([name, await page.getByRole('alert').textContent()]).toEqual([name, '']);
    await page.getByText(`Your own program, begun from ${name}`).waitFor();
  }
  // Each has kept its changes, until they are reverted.
  await choose(page, 'Example', 'blinky');
  await untilLogged(page, 'compiled blinky');
  await press(page, 'Revert');
  await press(page, 'Discard');
  await page.locator('.about', { hasText: /^blinky / }).waitFor();
}, 180_000);

test('the editor and the compiler load only when they are used', async () => {
  const page = await open();
  const loaded = () =>
    page.evaluate('performance.getEntriesByType("resource").map((it) => it.name).join()');
  await untilLogged(page, 'ToF Range');
  expect(await loaded()).not.toContain('/files-');
  await press(page, 'Code');
  await fileOf(page, 'app.ts').waitFor();
  expect(await loaded()).toContain('/files-');
  expect(page.workers()).toEqual([]);
});

test("a chip's link runs its sample, which downloads as a project that runs", async () => {
  const page = await open('?chip=tmp102');
  await untilLogged(page, '"temperatureC":21.5');
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download')]);
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(await download.path())))) {
    if (name.endsWith('/')) continue;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), strFromU8(bytes));
  }
  const cwd = join(folder, 'tmp102-project');
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(
    fileURLToPath(new URL('../../..', import.meta.url)),
    join(cwd, 'node_modules/embvm-ts'),
  );
  const { scripts } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  expect(embvm([...scripts.start.split(' ').slice(1), '--for', '1s'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('21.5'),
  });
  expect(String(spawnSync(scripts.test, { cwd, shell: true }).stdout)).toContain('# pass 1');
}, 60_000);

test("a chip that shares a page runs that page's sample, and its display is shown upright", async () => {
  const page = await open('?chip=st7735');
  await untilStatus(page, 'Finished');
  await page.getByText('st7735 · spi0 cs0 · turned 90°').waitFor();
  const canvas = page.getByRole('img', { name: 'What screen0 shows' });
  expect(await canvas.evaluate(({ width, height }) => [width, height])).toEqual([160, 128]);
});

test.each([
  ['?example=wether', /^There is no example "wether"; did you mean "weather"/],
  ['?chip=tmp1o2', /^There is no chip "tmp1o2"; did you mean "tmp102"/],
  ['#work=eJyrVspIzcnJ', /^This link cannot be opened: it was cut short/],
])('%s says what is wrong', async (link, problem) => {
  expect(await noticeOf(await open(link), problem)).toMatch(problem);
});

test('an opened board survives a reload, and is what the bare address comes back to', async () => {
  const page = await open();
  await openFile(
    page,
    'Open file',
    'mine.json',
    '{ "devices": { "lamp": { "chip": "led", "pin": 4 } } }',
  );
  await page.getByRole('img', { name: 'lamp is off' }).waitFor();
  await page.reload();
  await page.getByRole('img', { name: 'lamp is off' }).waitFor();
  await untilStatus(page, 'Ready');
  await choose(page, 'Example', 'blinky');
  await untilLogged(page, 'lamp on');
  await page.goto(new URL('/', page.url()).href);
  await untilLogged(page, 'lamp on');
});

test('firmware that is dropped on the page runs, and hears the serial line', async () => {
  // From the AVR instruction set manual. It turns the UART on, and echoes each byte.
  const words = [
    [0xe108, 0x9300, 0x00c1], // ldi r16, RXEN0 | TXEN0; sts UCSR0B, r16
    [0x9100, 0x00c0, 0xff07, 0xcffc], // wait: lds r16, UCSR0A; sbrs r16, RXC0; rjmp wait
    [0x9100, 0x00c6, 0x9300, 0x00c6, 0xcff7], // lds r16, UDR0; sts UDR0, r16; rjmp wait
  ].flat();
  const record = [2 * words.length, 0, 0, 0, ...words.flatMap((word) => [word & 0xff, word >> 8])];
  record.push(-record.reduce((sum, byte) => sum + byte) & 0xff);
  const hex = `:${Buffer.from(record).toString('hex')}\n:00000001FF\n`;
  const page = await open('?example=blinky');
  await untilStatus(page, 'Running');
  const drop = (name) =>
    page.evaluate(
      ([text, fileName]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], fileName));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      [hex, name],
    );
  await drop('echo.ino');
  expect(await noticeOf(page, 'echo.ino')).toMatch(/is a sketch/);
  await drop('echo.hex');
  await page.getByRole('textbox', { name: 'Serial' }).waitFor();
  await page.reload();
  await page.getByRole('textbox', { name: 'Serial' }).fill('hello, Uno');
  await page.keyboard.press('Enter');
  await untilLogged(page, 'hello, Uno');
}, 60_000);
