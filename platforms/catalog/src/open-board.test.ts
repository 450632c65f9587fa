import { expect, test } from '@jest/globals';
import { ms } from 'embvm-ts/core';
import { emulateBridge } from 'embvm-ts/usb-emulator';
import { fileURLToPath } from 'node:url';
import { openBoard } from './index.js';

test('whoever means real hardware is never given the simulator instead', async () => {
  await expect(openBoard({}, { platfrom: 'ft232h' })).rejects.toThrow('did you mean "platform"?');
  await expect(openBoard({}, { usbDevice: await emulateBridge('ft232h', {}) })).rejects.toThrow(
    'sim has no use for usbDevice',
  );
});

test('an image that will be neither read nor saved is warned of', async () => {
  const { simulation } = await emulateBridge('ft232h', {
    buses: { spi0: { type: 'spi' } },
    devices: { flash0: { chip: 'spi-nor', bus: 'spi0', cs: 0, sim: { image: 'flash.bin' } } },
  });
  expect(simulation.diagnostics).toMatchObject([
    { source: 'flash0', message: expect.stringContaining('flash.bin is neither read nor saved') },
  ]);
});

test('polling a simulated pin lets time pass', async () => {
  const board = await openBoard({ devices: { button0: { chip: 'button', pin: 1 } } });
  board.clock.after(ms(1), () => board.sim.model('button0').press());
  let polls = 0;
  while (polls < 1e5 && (await board.get('button0').get())) polls++;
  expect(board.clock.now()).toBe(1024);
});

test('a board in manual time boots and closes by itself, and leaves the clock manual', async () => {
  const board = await openBoard(
    { buses: { i2c0: { type: 'i2c' } }, devices: { screen0: { chip: 'ssd1306', bus: 'i2c0' } } },
    { time: 'manual' },
  );
  await board.close();
  expect([board.get('screen0').started, board.sim.clock.mode]).toEqual([false, 'manual']);
});

test('a shared clock stands still while a second board is loaded', async () => {
  await using first = await openBoard({});
  let late = false;
  first.clock.after(ms(5000), () => (late = true));
  // A path, since reading it is real I/O that the clock cannot see.
  const path = fileURLToPath(
    new URL('../../../apps/examples/src/spi-messages/peripheral/board.json', import.meta.url),
  );
  const second = await openBoard(path, { clock: first.sim.clock });
  expect(late).toBe(false);
  await second.close();
});
