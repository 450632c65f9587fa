import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('in boot mode it refuses to measure, and says so until its error is read', async () => {
  const { get, send, said } = await openModel('ccs811');
  await send('0110');
  expect([await get('00', 1), await get('e0', 1), await get('00', 1)]).toEqual(['11', '01', '10']);
  expect(said()).toContain('start the application');
});

test('with thresholds, nINT falls only when the result is 50 ppm past one', async () => {
  const { get, send, levelAfter } = await openModel('ccs811', { interruptPin: 4 });
  await send('f4');
  await send('011c');
  for (const [co2Ppm, level] of [
    [1540, true],
    [1560, false],
    [1460, true],
    [1440, false],
  ]) {
    expect(await levelAfter({ co2Ppm }, 1000)).toBe(level);
    expect(parseInt(await get('02', 2), 16)).toBe(co2Ppm);
  }
});

test('a fault of the heater shows beside the result', async () => {
  const { get, send, wait } = await openModel('ccs811', { fault: 'heater' });
  await send('f4');
  await send('0110');
  await wait(1000);
  expect(await get('02', 6)).toMatch(/9910$/);
});

test('it answers only while nWAKE is low', async () => {
  const { board, get } = await openModel('ccs811', { wakePin: 4 });
  await expect(get('20', 1)).rejects.toThrow();
  board.sim.pin(4).drive(false);
  expect(await get('20', 1)).toBe('81');
});
