import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

const air = { temperatureC: -10, humidityPercent: 40 };

test('it is busy for 80 ms, and its result shares a byte between the two values', async () => {
  const { ask, read, wait } = await openModel('aht20', air);
  expect(await ask('ac3300', 70, 6)).toBe('980000000000');
  await wait(10);
  expect(await read(6)).toBe('1c6666633333');
});

test('an AHT10 must be initialised, and sends no CRC', async () => {
  const { ask, said } = await openModel('aht20', { part: 'AHT10', ...air });
  expect(await ask('ac3300', 80, 6)).toBe('000000000000');
  expect(said()).toContain('until the chip is initialised (0xe1)');
  expect(await ask('e10800', 10, 1)).toBe('08');
  expect(await ask('ac3300', 80, 7)).toBe('086666633333ff');
});
