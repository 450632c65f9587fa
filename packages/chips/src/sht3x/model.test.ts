import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('the status shows a reset until it is cleared', async () => {
  const { get, send } = await openModel('sht3x');
  expect(await get('f32d', 3)).toBe('8010e1');
  await send('3041');
  expect(await get('f32d', 3)).toBe('000081');
});

test("a limit with the datasheet's CRC is stored, and one with a wrong CRC is not", async () => {
  const { get, send, said } = await openModel('sht3x');
  await send('611dbeef92');
  await expect(send('611d123400')).rejects.toThrow();
  expect(await get('f32d', 2)).toBe('8011');
  expect(await get('e11f', 3)).toBe('beef92');
  expect(said()).toContain('wrong CRC');
});

test('in periodic mode each result is fetched once, and single shots are refused', async () => {
  const { get, send, wait, said } = await openModel('sht3x', { temperatureC: -45 + 175 / 5 });
  await send('2130');
  await wait(20);
  expect(await get('e000', 2)).toBe('3333');
  await expect(get('e000', 2)).rejects.toThrow();
  await expect(send('2400')).rejects.toThrow();
  expect(said()).toContain('send a break');
});

test('ALERT is high above 80 % until the humidity is below 79 %', async () => {
  const { send, levelAfter } = await openModel('sht3x', { alertPin: 4 });
  await send('3041');
  await send('2737');
  for (const [humidityPercent, level] of [
    [79, false],
    [82, true],
    [79.5, true],
    [77, false],
  ])
    expect(await levelAfter({ humidityPercent }, 200)).toBe(level);
});
