import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { decode } from 'fast-png';
import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { embvm } from '../apps/cli/src/cli.fixture.js';
import { countExampleTags, exampleBlocks } from './examples.fixture.js';
import {
  blocksOf,
  commandsOf,
  commandsOfPage,
  FOLLOWED_PAGES,
  GUIDES,
  read,
  ROOT,
  runnerOf,
  saveBlocks,
} from './samples.fixture.js';

// Inside the project, so that the samples can import what it has installed.
const FOLDER = join(ROOT, '.samples/pages');
const PAGES = [
  'README.md',
  ...['packages/chips/src', 'docs'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((path) => path.endsWith('.md'))
      .map((path) => `${folder}/${path}`),
  ),
];
/** Other pages whose `$ embvm` commands need no files but those on the page. */
const WALKTHROUGHS = ['adding-a-platform', 'cli'];

const blocks = PAGES.flatMap(blocksOf);
const examples = exampleBlocks();

/** It opens a board of its own, which needs no hardware and no file. */
function isComplete({ language, code }) {
  const opens = /^[^\s/].*\b(openBoard|emulateBridge|conformanceCases)\(/m.test(code);
  const needsHardware =
    /platform: '(?!sim)|usbDevice|navigator/.test(code) &&
    !/emulated: true|emulateBridge/.test(code);
  const needsMore = /openBoard\('|node:test|readFile/.test(code);
  return language === 'ts' && opens && !needsHardware && !needsMore;
}

/** Puts an emulator in place of the hardware that a command names, or the simulator for Linux. */
function withoutHardware(args, cwd) {
  const valueOf = (flag) => (args.includes(flag) ? args[args.indexOf(flag) + 1] : undefined);
  const board = valueOf('--board') ? readFileSync(join(cwd, valueOf('--board')), 'utf8') : '';
  const platform = valueOf('--platform') ?? /"platform": "(.*?)"/.exec(board)?.[1] ?? 'sim';
  if (args[0] === 'flash')
    args = [...args, .../--part \w+/.exec(read('docs/dumping-flash.md'))[0].split(' ')];
  if (platform === 'linux') args = [...args, '--platform', 'sim'];
  else if (platform !== 'sim') args = [...args, '--emulated'];
  return args[0] === 'run' && !valueOf('--for') ? [...args, '--for', '2s'] : args;
}

const node = (args, cwd) =>
  spawnSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 300_000 });

function run({ page, line }) {
  const cwd = join(FOLDER, page);
  const [program, ...args] = line.replace(/^npx /, '').split(' ');
  if (program === 'node') return node(args, cwd);
  return embvm(GUIDES.includes(page) ? withoutHardware(args, cwd) : args, { cwd });
}

let compiler;

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true });
  saveBlocks([...blocks, ...examples], FOLDER);
  // A fragment may take these two for granted.
  writeFileSync(
    join(FOLDER, 'given.d.ts'),
    `declare const board: import('embvm-ts').Board;\ndeclare const signal: AbortSignal;`,
  );
  const compilerOptions = {
    strict: true,
    target: 'es2022',
    module: 'nodenext',
    moduleDetection: 'force',
    experimentalDecorators: true,
    skipLibCheck: true,
    types: ['node'],
  };
  writeFileSync(join(FOLDER, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  compiler = node([join(ROOT, 'node_modules/typescript/bin/tsc')], FOLDER);
}, 300_000);

afterAll(() => rmSync(FOLDER, { recursive: true, force: true }));

test('every TypeScript sample and @example compiles', () => {
  expect(compiler).toMatchObject({ stdout: '', status: 0 });
});

test('no @example is missed, and one in JavaScript parses', () => {
  expect(examples).toHaveLength(countExampleTags());
  expect(examples.length).toBeGreaterThanOrEqual(40);
  for (const { page, name } of examples.filter(({ language }) => language !== 'ts'))
    expect(node(['--check', name], join(FOLDER, page))).toMatchObject({ stderr: '', status: 0 });
});

test("the guide's driver, model and entry take 60 lines at most", () => {
  const files = blocks.filter(({ name }) => /^tmp117(-model|-chip)?\.ts$/.test(name));
  const lines = files.flatMap(({ code }) => code.trim().split('\n').slice(1));
  expect(files).toHaveLength(3);
  expect(lines.length).toBeLessThanOrEqual(60);
});

