import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('the command says which word comes first', async () => {
  const { get, ask } = await openModel('shtc3', { temperatureC: -10, humidityPercent: 40 });
  expect(await ask('609c', 1, 6)).toMatch(/^3333..6666..$/);
  expect(await get('5c24', 6)).toMatch(/^6666..3333..$/);
});

test('asleep, it takes only the command to wake', async () => {
  const { send, get, wait, said } = await openModel('shtc3');
  await send('b098');
  await expect(get('efc8', 3)).rejects.toThrow();
  expect(said()).toContain('wake it');
  await send('3517');
  await wait(0.24);
  expect(await get('efc8', 2)).toBe('0887');
});
