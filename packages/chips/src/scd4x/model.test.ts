import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('a result comes every five seconds, and meanwhile settings are refused', async () => {
  const { ask, send, wait, said } = await openModel('scd4x', { co2Ppm: 500 });
  await send('21b1');
  await wait(4900);
  expect(await ask('e4b8', 1, 2)).toBe('8000');
  await wait(100);
  expect(await ask('e4b8', 1, 2)).toBe('8006');
  expect(await ask('ec05', 1, 3)).toBe('01f433');
  await expect(ask('ec05', 1, 9)).rejects.toThrow();
  await expect(send('2318')).rejects.toThrow();
  expect(said()).toContain('stop it');
});

test('a setting outlasts the power only once it is persisted', async () => {
  const { board, ask, send, wait } = await openModel('scd4x');
  for (const [persists, expected] of [
    [false, '05da'],
    [true, '07e6'],
  ]) {
    await send('241d07e648');
    await wait(1);
    if (persists) await send('3615');
    await wait(800);
    board.sim.faults.inject('powerCut');
    await wait(200);
    expect(await ask('2318', 1, 2)).toBe(expected);
  }
});

test('a forced calibration fails before any measurement, and afterwards moves the readings', async () => {
  const { ask, send, wait } = await openModel('scd4x', { co2Ppm: 530 });
  expect(await ask('362f01e0b4', 400, 2)).toBe('ffff');
  await send('219d');
  await wait(5000);
  expect(await ask('362f01e0b4', 400, 3)).toBe('7fce7b');
  await send('219d');
  await wait(5000);
  expect(await ask('ec05', 1, 2)).toBe('01e0');
});

test('an SCD41 wakes without acknowledging, and an SCD40 has no single shot', async () => {
  const { ask, send, wait } = await openModel('scd4x');
  await send('36e0');
  await wait(1);
  await expect(send('36f6')).rejects.toThrow();
  await wait(30);
  expect(await ask('e000', 1, 2)).toBe('03f5');
  await expect((await openModel('scd4x', { part: 'SCD40' })).send('219d')).rejects.toThrow();
});