test('every sample that opens its own board runs, and leaves nothing that keeps Node alive', () => {
  const paths = blocks
    .filter(isComplete)
    .map(({ page, name }) => `./${page}/${name.replace(/\.ts$/, '.js')}`);
  // In one process, since loading the chips takes far longer than any sample does.
  const program = `
    for (const path of process.argv.slice(1))
      await import(path).catch((error) => console.error(path, error));`;
  expect(paths.length).toBeGreaterThan(80);
  expect(node(['--input-type=module', '-e', program, ...paths], FOLDER)).toMatchObject({
    stderr: '',
    status: 0,
  });
}, 300_000);

test.each(
  blocks
    .filter(({ page, language }) => language === 'console' && WALKTHROUGHS.includes(page))
    .flatMap(commandsOf)
    .filter(({ line }) => /^(npx embvm|embvm|node) /.test(line)),
)('$page: $line prints what it says', (command) => {
  expect(run(command)).toEqual({ status: 0, stdout: command.stdout, stderr: '' });
});

test('CI runs every command of Getting started and the guides but these', () => {
  const commands = FOLLOWED_PAGES.flatMap(commandsOfPage);
  expect(
    commands.filter((it) => !runnerOf(it)).map(({ page, line }) => `${page}: ${line}`),
  ).toEqual([
    // It repeats CI's own build, which takes minutes. The tarball is packed from that build.
    'getting-started: npm ci && npm pack',
    // These change the system of a Raspberry Pi.
    'raspberry-pi: sudo raspi-config nonint do_i2c 0',
    'raspberry-pi: sudo usermod -aG i2c,spi,gpio $USER',
    'raspberry-pi: sudo reboot',
    'raspberry-pi: npm ci && npm pack',
  ]);
});

test('every sample of theirs is a file that a command or another sample uses, but for these', () => {
  const unused = FOLLOWED_PAGES.flatMap((guide) => {
    const own = blocks.filter(
      ({ page, language }) => page === guide && !/^(sh|console)$/.test(language),
    );
    const lines = commandsOfPage(guide).map(({ line }) => line);
    const isUsed = ({ name }) =>
      [...lines, ...own.filter((it) => it.name !== name).map(({ code }) => code)].some((text) =>
        [name, name.replace(/\.ts$/, '.js')].some((spelling) => text.includes(spelling)),
      );
    return own.filter((it) => !isUsed(it)).map(({ name }) => `${guide}: ${name}`);
  });
  expect(unused).toEqual([
    'getting-started: tsconfig.json', // tsc finds it.
    'patching-firmware: rehearsal.json', // docs/troubles runs it.
    'writing-a-driver: shift-register.ts', // docs/troubles runs it.
    'webusb-page: index.html', // Vite finds it.
  ]);
});

const commandsRunHere = (guide) => commandsOfPage(guide).filter((it) => runnerOf(it) === 'samples');

describe.each(GUIDES.filter((guide) => commandsRunHere(guide).length > 0))(
  'the guide %s',
  (guide) => {
    if (guide === 'checking-a-model')
      beforeAll(() => {
        const captures = process.env.EMBVM_CAPTURES;
        if (!captures) throw new Error('set EMBVM_CAPTURES to the folder of captures');
        copyFileSync(join(captures, 'raw/24aa025uid.sr'), join(FOLDER, guide, '24aa025uid.sr'));
      });

    test.each(commandsRunHere(guide))(
      '$line',
      (command) => {
        const { status, stdout, stderr } = run(command);
        expect({ status, stdout, stderr }).toMatchObject({
          status: command.status,
          stdout: command.stdout ?? stdout,
        });
      },
      300_000,
    );

    if (guide === 'oled-on-ft232h')
      test('shows the picture that its program draws', () => {
        const pixels = (path) => Buffer.from(decode(readFileSync(path)).data);
        const drawn = pixels(join(FOLDER, guide, 'oled.png'));
        expect(drawn.equals(pixels(join(ROOT, 'docs/oled.png')))).toBe(true);
      });
  },
);
