import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { embvm, scratchFolder } from '../../cli/src/cli.fixture.js';
import { EXAMPLES } from '../../examples/src/index.js';
import {
  choose,
  noticeOf,
  openFile,
  press,
  showTab,
  untilLogged,
  untilStatus,
  useWorkbench,
} from './page.fixture.js';

const open = useWorkbench();
const folder = scratchFolder();

/** Waits until the demo's bar, which is 124 pixels for a metre, is as long as that. */
const untilBar = (page, pixels) =>
  page.waitForFunction((wanted) => {
    const copy = new OffscreenCanvas(128, 64).getContext('2d');
    copy.drawImage(document.querySelector('canvas'), 0, 0);
    const { data } = copy.getImageData(2, 25, 124, 1);
    return data.filter((value, i) => i % 4 === 0 && value > 32).length === wanted;
  }, pixels);

const timeOf = async (page) => parseFloat(await page.getByRole('timer').textContent());

test.each(['sim', 'ft232h'])("the distance slider changes the OLED's pixels on %s", async (on) => {
  const page = await open(`?platform=${on}`);
  await untilLogged(page, 'ToF Range: 420 mm');
  await untilBar(page, 52);
  await page.getByRole('slider', { name: 'Distance' }).fill('750');
  await untilBar(page, 93);
  await page.getByRole('img', { name: 'led0 is on' }).waitFor();
  await page.getByRole('img', { name: 'led0 is off' }).waitFor();
  const driver = on === 'sim' ? 'SimI2cMaster' : 'BridgeI2cMaster';
  await page
    .getByRole('row', { name: new RegExp(`^i2c0 ${driver} · 400\\skHz started`) })
    .waitFor();
});

test('every example runs', async () => {
  const page = await open();
  for (const { name } of EXAMPLES) {
    await press(page, 'Stop');
    await untilStatus(page, 'Stopped');
    await choose(page, 'Example', name);
    await untilStatus(page, /Running|Finished|Failed/);
    await page.locator('.log .row.print').first().waitFor();
    expect([name, await page.getByRole('alert').textContent()]).toEqual([name, '']);
  }
});

test('the temperature slider and a button reach their models, by keyboard', async () => {
  const page = await open('?example=weather&board=all-parts');
  await page.getByRole('slider', { name: 'Temperature' }).press('End');
  await untilLogged(page, 'Temp 85.0 C');
  await page.getByRole('button', { name: 'Press button0' }).focus();
  await page.keyboard.down('Space');
  await page.getByText('pin 5 is low').waitFor();
  await page.keyboard.up('Space');
  await page.getByText('pin 5 is high').waitFor();
});

test('time pauses, steps from event to event, and speeds up', async () => {
  const page = await open('?example=blinky');
  await untilStatus(page, 'Running');
  await press(page, 'Pause');
  await untilStatus(page, 'Paused');
  await press(page, 'Restart');
  for (const time of ['0.000000 s', '0.500000 s', '1.000000 s']) {
    await page.getByRole('timer').getByText(time).waitFor();
    await press(page, 'Step');
  }
  await choose(page, 'Speed', 'Max');
  await press(page, 'Resume');
  // Ten minutes, which is far beyond the test's patience at the speed of life.
  await page
    .getByRole('timer')
    .getByText(/^([6-9]\d\d|\d{4,})\./)
    .waitFor();
});

test('"Next transfer" lets exactly one through', async () => {
  const page = await open();
  await untilLogged(page, 'ToF Range');
  await press(page, 'Pause');
  await untilStatus(page, 'Paused');
  const before = await timeOf(page);
  await press(page, 'Clear traffic');
  await press(page, 'Next transfer');
  await page.getByText('1 transfer', { exact: true }).waitFor();
  expect(await timeOf(page)).toBeGreaterThan(before);
});

test('the demo copes with a fault, and the log can be cut down to its warnings', async () => {
  const page = await open();
  await untilLogged(page, 'ToF Range');
  await choose(page, 'On', 'tof0');
  await choose(page, 'Lasting', 'until cleared');
  await press(page, 'Inject');
  await untilLogged(page, /0x29.*trying again/);
  await page.getByRole('slider', { name: 'Distance' }).fill('900');
  await press(page, 'Clear No ACK on tof0');
  await untilLogged(page, 'ToF Range: 900 mm');

  await choose(page, 'Level', 'warn');
  await page.getByText('below this level').waitFor();
  expect(new Set(await page.locator('.log .level').allTextContents())).toEqual(new Set(['warn']));
});

