import { expect, test } from '@jest/globals';
import { ms } from 'embvm-ts/core';
import { complaints } from '../linked-boards.fixture.js';
import { openChip } from '../one-chip.fixture.js';

test('a pulse of heat has the power asked for, and a reading waits for its end', async () => {
  const { board, driver, model } = await openChip('sht4x', { repeatability: 'low' });
  const both = Promise.all([driver.heat({ milliwatts: 110, durationMs: 100 }), driver.read()]);
  await board.clock.sleep(ms(50));
  expect(model.heaterMilliwatts).toBe(110);
  expect((await both)[1].humidityPercent).toBeCloseTo(45);
  expect(complaints(board)).toEqual([]);
  await expect(driver.heat({ milliwatts: 50 })).rejects.toThrow('20, 110 or 200');
});

test("both ends of the chip's scale, -6 and 119 %, read as 0 and 100", async () => {
  const { driver, model } = await openChip('sht4x');
  model.humidityPercent = -6;
  expect((await driver.read()).humidityPercent).toBe(0);
  model.humidityPercent = 119;
  expect((await driver.read()).humidityPercent).toBe(100);
});
