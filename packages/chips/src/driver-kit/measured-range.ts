import { DriverError } from 'embvm-ts/core';
import type { Quantity } from 'embvm-ts/hal';

/** Rounding may put a true value this share of the range beyond its end. */
const SLACK = 1e-4;

/** Gives a reading back, unless a number in it is beyond what the sensor measures. */
export function withinRange<Reading extends object>(
  sensor: { readonly name: string; readonly quantities: readonly Quantity[] },
  reading: Reading,
): Reading {
  for (const { key, label, unit, min, max } of sensor.quantities) {
    const value = reading[key as keyof Reading] as number;
    const slack = Math.min(SLACK * (max - min), 10);
    if (!(value >= min - slack && value <= max + slack))
      throw new DriverError(
        sensor.name,
        `${label} is outside ${min} to ${max} ${unit}, or the chip was reset or is faulty`,
      );
  }
  return reading;
}

/** The span of Sensirion's scale. Bosch's formulas have no ends, so they are held to it too. */
const HUMIDITY_SPAN = [-6, 119] as const;

/**
 * Limits a hygrometer's result to what air can hold. In dry air its own error takes it a little
 * under 0, and in saturated air dew takes it well over 100. Anything further is no measurement.
 */
export function airHumidity(sensor: string, percent: number): number {
  const [min, max] = HUMIDITY_SPAN;
  if (percent >= min && percent <= max) return Math.max(0, Math.min(100, percent));
  throw new DriverError(
    sensor,
    `humidityPercent reads ${percent.toFixed(0)}, far outside 0 to 100; dry the sensor if it is wet, or check the part, the wiring and the power`,
  );
}

/** Throws unless settings are numbers from `min` to `max`, each no less than the one before. */
export function checkRising(
  values: Readonly<Record<string, number>>,
  min: number,
  max: number,
): void {
  const numbers = Object.values(values);
  if (
    numbers.every(
      (value, i) => typeof value === 'number' && value >= (numbers[i - 1] ?? min) && value <= max,
    )
  )
    return;
  const must = numbers.length > 1 ? 'must rise, within' : 'must be from';
  throw new RangeError(
    `${Object.keys(values).join(' and ')} ${must} ${min} to ${max}; got ${numbers.join(' and ')}`,
  );
}