test('a bad board file gets the message of the command line, and the demo runs on', async () => {
  const page = await open();
  const files = {
    'syntax.json': '{ "devices": { "a": { "address": 0x3c } } }',
    'chip.json': '{ "devices": { "a": { "chip": "<img src=x>" } } }',
    'empty.json': '',
    'huge.json': ' '.repeat(3 * 2 ** 20),
  };
  for (const [name, contents] of Object.entries(files)) {
    writeFileSync(join(folder, name), contents);
    const { stderr } = embvm(['scan', '--board', name], { cwd: folder });
    await openFile(page, 'Open file', name, contents);
    expect(`embvm: ${await noticeOf(page, name)}\n`).toBe(stderr);
  }
  await page.getByRole('slider', { name: 'Distance' }).fill('750');
  await untilBar(page, 93);
});

test('a board that does not fit the example or the bridge says why', async () => {
  const page = await open();
  await openFile(
    page,
    'Open file',
    'bare.json',
    '{ "devices": { "lamp": { "chip": "led", "pin": 40 } } }',
  );
  await page.getByRole('img', { name: 'lamp is off' }).waitFor();
  await choose(page, 'Example', 'demo');
  expect(await noticeOf(page, 'Demo')).toMatch(/^Demo needs .*I2cMaster, which bare.json lacks/);
  const refused = page.locator('option:disabled', { hasText: 'Emulated FT232H' });
  expect(await refused.getAttribute('title')).toMatch(/devices.lamp.pin: the ft232h has no pin 40/);
  await choose(page, 'Board', "Example's own");
  await page.locator('option:disabled', { hasText: 'CMSIS-DAP' }).waitFor({ state: 'attached' });
  await choose(page, 'Run on', 'Emulated FT232H');
  await page.getByRole('row', { name: 'i2c0 BridgeI2cMaster' }).waitFor();
});

test('the scan, the console and the hex view work on the same chips', async () => {
  const page = await open('?board=all-parts');
  await choose(page, 'Example', 'None: buses only');
  await untilStatus(page, 'Ready');
  await showTab(page, 'I2C scan');
  await press(page, 'Scan');
  await page.getByText('i2c0: 4 devices').waitFor();
  expect(await page.locator('td.found').allTextContents()).toEqual([
    '0x29',
    '0x3c',
    '0x50',
    '0x76',
  ]);

  await showTab(page, 'Console');
  const send = async (fields, reply) => {
    for (const [name, text] of Object.entries(fields))
      await page.getByRole('textbox', { name, exact: true }).fill(text);
    await press(page, 'Send');
    await page.locator('.console').getByText(reply).first().waitFor();
  };
  // The chip IDs of the BME280 and of Winbond, from their datasheets.
  await send({ Address: '0x76', Write: 'd0', Read: '1' }, /^60$/);
  await send({ Address: '0x11' }, /no device answered at 0x11/);
  await send({ Write: 'zz' }, /"zz" is not hex/);
  await send({ Address: '0x50', Write: '0210 3c623e6869', Read: '' }, 'acknowledged');
  await choose(page, 'Bus', 'spi0');
  await send({ Write: '9f', Read: '2' }, /^ef 40$/);

  await showTab(page, 'Memory');
  await choose(page, 'Chip', 'eeprom0');
  await page.getByText('32 KiB').waitFor();
  await press(page, 'Next page');
  await page.locator('.hex .row', { hasText: /^000002103c 62 3e 68 69 ff.*<b>hi/ }).waitFor();
  await page.getByRole('textbox', { name: 'Offset' }).fill('0x8000');
  await press(page, 'Read');
  await page.getByText('Offset: the most is 32767').waitFor();
});

test('--board opens the page on that board and its platform, and a reload keeps them', async () => {
  const path = join(folder, 'my bench & more.json');
  writeFileSync(path, '{ "platform": "FT232H", "buses": { "wire": { "type": "i2c" } } } // Mine');
  const page = await open('', { flags: ['--board', path, '--emulated'] });
  for (let visit = 0; visit < 2; visit++) {
    await untilStatus(page, 'Ready');
    await page.getByRole('row', { name: 'wire BridgeI2cMaster' }).waitFor();
    const board = page.getByRole('combobox', { name: 'Board' }).locator(':checked');
    expect(await board.textContent()).toBe('my bench & more.json');
    await page.reload();
  }
});
