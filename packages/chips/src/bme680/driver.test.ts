import { expect, test } from '@jest/globals';
import { openChip } from '../one-chip.fixture.js';

test.each(['BME680', 'BME688'])('the heater of a %s gets as hot as is asked', async (part) => {
  const { driver, model } = await openChip('bme680', {
    heaterC: 250,
    heaterMs: 1000,
    sim: { part },
  });
  expect((await driver.read()).gasOhms / 120_000).toBeCloseTo(1);
  expect(Math.abs(model.heaterC - 250)).toBeLessThan(5);
});

test('without gas, a reading is quick and has no resistance', async () => {
  const { board, driver } = await openChip('bme680', { gas: false, bus: 'spi' });
  const before = board.clock.now();
  const reading = await driver.read();
  expect(reading).not.toHaveProperty('gasOhms');
  expect(reading.t - before).toBeLessThan(30_000);
});

test('a humidity that dew or dry air can give is limited, and one beyond that is an error', async () => {
  const { driver, model } = await openChip('bme680', { gas: false });
  const readAt = async (humidityPercent) => {
    Object.assign(model, { humidityPercent });
    return (await driver.read()).humidityPercent;
  };
  expect([await readAt(-3), await readAt(110)]).toEqual([0, 100]);
  await expect(readAt(-15)).rejects.toThrow('chip0: humidityPercent reads -15, far outside');
  await expect(readAt(150)).rejects.toThrow('humidityPercent reads 150');
  expect(await readAt(50)).toBeCloseTo(50, 1);
});
