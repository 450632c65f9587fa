import { expect, test } from '@jest/globals';
import { ms } from 'embvm-ts/core';
import { complaints } from '../linked-boards.fixture.js';
import { openChip } from '../one-chip.fixture.js';

test.each(['SHT21', 'HTU21D', 'Si7021'])(
  'an %s is given time at every resolution, even after a power cut',
  async (part) => {
    for (const temperatureBits of [11, 12, 13, 14]) {
      const { board, driver } = await openChip('sht21', { temperatureBits, sim: { part } });
      board.sim.faults.inject('powerCut');
      await board.clock.sleep(ms(100));
      const { temperatureC, humidityPercent } = await driver.read();
      expect(temperatureC).toBeCloseTo(21.5, 0);
      expect(humidityPercent).toBeCloseTo(45, 0);
      expect(complaints(board)).toEqual([]);
    }
  },
);

test('the heater is turned off when the driver stops', async () => {
  const { driver, model } = await openChip('sht21');
  await driver.setHeater(true);
  await driver.read();
  expect(model.heating).toBe(true);
  await driver.stop();
  expect(model.heating).toBe(false);
});

test("both ends of the chip's scale, -6 and 119 %, read as 0 and 100", async () => {
  const { driver, model } = await openChip('sht21');
  model.humidityPercent = -6;
  expect((await driver.read()).humidityPercent).toBe(0);
  model.humidityPercent = 119;
  expect((await driver.read()).humidityPercent).toBe(100);
});
