import { describe, expect, test } from '@jest/globals';
import { openBoard } from 'embvm-ts';
import { BUILT_IN_CHIPS } from 'embvm-ts/chips';
import { fromHex, ms, seconds } from 'embvm-ts/core';
import { EnvironmentSensor } from 'embvm-ts/hal';
import fc from 'fast-check';
import { firstValueFrom, take, toArray } from 'rxjs';
import { decodeCalibration } from './compensation.js';
import { witness } from '../witness.fixture.js';

// Read from a real chip by the periph project.
const CALIBRATION1 =
  '10 6E 6C 66 32 00 5D 95 B8 D5 D0 0B 77 1E 9D FF F9 FF AC 26 0A D8 BD 10 00 4B';
const CALIBRATION2 = '6E 01 00 13 05 00 1E';
const RESULT = '4A 52 C0 80 96 C0 7A 76';

function open(keys = {}, type = 'i2c', options = {}) {
  const air = { chip: 'bme280', bus: 'bus0', ...(type === 'spi' && { cs: 0 }), ...keys };
  return openBoard({ buses: { bus0: { type, hz: 400_000 } }, devices: { air } }, options);
}

/** A board whose chip is only a table of registers, so that the model plays no part. */
function openRecorded(changes = {}) {
  const registers = new Uint8Array(256);
  const contents = { 0x88: CALIBRATION1, 0xd0: '60', 0xe1: CALIBRATION2, 0xf7: RESULT, ...changes };
  for (const [at, bytes] of Object.entries(contents)) registers.set(fromHex(bytes), Number(at));
  let pointer, fresh;
  const i2c = {
    start: () => (fresh = true),
    write(byte) {
      if (fresh) pointer = byte;
      else registers[pointer] = byte;
      fresh = false;
      return true;
    },
    read: () => registers[pointer++],
  };
  const chip = BUILT_IN_CHIPS.find(({ name }) => name === 'bme280');
  return open({}, 'i2c', { chips: [{ ...chip, createModel: () => ({ i2c }) }] });
}

witness('bme280', "periph's readings of a real chip", async () => {
  await using board = await openRecorded();
  const reading = await board.get(EnvironmentSensor).read();
  expect(reading.temperatureC).toBeCloseTo(23.7221, 4);
  expect(reading.pressurePa).toBeCloseTo(100942.96, 2);
  expect(reading.humidityPercent).toBeCloseTo(65.3061, 4);
});

test('field problem: H4 and H5 share a byte, and are signed', async () => {
  const h4h5 = (bytes) =>
    decodeCalibration(fromHex(CALIBRATION1), fromHex(`6E 01 00 ${bytes} 1E`)).h.slice(3, 5);
  expect(h4h5('13 25 03')).toEqual([309, 50]);
  expect(h4h5('FF EF FF')).toEqual([-1, -2]);
  await using board = await openRecorded({ 0xe5: '25 03' });
  expect((await board.get('air').read()).humidityPercent).toBeCloseTo(64.5444, 4);
});

test('field problem: a raw humidity of 80 00 is 32768, not negative', async () => {
  await using board = await openRecorded({ 0xfd: '80 00' });
  // 1418 counts above the recorded 65.3 %, at about 180 counts a percent.
  expect((await board.get('air').read()).humidityPercent).toBeCloseTo(73.2, 0);
});

test.each([
  [{ 0xd0: '55' }, /its ID is 0x55/],
  [{ 0xf3: '01' }, /stays busy after reset/],
  [{ 0x8e: '00 00' }, /calibration data is blank/],
])('a chip with %j does not start', async (changes, message) => {
  await expect(openRecorded(changes)).rejects.toThrow(message);
});

