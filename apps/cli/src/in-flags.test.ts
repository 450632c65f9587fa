import { expect, test } from '@jest/globals';
import { BoardError } from 'embvm-ts/runtime';
import { errorInFlags, inFlags } from './in-flags.js';

const SOURCE = 'the board for --platform x';
const NEEDS = {
  scan: { bus: 'i2c', devices: {} },
  flash: { bus: 'spi', devices: {}, hz: undefined, place: '--cs 0' },
  mcu: { bus: 'swd', devices: {}, hz: undefined },
  run: undefined,
};
const IN_A_FILE = '(in a board file, given with --board)';

test.each([
  ['mcu', 'shorten the wires, or lower "hz"', 'shorten the wires, or lower --hz'],
  ['flash', 'correct or remove "part"', 'correct or remove --part'],
  ['flash', 'check "part" and "size"', `check --part and "size" ${IN_A_FILE}`],
  ['flash', 'give the device "cs": 1, or name spidev0', 'give --cs 1, or name spidev0'],
  ['flash', `Found 0x51; check the address in ${SOURCE}.`, 'Found 0x51; check --address.'],
  ['scan', `Found 0x51; check the address in ${SOURCE}.`, 'Found 0x51; check the address.'],
  ['scan', 'say "part": "AHT10"', `say "part": "AHT10" ${IN_A_FILE}`],
  ['scan', 'as in "linux": { "device": "/dev/i2c-1" }', 'as in --port /dev/i2c-1'],
  ['scan', 'choose one with "firmata": { "port": "COM3" }', 'choose one with --port COM3'],
  [
    'scan',
    'with "usb": { "serial": ... } in the board',
    `with "usb": { "serial": ... } ${IN_A_FILE}`,
  ],
  ['run', 'with "firmata": { "port": "COM3" }', `with "firmata": { "port": "COM3" } ${IN_A_FILE}`],
  ['run', 'see "embvm list"', 'see "embvm list"'],
])('%s with no board file rewords: %s', (command, message, worded) => {
  expect(inFlags(message, NEEDS[command])).toBe(worded);
});

test.each([
  ['flash', 'buses.spi0', 'x has no SPI; remove it, or use y', 'x has no SPI; use y'],
  ['mcu', 'buses.swd0', 'no swd; remove it', 'no swd; choose another --platform'],
  ['flash', 'buses.spi0', 'cannot run as slowly', '--hz: cannot run as slowly'],
  ['flash', 'devices.flash0.cs', 'use 0 to 2', '--cs: use 0 to 2'],
  ['scan', 'buses.i2c0.usb.port', '"C" is not a port', '--port: "C" is not a port'],
  [
    'run',
    'buses.i2c0',
    'no i2c; remove it or choose another platform',
    `${SOURCE}: no i2c; choose another --platform`,
  ],
])('%s with no board file names no place in one: %s: %s', (command, path, problem, worded) => {
  expect(errorInFlags(new BoardError(SOURCE, path, problem), SOURCE, NEEDS[command])).toBe(worded);
});

test("an error in an application's own board stays as it is", () => {
  const error = new BoardError('own.json', 'buses.spi0', 'no SPI; remove it');
  expect(errorInFlags(error, SOURCE, undefined)).toBe(error.message);
});
