import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('it gives clean air for 15 seconds, and must then be asked every second', async () => {
  const { ask, send, wait, said } = await openModel('sgp30', { co2Ppm: 0x321, vocPpb: 0x45 });
  await send('2003');
  await wait(14_000);
  expect(await ask('2008', 12, 6)).toBe('01904c000081');
  await wait(1000);
  expect(await ask('2008', 12, 6)).toMatch(/^0321..0045..$/);
  expect(said()).toBe('');
  await wait(5000);
  await send('2008');
  expect(said()).toContain('every second');
});

test('the baseline is written in the opposite order, and a self-test forgets it', async () => {
  const { ask, send, wait } = await openModel('sgp30');
  await send('2003');
  await wait(10);
  await send('201e beef92 01904c');
  await wait(10);
  expect(await ask('2015', 10, 6)).toBe('01904cbeef92');
  expect(await ask('2032', 220, 2)).toBe('d400');
  expect(await ask('2015', 10, 6)).toBe('000081000081');
});