test.each([
  [{ 0xfa: 'ff ff f0' }, /temperatureC reads 1\d\d, outside the chip's range of -40 to 85/],
  [{ 0xf7: 'ff ff f0 80 96 c0 7a 76' }, /pressurePa reads -?\d+, outside/],
  [{ 0xfd: 'ff ff' }, /humidityPercent reads \d+, far outside 0 to 100/],
  // 0 % is 64 × H4, or 4d 40, and a percent is about 180 counts.
  [{ 0xfd: '46 00' }, /humidityPercent reads -1[01], far outside/],
  [{ 0xf7: '80 00 00 80 00 00' }, /made no measurement/],
])('the result %j is an error, and is not clamped', async (changes, message) => {
  await using board = await openRecorded(changes);
  await expect(board.get('air').read()).rejects.toThrow(message);
});

test.each([
  ['damp sensor, at 106 %', '98 00', 100],
  ['dry sensor, at -3 %', '4b 00', 0],
])('a %s, reads as the nearest that air can be', async (_, raw, percent) => {
  await using board = await openRecorded({ 0xfd: raw });
  expect((await board.get('air').read()).humidityPercent).toBe(percent);
});

test('a measurement that never ends is an error', async () => {
  await using board = await openRecorded({ 0xf3: '08' });
  await expect(board.get('air').read()).rejects.toThrow('air: the measurement did not finish');
});

describe.each(['i2c', 'spi'])('on %s', (type) => {
  test('it reads the air that the model is in, over the whole range', async () => {
    await using board = await open({ pressureOversampling: 16, temperatureOversampling: 16 }, type);
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const air = fc.record({
      temperatureC: between(-40, 85),
      pressurePa: between(30_000, 110_000),
      humidityPercent: between(0, 100),
    });
    const property = fc.asyncProperty(air, async (wanted) => {
      Object.assign(board.sim.model('air'), wanted);
      const reading = await board.get('air').read();
      expect(reading.temperatureC).toBeCloseTo(wanted.temperatureC, 2);
      expect(Math.abs(reading.pressurePa - wanted.pressurePa)).toBeLessThan(1);
      expect(reading.humidityPercent).toBeCloseTo(wanted.humidityPercent, 1);
    });
    await fc.assert(property, { seed: 280, numRuns: 40 });
    expect(board.sim.diagnostics).toEqual([]);
  });

  test('a flipped bit in the calibration or the result is read past', async () => {
    const flip = ({ sim }, skip) =>
      sim.faults.inject({ kind: 'flippedBit', skip, atByte: 9, bit: 6 });
    await using board = await open({}, type, { beforeStart: (booting) => flip(booting, 3) });
    flip(board, 3);
    expect(await board.get('air').read()).toMatchObject({
      temperatureC: expect.closeTo(21.5, 1),
      pressurePa: expect.closeTo(101_325, -1),
    });
  });

  test('a BMP280 has no humidity', async () => {
    await using board = await open({ sim: { part: 'BMP280', temperatureC: -7 } }, type);
    expect(await board.get('air').read()).toEqual({
      t: expect.any(Number),
      temperatureC: expect.closeTo(-7, 1),
      pressurePa: expect.closeTo(101_325, -1),
    });
    expect(board.sim.diagnostics).toEqual([]);
  });

  test('a power cut fails the measurement that it hits, and no other', async () => {
    await using board = await open({ filter: 4 }, type);
    const failed = expect(board.get('air').read()).rejects.toThrow(/was reset or went away/);
    await board.clock.sleep(ms(3));
    board.sim.model('air').powerOn();
    await failed;
    await board.get('air').read();
    await board.get('air').read();
    board.sim.model('air').temperatureC = 25.5;
    // A quarter of the step shows that the filter was set again.
    expect((await board.get('air').read()).temperatureC).toBeCloseTo(22.5, 1);
  });
});

test('a power cut between the two settings does not pass for a humidity', async () => {
  await using board = await open();
  board
    .get('bus0')
    .traffic$.pipe(take(1))
    .subscribe(() => board.sim.faults.inject('powerCut'));
  await expect(board.get('air').read()).rejects.toThrow('was reset or went away');
});

test('reads that overlap each get a conversion of their own', async () => {
  await using board = await open();
  const [first, second] = await Promise.all([board.get('air').read(), board.get('air').read()]);
  expect(second.t - first.t).toBeGreaterThan(ms(9.3));
});

test('readings$ keeps its period, and the chip rests while nobody listens', async () => {
  await using board = await open({ periodMs: 250 });
  const readings = await firstValueFrom(board.get('air').readings$.pipe(take(3), toArray()));
  expect(readings[2].t - readings[0].t).toBeCloseTo(ms(500), 0);
  const traffic = [];
  board.get('bus0').traffic$.subscribe((record) => traffic.push(record));
  await board.clock.sleep(seconds(2));
  expect(traffic).toEqual([]);
});

test('a stopped sensor and an aborted signal reject', async () => {
  await using board = await open();
  await expect(board.get('air').read({ signal: AbortSignal.abort('no') })).rejects.toBe('no');
  await board.get('air').stop();
  await expect(board.get('air').read()).rejects.toThrow('air: is not started');
});
