import { describe, expect, test } from '@jest/globals';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { embvm, scratchFolder } from '../cli.fixture.js';

const cwd = scratchFolder();
const cli = (line, options) => embvm(line.split(' '), { cwd, ...options });
const put = (name, text) => writeFileSync(join(cwd, name), text);
const get = (name) => readFileSync(join(cwd, name), 'utf8');

const devices = {
  air0: { chip: 'bme280', bus: 'i2c0', address: '0x76', sim: { temperatureC: 30 } },
  screen0: { chip: 'ssd1306', bus: 'i2c0' },
  pins0: { chip: 'pcf8574', bus: 'i2c0', address: '0x20' },
  power0: { chip: 'ina219', bus: 'i2c0', address: '0x40' },
  other0: { chip: 'registers', bus: 'i2c0', address: '0x68', sim: { values: [72, 105, 0, 255] } },
  air1: { chip: 'bme280', bus: 'spi0', cs: 0 },
};
put('b.json', JSON.stringify({ buses: { i2c0: { type: 'i2c' }, spi0: { type: 'spi' } }, devices }));
put(
  'decimal.json',
  JSON.stringify({
    buses: { i2c0: { type: 'i2c' } },
    devices: { air0: { ...devices.air0, address: 76 } },
  }),
);
// Real hardware, as far as the commands can tell: the chips are on a board that they do not see.
put(
  'bench.mjs',
  `import { loadBoard } from '${new URL('../../../../platforms/catalog/dist/index.js', import.meta.url).href}';
  import { SimPlatform, Simulation } from '${new URL('../../../../platforms/sim/dist/index.js', import.meta.url).href}';
  export const bench = { name: 'bench', summary: '',
    create: async () => new SimPlatform(await Simulation.create(await loadBoard('b.json'))) };`,
);
const BENCH = '--use ./bench.mjs --platform bench';

/** The addresses that were sent data in a trace. */
function writtenTo(trace) {
  const records = get(trace)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const writes = records
    .flatMap(({ segments = [] }) => segments)
    .filter(({ dir, data }) => dir === 'write' && data);
  return [...new Set(writes.map(({ address }) => address))].sort((a, b) => a - b);
}

test.each([
  ['flash id --platform ch341a --emulated', /^JEDEC ID: +ef4016/],
  ['spi --cs 1 --write 9f --read 3 --platform ft232h --emulated', /^ef 40 16\n$/],
  ['eeprom read e.bin --part 24c04 --platform ft2232h --port b --emulated', /^Read 512 bytes/],
  [
    'scan --platform ft232h --emulated',
    /0x29 {2}could be .*vl53l1x.*\n {2}0x3c {2}could be .*ssd1306/,
  ],
  [
    'dump 0x68 --board b.json',
    /^ {5}0 {2}1 .* f {4}0123456789abcdef\n00: 48 69 00 ff( 00){12} {4}Hi\.{14}\n(.*\n){15}$/,
  ],
  [
    'dump 0x40 --board b.json',
    /\n00: 399f \w{4} \w{4} XXXX [^]*power +not read: reading changes it/,
  ],
  ['dump air1 --board b.json', /0xd0 +id +60\n[^]*ctrlMeas .* mode=sleep\n/],
  [`dump 0x76 ${BENCH}`, /\nd0: 60 [^]*0xd0 +id +60\n/],
  [`read ${BENCH}`, /^bme280_76 +Temperature (29\.99|30)/m],
  [
    'read air0 --json --every 1ms --count 2 --board b.json',
    /^(\{"air0":\{"temperatureC":.*\}\}\n){2}$/,
  ],
])('embvm %s', (line, stdout) => {
  expect(cli(line)).toMatchObject({ status: 0, stdout: expect.stringMatching(stdout) });
});

