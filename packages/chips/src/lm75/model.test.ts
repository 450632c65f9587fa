import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test.each([
  ['LM75', 'e700'],
  ['LM75A', 'e6e0'],
  ['FM75', 'e700'],
])('an %s has no temperature for 90 ms, and then gives −25.125 °C as %s', async (part, word) => {
  const { get, wait } = await openModel('lm75', { part, temperatureC: -25.125 });
  await wait(85);
  expect(await get('00', 2)).toBe('0000');
  await wait(15);
  expect(await get('00', 2)).toBe(word);
});

test('in interrupt mode each crossing pulls OS low until a register is read', async () => {
  const { get, send, levelAfter } = await openModel('lm75', { alertPin: 4 });
  await send('0102');
  for (const temperatureC of [81, 74]) {
    expect(await levelAfter({ temperatureC }, 200)).toBe(false);
    await get('00', 2);
    expect(await levelAfter({}, 1000)).toBe(true);
  }
});

test('with a fault queue of six, OS waits for six conversions', async () => {
  const { send, levelAfter } = await openModel('lm75', { alertPin: 4 });
  await send('0118');
  expect(await levelAfter({ temperatureC: 90 }, 550)).toBe(true);
  expect(await levelAfter({}, 100)).toBe(false);
});

test('a TMP75 that is shut down measures only for a one-shot', async () => {
  const { ask, send, get, wait } = await openModel('lm75', { part: 'TMP75', temperatureC: 0.0625 });
  await send('0161');
  expect(await ask('00', 1000, 2)).toBe('0000');
  await send('01e1');
  await wait(220);
  expect(await get('00', 2)).toBe('0010');
});
