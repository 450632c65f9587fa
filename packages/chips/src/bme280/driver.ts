import { DriverError, type Duration, hex, ms } from 'embvm-ts/core';
import {
  type EnvironmentReading,
  EnvironmentSensor,
  type EnvironmentSensorOptions,
  type I2cDevice,
  quantities,
  type Quantity,
  Registers,
  type RegisterValues,
  type SpiDevice,
} from 'embvm-ts/hal';
import { airHumidity } from '../driver-kit/measured-range.js';
import { poll } from '../driver-kit/poll.js';
import { readAgreed } from '../driver-kit/read-agreed.js';
import {
  type Calibration,
  decodeCalibration,
  fineTemperature,
  humidityPercent,
  pressurePa,
  temperatureC,
} from './compensation.js';
import {
  BME280_ID,
  BMP280_ID,
  CALIBRATION1_LENGTH,
  CALIBRATION2_LENGTH,
  NOT_MEASURED,
  REGISTERS,
  RESET_WORD,
} from './registers.js';

/** How many samples make one measurement. More take longer, and give less noise and more bits. */
export type Bme280Oversampling = 1 | 2 | 4 | 8 | 16;

/** Each measurement moves temperature and pressure by one part in this many. 1 is no filter. */
export type Bme280Filter = 1 | 2 | 4 | 8 | 16;

/** How to make a {@link Bme280}. */
export interface Bme280Options extends EnvironmentSensorOptions {
  /** The chip: on I2C, or on SPI in mode 0 or 3 at up to 10 MHz. */
  readonly device: I2cDevice | SpiDevice;
  /** Default: 1. */
  readonly temperatureOversampling?: Bme280Oversampling;
  /** Default: 1. */
  readonly pressureOversampling?: Bme280Oversampling;
  /** Default: 1. */
  readonly humidityOversampling?: Bme280Oversampling;
  /** Default: 1. */
  readonly filter?: Bme280Filter;
}

const START_UP = ms(2);
const PATIENCE = { interval: ms(1), limit: ms(100) };

const RANGES = {
  temperatureC: [-40, 85],
  pressurePa: [30_000, 110_000],
  humidityPercent: [0, 100],
} as const;
const QUANTITIES = /* @__PURE__ */ quantities(RANGES);
/** For the chip's own error. */
const SLACK = { temperatureC: 1.5, pressurePa: 200 };

const RESULT = [
  'ctrlHum',
  'status',
  'ctrlMeas',
  'config',
  'pressure',
  'temperature',
  'humidity',
] as const;
type Result = {
  [Name in (typeof RESULT)[number]]: RegisterValues<(typeof REGISTERS.registers)[Name]>;
};

function powerOfTwo(value: Bme280Filter, what: string): Bme280Filter {
  if ([1, 2, 4, 8, 16].includes(value)) return value;
  throw new RangeError(`${what} must be 1, 2, 4, 8 or 16; got ${value}`);
}

/**
 * Bosch's BME280, or the BMP280, which has no humidity. The chip sleeps between measurements, so
 * that it does not warm itself.
 */
export class Bme280 extends EnvironmentSensor {
  /** What it measures. Once a BMP280 has started, humidity is not among them. */
  declare quantities: readonly Quantity[];
  readonly #registers: Registers<typeof REGISTERS>;
  readonly #samples: { temperatureSamples: number; pressureSamples: number };
  readonly #humiditySamples: number;
  readonly #filter: Bme280Filter;
  readonly #longestConversion: Duration;
  #calibration!: Calibration;

  constructor(options: Bme280Options) {
    const t = powerOfTwo(options.temperatureOversampling ?? 1, 'temperatureOversampling');
    const p = powerOfTwo(options.pressureOversampling ?? 1, 'pressureOversampling');
    const h = powerOfTwo(options.humidityOversampling ?? 1, 'humidityOversampling');
    const filter = powerOfTwo(options.filter ?? 1, 'filter');
    super(options);
    this.quantities = QUANTITIES;
    this.#registers = new Registers(this.name, REGISTERS, options.device);
    this.#samples = { temperatureSamples: t, pressureSamples: p };
    this.#humiditySamples = h;
    this.#filter = filter;
    this.#longestConversion = ms(1.25 + 2.3 * (t + p + h) + 2 * 0.575);
  }