test.each([
  ['eeprom read e.bin', 2, 'as in --part 24C02'],
  ['flash id --board b.json --cs 1', 2, '--cs is for use without --board'],
  ['scan --platform ch341a --port A', 2, 'ch341a has no ports'],
  ['flash id --platform mcp2221 --emulated', 2, 'embvm: the mcp2221 has no SPI; use an ft232h\n'],
  ['flash id --part W25Q3X', 2, 'embvm: --part: "W25Q3X" is not a known flash part'],
  ['scan --not pcf8574x', 2, 'did you mean "pcf8574"?'],
  ['i2c 76 --board b.json', 1, 'at 0x4c. 76 is decimal; 0x76 answers'],
  [`read --board decimal.json ${BENCH}`, 1, 'A bare 76 is decimal; for hex, write "0x76"'],
  ['dump pins0 --board b.json', 2, "would take a register's number for data"],
  ['read screen0 --board b.json', 2, 'has no sensor "screen0"'],
])('embvm %s exits %d', (line, status, message) => {
  expect(cli(line)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
});

test('it says when the chips are simulated, and only then', () => {
  expect(cli('scan', { note: true }).stderr).toMatch(
    /^note: the chips are simulated; .*--platform/,
  );
  expect(cli(`scan ${BENCH}`, { note: true })).toMatchObject({ status: 0, stderr: '' });
});

test('only --identify writes, and never to what could be an expander', () => {
  cli('scan --board b.json --trace plain.jsonl');
  const { stdout } = cli('scan --identify --json --board b.json --trace asked.jsonl');
  expect(writtenTo('plain.jsonl')).toEqual([]);
  expect(writtenTo('asked.jsonl')).toEqual([0x40, 0x68, 0x76]);
  expect(JSON.parse(stdout).i2c0).toContainEqual({
    address: 0x76,
    chip: 'bme280',
    candidates: ['bme280'],
  });
});

test('a trace names no chip that a command without a board only guessed at', () => {
  cli(`i2c 0x3c ${BENCH} --trace bare.jsonl`);
  expect(cli('trace show bare.jsonl').stdout).toMatch(/0x3c write\n$/);
});

test('read starts only the sensors', () => {
  const { stdout } = cli('read --json --board b.json --trace read.jsonl');
  expect(JSON.parse(stdout).air0.temperatureC).toBeCloseTo(30, 1);
  expect(writtenTo('read.jsonl')).toEqual([0x40, 0x76]);
});

test('the REPL waits for each piped line, and goes on after an error', () => {
  const input = 'const r = await air0.read()\nnope\nMath.round(r.temperatureC)\n';
  expect(cli('repl --board b.json', { input })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Uncaught ReferenceError.*\n30\n$/),
  });
});

describe('init', () => {
  test('writes nothing if one of its files is there', () => {
    mkdirSync(join(cwd, 'taken'));
    put('taken/app.ts', 'mine');
    expect(cli('init taken').status).toBe(2);
    expect([get('taken/app.ts'), existsSync(join(cwd, 'taken/board.json'))]).toEqual([
      'mine',
      false,
    ]);
  });

  test("keeps a package's own scripts and type", () => {
    mkdirSync(join(cwd, 'own'));
    const own = { name: 'own', scripts: { start: 'mine' }, dependencies: { 'embvm-ts': '*' } };
    put('own/package.json', JSON.stringify(own));
    expect(cli('init own').stderr).toContain('for start, use: embvm run');
    expect(JSON.parse(get('own/package.json'))).toEqual({
      ...own,
      scripts: { start: 'mine', test: expect.stringContaining('app.test.ts') },
    });
  });

  test('takes its board from a scan, and guesses at no chip', () => {
    expect(cli(`init scanned ${BENCH}`).status).toBe(0);
    const found = Object.values(JSON.parse(get('scanned/board.json')).devices);
    expect(found.map(({ address, chip }) => `${address} ${chip}`)).toEqual([
      '0x20 registers',
      '0x3c registers',
      '0x40 ina219',
      '0x68 registers',
      '0x76 bme280',
    ]);
  });
});
