import { DriverError, ms } from 'embvm-ts/core';
import {
  EnvironmentSensor,
  type I2cDevice,
  quantities,
  Registers,
  type SensorOptions,
} from 'embvm-ts/hal';
import { unlessChipIsGone } from '../driver-kit/chip-gone.js';
import { checkRising } from '../driver-kit/measured-range.js';
import { REGISTERS } from './registers.js';

/** How to make a {@link Tmp102}. */
export interface Tmp102Options extends SensorOptions {
  /** The chip. */
  readonly device: I2cDevice;
  /** How often the chip measures, and so how old a reading can be. Default: 4. */
  readonly perSecond?: 0.25 | 1 | 4 | 8;
}

const LONGEST_CONVERSION = ms(35);
const [MIN_C, MAX_C] = [-55, 150];

/** Texas Instruments' TMP102 or TMP112 thermometer. It measures all the time, until it is stopped. */
export class Tmp102 extends EnvironmentSensor {
  override readonly quantities = quantities({ temperatureC: [MIN_C, MAX_C] });
  readonly #registers: Registers<typeof REGISTERS>;
  readonly #perSecond: NonNullable<Tmp102Options['perSecond']>;

  constructor(options: Tmp102Options) {
    super(options);
    this.#registers = new Registers(this.name, REGISTERS, options.device);
    this.#perSecond = options.perSecond ?? 4;
  }

  /** Makes the ALERT pin go low at `highC`, and stay so until the temperature is below `lowC`. */
  async setAlert({
    lowC,
    highC,
  }: {
    readonly lowC: number;
    readonly highC: number;
  }): Promise<void> {
    checkRising({ lowC, highC }, MIN_C, MAX_C);
    await this.betweenReadings(() => this.#keepLimits(lowC, highC));
  }

  /** Whether the ALERT pin is low, as of the last conversion. */
  isAlerting(): Promise<boolean> {
    return this.betweenReadings(async () => {
      const { alertLevel } = await this.#registers.read('config');
      await this.#confirm();
      return !alertLevel;
    });
  }

  /** @internal */
  protected async onStart(): Promise<void> {
    // It has no ID, but these bits are fixed.
    await this.#registers.expect('config', { resolution: 3, zeros: 0 });
    await this.#registers.keep('config', {
      // Also what shows a power cut, after which it is off.
      extended: true,
      shutdown: true,
      perSecond: this.#perSecond,
      alertActiveHigh: false,
      alertLatches: false,
    });
    // The chip's own limits, which would double with the change of format.
    await this.#keepLimits(75, 80);
    await this.#wake();
  }

  /** @internal */
  protected async onStop(): Promise<void> {
    await this.#registers.write('config', { shutdown: true }).catch(unlessChipIsGone);
  }

  /** @internal */
  protected async onMeasure(): Promise<{ temperatureC: number }> {
    const { sixteenths, extended } = await this.#registers.read('temperature');
    await this.#confirm();
    const temperatureC = sixteenths / 16;
    if (extended && temperatureC >= MIN_C && temperatureC <= MAX_C) return { temperatureC };
    throw new DriverError(
      this.name,
      `the temperature is outside ${MIN_C} to ${MAX_C} °C, or the chip is faulty`,
    );
  }

  async #keepLimits(lowC: number, highC: number): Promise<void> {
    await this.#registers.keep('lowLimit', { sixteenths: Math.round(lowC * 16) });
    await this.#registers.keep('highLimit', { sixteenths: Math.round(highC * 16) });
  }

  #confirm(): Promise<void> {
    return this.#registers.confirm(async () => {
      await this.#registers.keep('config', { shutdown: true });
      await this.#registers.restore();
      await this.#wake();
    });
  }

  /**
   * Until a conversion ends, the temperature is an old one in the old format. Waking starts one at
   * once, provided that the last has ended.
   */
  async #wake(): Promise<void> {
    await this.clock.sleep(LONGEST_CONVERSION);
    await this.#registers.keep('config', { shutdown: false });
    await this.clock.sleep(LONGEST_CONVERSION);
  }
}
