import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('a polled measurement is not acknowledged until it ends, and a held one stretches the clock', async () => {
  const { board, ask, read, get, wait } = await openModel('sht21', { humidityPercent: 42.5 });
  await expect(ask('f5', 28, 3)).rejects.toThrow();
  await wait(1);
  // The datasheet's example is 0x6350, and bit 1 says that it is a humidity.
  expect(await read(2)).toBe('6352');
  const before = board.clock.now();
  await get('e3', 3);
  expect(board.clock.now() - before).toBeGreaterThan(85_000);
});

test('a lower resolution is quicker and coarser, and reserved bits must be kept', async () => {
  const { send, ask, said } = await openModel('sht21', { humidityPercent: 42.5 });
  await send('e63b');
  expect(await ask('f5', 4, 2)).toBe('6302');
  expect(said()).toBe('');
  await send('e602');
  expect(said()).toContain('reserved bits');
});

test("only an Si7021 has Silicon Labs' commands", async () => {
  const silabs = await openModel('sht21', { part: 'Si7021', temperatureC: 23.81 });
  await silabs.get('e5', 3);
  expect(await silabs.get('e0', 2)).toBe('66f0');
  expect(await silabs.get('fcc9', 1)).toBe('15');
  const htu = await openModel('sht21', { part: 'HTU21D' });
  await expect(htu.get('e0', 2)).rejects.toThrow();
  expect(htu.said()).toContain('0xe0');
});
