import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';
import { witness } from '../witness.fixture.js';

witness('bmp180', "the datasheet's worked example", async () => {
  const { get, send, wait } = await openModel('bmp180', {
    temperatureC: 2399 / 160,
    pressurePa: 69_964,
  });
  for (const [command, code] of [
    ['2e', 27_898],
    ['34', 23_843],
  ]) {
    await send(`f4${command}`);
    await wait(4.5);
    expect(parseInt(await get('f6', 2), 16)).toBe(code);
  }
});

test('until a conversion ends, EOC is low and the result is the old one', async () => {
  const { get, send, levelAfter, said } = await openModel('bmp180', { eocPin: 4 });
  await send('f4f4');
  expect(await levelAfter({}, 20)).toBe(false);
  expect([await get('f4', 1), await get('f6', 3)]).toEqual(['f4', '800000']);
  expect(said()).toContain('before its conversion ends');
  expect(await levelAfter({}, 6)).toBe(true);
  expect(await get('f4', 1)).toBe('d4');
});
