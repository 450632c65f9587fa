import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('it has its IDs, and its limits of 0 °C flag a warm room', async () => {
  const { get, ask } = await openModel('mcp9808', { temperatureC: 25.25 });
  expect([await get('06', 2), await get('07', 2), await get('08', 1)]).toEqual([
    '0054',
    '0400',
    '03',
  ]);
  expect(await ask('05', 250, 2)).toBe('c194');
});

async function withWindow(config) {
  const chip = await openModel('mcp9808', { alertPin: 4 });
  // 30 °C, 10 °C and 50 °C.
  for (const write of ['0201e0', '0300a0', '040320', `01${config}`]) await chip.send(write);
  return chip;
}

test('as a comparator, hysteresis counts only on the way down', async () => {
  const { levelAfter } = await withWindow('0408');
  for (const [temperatureC, level] of [
    [30, true],
    [31, false],
    [28, false],
    [27, true],
    [8, true],
    [6, false],
    [9, false],
    [10, true],
  ])
    expect([temperatureC, await levelAfter({ temperatureC }, 300)]).toEqual([temperatureC, level]);
});

test('an interrupt stays until it is cleared, and cannot be cleared above the critical limit', async () => {
  const { levelAfter, send } = await withWindow('0009');
  for (const [temperatureC, levelOnceCleared] of [
    [31, true],
    [20, true],
    [50, false],
  ]) {
    expect(await levelAfter({ temperatureC }, 1000)).toBe(false);
    await send('010029');
    expect(await levelAfter({}, 300)).toBe(levelOnceCleared);
  }
});

test('a lock holds the limits and forbids shutdown until the power is cut', async () => {
  const { board, send, get, said, wait } = await withWindow('0040');
  await send('020000');
  await send('010100');
  expect([await get('02', 2), await get('01', 2)]).toEqual(['01e0', '0040']);
  expect(said()).toMatch(/limit is locked.*\n.*configuration is locked/);
  board.sim.faults.inject('powerCut');
  await wait(100);
  expect(await get('01', 2)).toBe('0000');
});