  /** @internal */
  protected async onStart(): Promise<void> {
    const registers = this.#registers;
    const { value: id } = await registers.read('id');
    if (id !== BME280_ID && id !== BMP280_ID)
      throw this.#fault(`its ID is ${hex(id)}, not a BME280's 0x60 or a BMP280's 0x58`);
    await registers.write('reset', { value: RESET_WORD });
    await this.clock.sleep(START_UP);
    if (!(await poll(this.clock, PATIENCE, async () => !(await registers.read('status')).loading)))
      throw this.#fault('it stays busy after reset');

    const hasHumidity = id === BME280_ID;
    // As one, since the second block alone could agree with itself while a reset has it blank.
    const [first, second] = await readAgreed(
      this.name,
      'its calibration data',
      async () =>
        [
          await registers.readBytes('calibration1', CALIBRATION1_LENGTH),
          hasHumidity ? await registers.readBytes('calibration2', CALIBRATION2_LENGTH) : undefined,
        ] as const,
    );
    this.#calibration = decodeCalibration(first, second);
    // Pressure is divided by P1. All ones is an SPI bus with nobody on it.
    if ([0, 0xffff].includes(this.#calibration.p[0]))
      throw this.#fault('its calibration data is blank');
    this.quantities = QUANTITIES.filter(({ key }) => hasHumidity || key !== 'humidityPercent');
    await registers.write('config', { filter: this.#filter });
  }

  /** @internal */
  protected onStop(): void {}

  /** @internal */
  protected async onMeasure(): Promise<Omit<EnvironmentReading, 't'>> {
    const calibration = this.#calibration;
    // The humidity setting takes effect only with the write that follows it.
    if (calibration.h)
      await this.#registers.write('ctrlHum', { humiditySamples: this.#humiditySamples });
    // Cleared first, or a trigger that went astray would pass the last result off as new.
    await this.#registers.write('ctrlMeas', {});
    await this.#registers.write('ctrlMeas', { ...this.#samples, mode: 'forced' });
    await this.clock.sleep(this.#longestConversion);
    let result = await this.#readResult();
    if (result.status.measuring) {
      const isDone = async (): Promise<boolean> =>
        !(result = await this.#readResult()).status.measuring;
      if (!(await poll(this.clock, PATIENCE, isDone)))
        throw this.#fault('the measurement did not finish');
    }
    const { config, temperature, pressure, humidity } = result;
    // Only after a power cut, since writing this register empties the filter.
    if (config.filter !== this.#filter)
      await this.#registers.write('config', { filter: this.#filter });
    if (temperature.raw === NOT_MEASURED && pressure.raw === NOT_MEASURED)
      throw this.#fault('it made no measurement');

    const fine = fineTemperature(calibration, temperature.raw);
    const reading = {
      temperatureC: this.#inRange('temperatureC', temperatureC(fine)),
      pressurePa: this.#inRange('pressurePa', pressurePa(calibration, pressure.raw, fine)),
    };
    if (!calibration.h) return reading;
    const percent = humidityPercent(calibration.h, humidity.raw, fine);
    return { ...reading, humidityPercent: airHumidity(this.name, percent) };
  }

  async #readResult(): Promise<Result> {
    // One burst, since only then do the values belong to one measurement.
    const result = await readAgreed(this.name, 'the result', () =>
      this.#registers.readAll(...RESULT),
    );
    const { ctrlHum, ctrlMeas } = result;
    // SPI has no acknowledge, and a chip that lost its power shows plausible numbers.
    const isAsSet =
      ctrlMeas.mode !== 'normal' &&
      ctrlMeas.temperatureSamples === this.#samples.temperatureSamples &&
      ctrlMeas.pressureSamples === this.#samples.pressureSamples &&
      (!this.#calibration.h || ctrlHum.humiditySamples === this.#humiditySamples);
    if (isAsSet) return result;
    throw this.#fault('it was reset or went away during the measurement');
  }

  #inRange(quantity: keyof typeof SLACK, value: number): number {
    const [min, max] = RANGES[quantity];
    const slack = SLACK[quantity];
    if (value >= min - slack && value <= max + slack) return value;
    throw this.#fault(
      `${quantity} reads ${value.toFixed(0)}, outside the chip's range of ${min} to ${max}`,
    );
  }

  #fault(problem: string): DriverError {
    return new DriverError(this.name, `${problem}; check the part, the wiring and the power`);
  }
}
