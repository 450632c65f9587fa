import { EnvironmentSensor, type I2cDevice, quantities, type SensorOptions } from 'embvm-ts/hal';
import { airHumidity, withinRange } from '../driver-kit/measured-range.js';
import { celsiusOf, SensirionLink } from '../driver-kit/sensirion.js';

/** How to make an {@link Sht4x}. */
export interface Sht4xOptions extends SensorOptions {
  /** The chip. */
  readonly device: I2cDevice;
  /** Less noise takes longer: 9, 5 or 2 ms. Default: `high`. */
  readonly repeatability?: 'high' | 'medium' | 'low';
}

const MEASURE = {
  high: { code: 0xfd, ms: 9 },
  medium: { code: 0xf6, ms: 5 },
  low: { code: 0xe0, ms: 2 },
};
const RESET = { code: 0x94, ms: 1 };
const SERIAL_NUMBER = { code: 0x89, ms: 10 };
/** By milliwatts, and then by milliseconds. */
const HEAT: Record<number, Record<number, number | undefined> | undefined> = {
  200: { 1000: 0x39, 100: 0x32 },
  110: { 1000: 0x2f, 100: 0x24 },
  20: { 1000: 0x1e, 100: 0x15 },
};

/** Sensirion's SHT40, SHT41 or SHT45 thermometer and hygrometer. It rests between readings. */
export class Sht4x extends EnvironmentSensor<{ temperatureC: number; humidityPercent: number }> {
  override readonly quantities = quantities({
    temperatureC: [-40, 125],
    humidityPercent: [0, 100],
  });
  readonly #link: SensirionLink;
  readonly #repeatability: keyof typeof MEASURE;
  #serialNumber = 0;

  constructor(options: Sht4xOptions) {
    super(options);
    this.#link = new SensirionLink(this.name, options);
    this.#repeatability = options.repeatability ?? 'high';
  }

  /** The chip's own number, once it has started. */
  get serialNumber(): number {
    return this.#serialNumber;
  }

  /** Heats the chip once, to drive off dew. Let it heat for no more than a tenth of the time. */
  async heat({
    milliwatts = 200,
    durationMs = 1000,
  }: {
    readonly milliwatts?: 20 | 110 | 200;
    readonly durationMs?: 100 | 1000;
  } = {}): Promise<void> {
    const code = HEAT[milliwatts]?.[durationMs];
    if (code === undefined)
      throw new RangeError(
        `the heater gives 20, 110 or 200 mW for 100 or 1000 ms; got ${milliwatts} and ${durationMs}`,
      );
    // It ends with a measurement, which is of the hot chip.
    await this.betweenReadings(() =>
      this.#link.ask({ code, ms: 1.1 * durationMs + MEASURE.high.ms }, 2),
    );
  }

  /** @internal */
  protected async onStart(): Promise<void> {
    await this.#link.send(RESET);
    const [high, low] = await this.#link.ask(SERIAL_NUMBER, 2);
    this.#serialNumber = high * 0x10000 + low;
  }

  /** @internal */
  protected onStop(): void {
    // It is at rest already.
  }

  /** @internal */
  protected async onMeasure(): Promise<{ temperatureC: number; humidityPercent: number }> {
    const [temperature, humidity] = await this.#link.ask(MEASURE[this.#repeatability], 2);
    return withinRange(this, {
      temperatureC: celsiusOf(temperature),
      humidityPercent: airHumidity(this.name, -6 + (125 * humidity) / 0xffff),
    });
  }
}
