// The steps of the guides that need the package installed. They share one project, to install it once.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { execSync, spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { scratchFolder } from '../apps/cli/src/cli.fixture.js';
import { emulatedUsbScript, press, useWorkbench } from '../apps/workbench/src/page.fixture.js';
import {
  blocksOf,
  commandsOf,
  commandsOfPage,
  FOLLOWED_PAGES,
  read,
  ROOT,
  runnerOf,
  troublesOf,
} from './samples.fixture.js';

const home = scratchFolder();
const openTab = useWorkbench();
const env = {
  // A user's shell has none of the settings that npm and Jest give to a script of ours.
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([key]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_ENV|FORCE_COLOR)/.test(key),
    ),
  ),
  NO_COLOR: '1',
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  // npx must never fetch a package in place of one that is missing.
  npm_config_yes: 'false',
};
const { packages } = JSON.parse(read('package-lock.json'));
let project = home;
let vite;
const done = [];

const shell = (line, cwd = project) =>
  execSync(line, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** Starts a server on loopback, and gives its address. */
async function serve(line) {
  const options = { cwd: project, env, shell: true, detached: true };
  vite = spawn(`${line} --host 127.0.0.1 --port 0`, options);
  for await (const text of createInterface(vite.stdout))
    if (text.includes('http:')) return /http:\S+/.exec(text)[0];
  throw new Error(`${line} did not start: ${vite.stderr.read()}`);
}

/** Puts in where the tarball is, and the versions of the tools that we have locked. */
const filledIn = (line) =>
  line
    .replace(/(path\/to|~)\//, `${home}/`)
    .replace(
      /(?<=--save-dev .*)\S+/g,
      (name) => `${name}@${packages[`node_modules/${name}`].version}`,
    );

/** Two guides install the tarball with the same command, which takes many seconds. */
const outputs = {};
const runOnce = (line) => (outputs[line] ??= shell(line));

/** Saves a page's files and runs its commands, in order. `after` sees each command's output. */
async function follow(guide, after = () => {}) {
  for (const block of blocksOf(`docs/${guide}.md`)) {
    if (!/^(sh|console)$/.test(block.language))
      writeFileSync(join(project, block.name), block.code);
    for (const { line, stdout } of commandsOf(block).filter((it) => runnerOf(it) === 'installed')) {
      const output = line === 'npx vite' ? await serve(line) : runOnce(filledIn(line));
      expect([line, output]).toEqual([line, stdout ?? output]);
      project = join(project, /&& cd (\w+)$/.exec(line)?.[1] ?? '');
      done.push(`${guide}: ${line}`);
      await after(line, output);
    }
  }
}

beforeAll(() => void shell(`npm pack --ignore-scripts --pack-destination ${home}`, ROOT), 300_000);
afterAll(() => vite && process.kill(-vite.pid));

test("the Raspberry Pi's steps make a project", async () => {
  await follow('raspberry-pi');
  expect(project).not.toBe(home);
  expect(readFileSync(join(project, 'package.json'), 'utf8')).toContain('embvm-ts');
  shell('rm board.json hello.mjs');
}, 300_000);

test('Getting started prints what it says, and the test that it makes can fail', async () => {
  await follow('getting-started', (line, output) => {
    if (line.endsWith('run demo')) expect(output).toContain('420 mm');
    if (line === 'npm start') expect(output).toContain('It is 21.5 °C');
    if (line !== 'npm test') return;
    expect(output).toMatch(/pass 2\n/);
    const app = join(project, 'app.ts');
    writeFileSync(app, readFileSync(app, 'utf8').replace('> 30', '> 40'));
    expect(() => shell(line)).toThrow();
  });
}, 300_000);

test('a project from a scan asks for the same tarball, and starts and tests', () => {
  shell('node_modules/.bin/embvm init bridge --platform ft232h --emulated');
  const folder = join(project, 'bridge');
  const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  expect(dependencies['embvm-ts']).toMatch(/^file:\.\.\/\.\.\/embvm-ts-.*\.tgz$/);
  // It finds the package in the folder above.
  expect(shell('npm start', folder)).toMatch(/tof0 \(vl53l1x\) .*"distanceMm":420/);
  expect(shell('npm test', folder)).toMatch(/pass 1\n/);
}, 300_000);

test('Vite serves the WebUSB page, which shows each trouble and then reads a bridge', async () => {
  let address;
  await follow('webusb-page', (_, output) => (address = output));
  const script = await emulatedUsbScript(new URL('emulated-bridge.fixture.ts', import.meta.url));
  const page = await openTab(address, { script });
  await page.waitForFunction("document.querySelector('#connect').onclick");

  const TROUBLES = {
    'needs Chrome': 'firefox',
    'list is empty': 'unlisted',
    'cannot be opened': 'forbidden',
    'another driver': 'taken',
    'Nothing answers': 'loose',
  };
  const rows = troublesOf('webusb-page');
  expect(rows).toHaveLength(Object.keys(TROUBLES).length);
  for (const [words, trouble] of Object.entries(TROUBLES)) {
    // Where the browser has the last word, the page passes it on.
    const [quote = 'Refused.'] = rows.find(({ symptom }) => symptom.includes(words)).quotes;
    await page.evaluate(`globalThis.trouble = '${trouble}'`);
    await press(page, 'Connect');
    await page.getByText(quote).waitFor();
  }
  await page.evaluate('globalThis.trouble = undefined');
  await press(page, 'Connect');
  await page.getByText('30.0 °C').waitFor();
}, 300_000);

test('no command that is left to this file was missed', () => {
  const commands = FOLLOWED_PAGES.flatMap(commandsOfPage).filter(
    (command) => runnerOf(command) === 'installed',
  );
  expect(done.sort()).toEqual(commands.map(({ page, line }) => `${page}: ${line}`).sort());
});
