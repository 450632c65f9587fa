import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EMBVM, embvm, scratchFolder } from '../cli.fixture.js';

const cwd = scratchFolder();
const run = (words, options = {}) => embvm(words.split(' '), { cwd, ...options });
const save = (name, contents) => writeFileSync(join(cwd, name), contents);
const load = (name) => readFileSync(join(cwd, name), 'utf8');

const HEADER = '{"format":"embvm-trace","version":1}\n';
const spiLine = (mosi, miso) =>
  `${JSON.stringify({ t: 1000, end: 1004, bus: 'spi0', type: 'spi', cs: 0, mode: 0, mosi, miso })}\n`;
const ID = spiLine('9f000000', 'ffef4016');

save(
  'board.json',
  JSON.stringify({
    buses: { spi0: { type: 'spi' } },
    devices: {
      flash0: { chip: 'spi-nor', bus: 'spi0', cs: 0, driver: false, sim: { image: 'flash.bin' } },
    },
  }),
);
save('flash.bin', 'abc');

test('a recording is made, and checks against its board', () => {
  expect(
    run('spi --write 03000000 --read 3 --board board.json --trace a.jsonl --vcd a.vcd').status,
  ).toBe(0);
  expect(load('a.vcd')).toContain('spi0_cs0');
  expect(run('trace check a.jsonl --board board.json')).toEqual({
    status: 0,
    stdout: 'compared 3 bytes in 1 transaction: 0 different, 0 learned, 4 skipped\n',
    stderr: '',
  });
});

test('a torn last line is shown with a warning, from standard input too', () => {
  expect(run('trace show -', { input: HEADER + ID + ID.slice(0, 30) })).toEqual({
    status: 0,
    stdout: '      1.000 ms  spi0  cs0 mode 0  mosi 9f 00 00 00  miso ff ef 40 16\n',
    stderr: 'warning: standard input: line 3 is cut short, and was left out\n',
  });
});

test("show names the header's devices and their registers, behind a multiplexer too", () => {
  const devices = [
    { name: 'mux0', chip: 'tca9548a', bus: 'i2c0', addresses: [0x70] },
    { name: 'temp0', chip: 'tmp102', bus: 'mux0.1', addresses: [0x48] },
    { name: 'own0', chip: 'unheard-of', bus: 'spi0', cs: 0 },
  ];
  const write = (address, data) => {
    const segments = [{ address, dir: 'write', ack: true, data }];
    return `${JSON.stringify({ t: 0, end: 1, bus: 'i2c0', type: 'i2c', segments })}\n`;
  };
  const header = `${JSON.stringify({ ...JSON.parse(HEADER), devices })}\n`;
  const input = header + write(0x48, '01') + write(0x70, '02') + write(0x48, '0161a0') + ID;
  expect(run('trace show -', { input }).stdout).toMatch(
    /write 01\n.*\[mux0]\n.*\[temp0]\n +temp0 config <- .*shutdown=true.*\n.*\[own0]\n$/,
  );
  expect(run('trace show - --board board.json', { input }).stdout).toMatch(/^[^[]*\[flash0]\n$/);
});

test('a difference exits with 1', () => {
  const { status, stdout } = run('trace check - --board board.json', {
    input: HEADER + ID.replace('16"', '17"'),
  });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^line 2 .*0x17, the model 0x16\n/)]);
});

test('a check that compares nothing exits with 1, and no check changes an image', () => {
  const { status, stderr } = run('trace check - --board board.json', {
    input: HEADER + spiLine('06', 'ff') + spiLine('c7', 'ff'),
  });
  expect([status, stderr, load('flash.bin')]).toEqual([
    1,
    expect.stringContaining('nothing was compared'),
    'abc',
  ]);
});

test('a bad line exits with 2, and leaves the VCD file that was there', () => {
  save('bad.jsonl', `${HEADER}${ID}oops\n${ID}`);
  save('old.vcd', 'old');
  expect(run('trace vcd bad.jsonl old.vcd')).toMatchObject({
    status: 2,
    stderr: 'embvm: bad.jsonl: line 3: "oops" is not JSON; mend or remove the line\n',
  });
  expect([load('old.vcd'), readdirSync(cwd).filter((name) => name.endsWith('.tmp'))]).toEqual([
    'old',
    [],
  ]);
});

test.each([
  ['trace show nowhere.jsonl', 'nowhere.jsonl: there is no such file'],
  ['trace vcd flash.bin ./flash.bin', 'would be overwritten'],
  ['spi --write 00 --board board.json --trace flash.bin', 'the image of flash0'],
])('%s is refused', (words, problem) => {
  expect(run(words)).toMatchObject({ status: 2, stderr: expect.stringContaining(problem) });
  expect(load('flash.bin')).toBe('abc');
});

test('a trace larger than the heap is checked', () => {
  const line = spiLine(`03001000${'00'.repeat(4096)}`, 'ff'.repeat(4100));
  save('large.jsonl', HEADER + line.repeat(2500));
  const args = [
    '--max-old-space-size=32',
    EMBVM,
    'trace',
    'check',
    'large.jsonl',
    '--board',
    'board.json',
  ];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect([status, stdout]).toEqual([0, expect.stringContaining(`compared ${2500 * 4096} bytes`)]);
});

test("the demo's recording checks against the demo's board", () => {
  expect(run('run demo --for 1s --trace demo.jsonl').status).toBe(0);
  expect(run('trace check demo.jsonl')).toMatchObject({ status: 0, stderr: '' });
});
