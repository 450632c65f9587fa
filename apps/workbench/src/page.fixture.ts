import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, expect } from '@jest/globals';
import { EMBVM } from '../../cli/src/cli.fixture.js';

const require = createRequire(import.meta.url);
const { chromium } = require('playwright-core');

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const path = process.env.EMBVM_CHROMIUM ?? candidates.find((it) => existsSync(it));
  if (!path) throw new Error('chromium is not on PATH; install it, or name it in EMBVM_CHROMIUM');
  return path;
}

/**
 * Starts `embvm workbench` and Chromium for a test file, and returns a function that opens the
 * page. A test fails if its page writes an error or a warning to the console, other than the `expected` ones.
 */
export function useWorkbench() {
  let browser, url;
  const servers = [];
  const complaints = [];
  const serve = async (flags) => {
    const server = spawn(process.execPath, [EMBVM, 'workbench', '--port', '0', ...flags]);
    servers.push(server);
    const [line] = await Promise.race([
      once(createInterface(server.stdout), 'line'),
      once(server, 'exit').then(() => [String(server.stderr.read())]),
    ]);
    const address = /http:\S+/.exec(line)?.[0];
    if (!address) throw new Error(`embvm workbench did not start: ${line}`);
    return address;
  };
  beforeAll(async () => {
    url = await serve([]);
    browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  });
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    expect(complaints.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    for (const server of servers) server.kill();
  });

  return async (
    query = '',
    { script = undefined, flags = undefined, code = false, expected = undefined, ...options } = {},
  ) => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    // Only a failure waits this long. On a busy machine the compiler can take half of it to load.
    page.setDefaultTimeout(60_000);
    const complain = (text) => expected?.test(text) || complaints.push(text);
    page.on('pageerror', (error) => complain(error.stack));
    page.on('console', (message) => {
      if (['error', 'warning'].includes(message.type())) complain(message.text());
    });
    // The editor would cost every test its loading, and repeat the texts that they look for.
    if (!code)
      await page.addInitScript(
        "if (top === self) localStorage['embvm-workbench-code-hidden'] = true",
      );
    if (script) await page.addInitScript(script);
    await page.goto(flags ? await serve(flags) : new URL(query, url).href);
    return page;
  };
}

/** A script that gives a page a `navigator.usb` with an emulated FT232H on it. */
export async function emulatedUsbScript(fixture = 'emulated-usb.fixture.ts') {
  const entry = fileURLToPath(new URL(fixture, import.meta.url));
  // In a process of its own, which keeps the bundler out of Jest's module loader.
  const program = `
    const { build } = await import('vite');
    const lib = { entry: process.argv[1], formats: ['iife'], name: 'usb' };
    const [{ output }] = await build({ configFile: false, logLevel: 'error', build: { lib, write: false } });
    process.stdout.write(output[0].code);`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', program, entry], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return Buffer.concat(await child.stdout.toArray()).toString();
}

export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

export const choose = (page, label, option) =>
  page.getByRole('combobox', { name: label, exact: true }).selectOption({ label: option });

export const showTab = (page, name) => page.getByRole('tab', { name }).click();

export const untilStatus = (page, text) =>
  page.locator('.run-bar .status', { hasText: text }).waitFor();

export const untilLogged = (page, text) =>
  page.getByRole('log', { name: 'Log lines' }).getByText(text).first().waitFor();

export async function noticeOf(page, beginning) {
  return page.getByRole('alert').locator('p', { hasText: beginning }).textContent();
}

export async function openFile(page, label, name, contents) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, label)]);
  await chooser.setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(contents) });
}

/** Replaces all that a file of the editor holds. */
export async function write(page, file, text) {
  await page.getByRole('group', { name: 'Files' }).getByRole('button', { name: file }).click();
  await page.getByRole('textbox', { name: file }).press('Control+a');
  await page.keyboard.insertText(text);
}

export const untilProblem = (page, text) =>
  page.getByRole('list', { name: 'Problems' }).getByText(text).first().waitFor();

export async function sharedLink(page) {
  await press(page, 'Share');
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  await page.keyboard.press('Escape');
  return link;
}

export async function download(page, label) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, label)]);
  return readFileSync(await file.path(), 'utf8');
}

/** What axe-core finds wrong with the page as it is, however minor. */
export async function accessibilityFindings(page) {
  await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate(
    'axe.run({ preload: false, resultTypes: ["violations"] })',
  );
  return violations.flatMap(({ id, impact, nodes }) =>
    nodes.map(({ html }) => `${impact} ${id}: ${html}`),
  );
}
