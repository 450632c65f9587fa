import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  accessibilityFindings,
  emulatedUsbScript,
  press,
  untilLogged,
  useWorkbench,
} from '../apps/workbench/src/page.fixture.js';
import { blocksOf, ROOT, saveBlocks } from './samples.fixture.js';

const SITE = join(ROOT, 'site');
const SAMPLES = join(ROOT, '.samples/browser');
const KINDS_OF_PAGE = [
  'index.html',
  'documents/An_OLED_on_an_FT232H.html',
  'documents/All_chips.html',
  'documents/Examples.html',
  'documents/TMP102.html',
  'documents/USB_bridges.html',
  'modules.html',
  'modules/embvm-ts_trace.html',
  'classes/embvm-ts_hal.I2cDevice.html',
  'interfaces/embvm-ts.OpenBoardOptions.html',
  'functions/embvm-ts.openBoard.html',
];

const openTab = useWorkbench();

/** Opens a page of a folder of files, as any static host would serve it. */
async function open(path, { folder = SITE, ...options } = {}) {
  const page = await openTab('', options);
  await page.route('**/static/**', (route) => {
    const { pathname } = new URL(route.request().url());
    return route.fulfill({ path: join(folder, pathname.slice('/static'.length)) });
  });
  await page.goto(new URL(`/static/${path}`, page.url()).href);
  return page;
}

beforeAll(() => {
  if (!existsSync(join(SITE, 'live'))) throw new Error('build the site first: npm run docs');
});
afterAll(() => rmSync(SAMPLES, { recursive: true, force: true }));

test('the landing page runs its sample, and shows that and the commands on its first screen', async () => {
  const page = await open('index.html');
  // The sample's bar is a twelfth of the distance long, from x = 8.
  const untilBarAt100 = (isLit) =>
    page.waitForFunction((isLit) => {
      const glass = document.querySelector('canvas').getContext('2d', { willReadFrequently: true });
      const { data } = glass.getImageData(10, 45, 91, 1);
      return data[1] > 127 && data.at(-3) > 127 === isLit;
    }, isLit);
  await untilBarAt100(false);
  await page.getByRole('slider').press('End');
  await untilBarAt100(true);
  const { y, height } = await page.locator('.actions').boundingBox();
  expect(y + height).toBeLessThanOrEqual(page.viewportSize().height);
});

test('a search gives the right page first', async () => {
  const page = await open('modules.html');
  await press(page, 'Search');
  await page.getByText('Preparing search index').waitFor({ state: 'detached' });
  for (const [words, first] of [
    ['oled', 'An OLED on an FT232H'],
    ['i2c scan', 'Scanning an I2C bus'],
    ['bme280', 'BME280'],
    ['raspberry', 'A Raspberry Pi'],
    ['dump flash', 'Dumping flash with a CH341A'],
    ['openBoard', 'embvm-ts.openBoard'],
  ]) {
    const options = page.locator('#tsd-search').getByRole('option');
    await page.locator('#tsd-search-input').fill('');
    await options.first().waitFor({ state: 'detached' });
    await page.locator('#tsd-search-input').fill(words);
    expect([words, (await options.first().textContent()).trim()]).toEqual([words, first]);
  }
  expect(await accessibilityFindings(page)).toEqual([]);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Function openBoard' }).waitFor();
});

test.each([
  ['documents/All_chips.html', 'bh1750', 'illuminanceLux'],
  ['documents/Examples.html', 'weather', 'Temp 21.5 C'],
])('%s opens %s in the playground', async (path, name, printed) => {
  const page = await open(path);
  const link = page.getByRole('link', { name: `Open in the playground: ${name}`, exact: true });
  await link.click();
  await untilLogged(page, printed);
});

test.each([
  ['dark', 1280],
  ['light', 400],
])(
  'axe-core finds nothing on any kind of page, in the %s theme, %d pixels wide',
  async (colorScheme, width) => {
    const page = await open('modules.html', { colorScheme, viewport: { width, height: 800 } });
    const findings = [];
    for (const path of KINDS_OF_PAGE) {
      await page.goto(new URL(`/static/${path}`, page.url()).href);
      await page.locator('#tsd-nav-container a').first().waitFor({ state: 'attached' });
      for (const finding of await accessibilityFindings(page)) findings.push(`${path}: ${finding}`);
      if ((await page.evaluate('document.documentElement.scrollWidth')) > width)
        findings.push(`${path}: it scrolls sideways`);
    }
    expect(findings).toEqual([]);
  },
  300_000,
);

test("the WebUSB guide's page reads the simulator and a bridge, and survives unplugging", async () => {
  const blocks = blocksOf('docs/webusb-page.md');
  saveBlocks(blocks, SAMPLES);
  const cwd = join(SAMPLES, 'webusb-page');
  const { code } = blocks.find(({ code }) => code.startsWith('npx vite build'));
  expect(spawnSync(code, { cwd, shell: true, encoding: 'utf8' })).toMatchObject({ status: 0 });

  const script = await emulatedUsbScript(new URL('emulated-bridge.fixture.ts', import.meta.url));
  const page = await open('index.html', { folder: join(cwd, 'dist'), script });
  await press(page, 'Simulate');
  await page.getByText('21.5 °C').waitFor();

  await page.reload();
  await press(page, 'Connect');
  await page.getByText('30.0 °C').waitFor();
  await page.evaluate('unplug()');
  await page.getByText(/unplugged|disconnected/).waitFor();
  await page.getByRole('button', { name: 'Connect', disabled: false }).waitFor();
}, 300_000);
