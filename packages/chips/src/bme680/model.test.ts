import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('SPI reaches the low registers only on the other page', async () => {
  const { get, send } = await openModel('bme680', {}, { bus: 'spi' });
  expect(await get('d0', 1)).toBe('61');
  await send('7310');
  expect([await get('d0', 1), await get('9f', 1)]).toEqual(['00', '80']);
});

test("a BME688's gas result is in its own registers, by Bosch's other formula", async () => {
  const { get, send, wait } = await openModel('bme680', { part: 'BME688', gasOhms: 70_000 });
  await send('5a70 6459 7120 7425');
  await wait(100);
  expect(await get('1d', 1)).toBe('60');
  await wait(10);
  expect([await get('1d', 1), await get('2a', 2)]).toEqual(['80', '0000']);
  const word = parseInt(await get('2c', 2), 16);
  expect(word & 0x30).toBe(0x30);
  const ohms = (1e6 * (262_144 >> (word & 15))) / (4096 + 3 * ((word >> 6) - 512));
  expect(ohms / 70_000).toBeCloseTo(1, 3);
});

test('a heater that has too little time is not stable', async () => {
  const { get, send, wait } = await openModel('bme680');
  await send('5a70 6405 7110 7425');
  await wait(20);
  expect(parseInt(await get('2b', 1), 16) & 0x30).toBe(0x20);
});
