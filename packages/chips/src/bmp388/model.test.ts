import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('on SPI a dummy byte comes before what is read', async () => {
  const { get } = await openModel('bmp388', { part: 'BMP390' }, { bus: 'spi' });
  expect(await get('80', 2)).toMatch(/^..60$/);
});

test('writes are pairs, and a forced measurement ends in sleep with its flags set', async () => {
  const { get, send, wait } = await openModel('bmp388');
  await send('1c031b13');
  await wait(15);
  expect(await get('03', 7)).toBe('10000080000080');
  await wait(4);
  expect([await get('1b', 2), await get('03', 1)]).toEqual(['0303', '70']);
  expect(await get('04', 6)).not.toBe('000080000080');
  expect(await get('03', 1)).toBe('10');
});

test('normal mode is refused if a measurement is longer than the period', async () => {
  const { get, send, said } = await openModel('bmp388');
  await send('1b33');
  expect([await get('02', 1), await get('1b', 1)]).toEqual(['04', '03']);
  expect(said()).toContain('does not fit');
});

test('a latched INT stays high until its status is read', async () => {
  const { get, send, levelAfter } = await openModel('bmp388', { interruptPin: 4 });
  await send('19461b13');
  expect(await levelAfter({}, 5)).toBe(false);
  expect(await levelAfter({}, 100)).toBe(true);
  expect(await get('11', 1)).toBe('08');
  expect(await levelAfter({}, 0)).toBe(false);
});

test('the flag for a power-on is read once', async () => {
  const { get } = await openModel('bmp388');
  expect([await get('10', 1), await get('10', 1)]).toEqual(['01', '00']);
});
