import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('an answer comes after its time, and can be read once', async () => {
  const { ask, read, wait } = await openModel('sht4x', { temperatureC: -10, humidityPercent: 19 });
  await expect(ask('fd', 7, 6)).rejects.toThrow();
  await wait(2);
  expect(await read(6)).toMatch(/^3333..3333..$/);
  await expect(read(6)).rejects.toThrow();
});

test('the heater runs for its pulse, and a measurement follows', async () => {
  const { model, send, read, wait } = await openModel('sht4x', { temperatureC: -10 });
  await send('2f');
  await wait(900);
  expect(model.heaterMilliwatts).toBe(110);
  await wait(200);
  expect(model.heaterMilliwatts).toBe(0);
  expect(await read(2)).toBe('3333');
});
