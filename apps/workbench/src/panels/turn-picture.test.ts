import { openBoard } from 'embvm-ts';
import { BasicDisplay } from 'embvm-ts/hal';
import { expect, test } from '@jest/globals';
import { turned } from './turn-picture.js';

test.each([0, 90, 180, 270])('what is drawn at a rotation of %d is upright', async (rotation) => {
  const board = await openBoard({
    buses: { i2c0: { type: 'i2c' } },
    devices: { screen0: { chip: 'ssd1306', bus: 'i2c0', height: 64, rotation } },
  });
  const screen = board.get(BasicDisplay);
  screen.pixel(5, 2);
  await screen.display();
  const { width, height, data } = turned(board.sim.models.get('screen0').picture(), rotation);
  expect([width, height]).toEqual([screen.screenWidth, screen.screenHeight]);
  expect(data.findIndex((level, i) => i % 4 === 1 && level > 127) >> 2).toBe(2 * width + 5);
  await board.close();
});
