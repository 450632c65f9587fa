import { DriverError, hex } from 'embvm-ts/core';
import { EnvironmentSensor, type I2cDevice, quantities, type SensorOptions } from 'embvm-ts/hal';
import { unlessChipIsGone } from '../driver-kit/chip-gone.js';
import { airHumidity, withinRange } from '../driver-kit/measured-range.js';
import { SensirionLink } from '../driver-kit/sensirion.js';

/** How to make an {@link Sht21}. */
export interface Sht21Options extends SensorOptions {
  /** The chip. */
  readonly device: I2cDevice;
  /** The bits of a temperature, from 11 to 14, the default. The humidity then has 11, 8, 10 or 12. */
  readonly temperatureBits?: 11 | 12 | 13 | 14;
}

const [TEMPERATURE, HUMIDITY, WRITE_USER, READ_USER] = [0xf3, 0xf5, 0xe6, 0xe7];
const RESET = { code: 0xfe, ms: 15 };
const [HEATER, LOW_BATTERY, RESERVED, NO_OTP_RELOAD] = [0x04, 0x40, 0x38, 0x02];
/** The two lowest bits of a result are flags. */
const [IS_HUMIDITY, FLAGS] = [0x02, 0x03];
/** The times are the longest of any of the three parts. */
const RESOLUTIONS = {
  14: { bits: 0x00, temperatureMs: 85, humidityMs: 29 },
  13: { bits: 0x80, temperatureMs: 43, humidityMs: 11 },
  12: { bits: 0x01, temperatureMs: 22, humidityMs: 7 },
  11: { bits: 0x81, temperatureMs: 11, humidityMs: 15 },
};

/** An SHT21, HTU21D or Si7021 thermometer and hygrometer. It rests between readings. */
export class Sht21 extends EnvironmentSensor<{ temperatureC: number; humidityPercent: number }> {
  override readonly quantities = quantities({
    temperatureC: [-40, 125],
    humidityPercent: [0, 100],
  });
  readonly #device: I2cDevice;
  readonly #link: SensirionLink;
  readonly #resolution: (typeof RESOLUTIONS)[14];
  /** What the user register should hold. */
  #user = 0;

  constructor(options: Sht21Options) {
    super(options);
    this.#device = options.device;
    this.#link = new SensirionLink(this.name, options, 0x00);
    this.#resolution = RESOLUTIONS[options.temperatureBits ?? 14];
  }

  /** Turns on or off the heater that drives off dew. Readings are of the warmed chip meanwhile. */
  setHeater(on: boolean): Promise<void> {
    return this.betweenReadings(() => this.#setHeater(on));
  }

  /** @internal */
  protected async onStart(): Promise<void> {
    await this.#link.send(RESET);
    // It has no ID. A reset leaves the heater as it was, and the HTU21D's reserved bits are 0.
    const user = (await this.#readUser()) & ~HEATER;
    if (user !== NO_OTP_RELOAD && user !== (NO_OTP_RELOAD | RESERVED))
      throw new DriverError(
        this.name,
        `its user register is ${hex(user)}, not 0x3a or 0x02; check the part and the wiring`,
      );
    this.#user = user | this.#resolution.bits;
    await this.#setHeater(false);
  }

  /** @internal */
  protected async onStop(): Promise<void> {
    if (this.#user & HEATER) await this.#setHeater(false).catch(unlessChipIsGone);
  }

  /** @internal */
  protected async onMeasure(): Promise<{ temperatureC: number; humidityPercent: number }> {
    // After a power cut it would take longer than it is given.
    if ((await this.#readUser()) !== this.#user) await this.#device.write([WRITE_USER, this.#user]);
    const { temperatureMs, humidityMs } = this.#resolution;
    const temperature = await this.#measure(TEMPERATURE, temperatureMs, 0);
    const humidity = await this.#measure(HUMIDITY, humidityMs, IS_HUMIDITY);
    return withinRange(this, {
      temperatureC: -46.85 + 175.72 * temperature,
      humidityPercent: airHumidity(this.name, -6 + 125 * humidity),
    });
  }

  /** Gives a share of the full scale. */
  async #measure(code: number, ms: number, kind: number): Promise<number> {
    const [word] = await this.#link.ask({ code, ms }, 1);
    if ((word & IS_HUMIDITY) !== kind)
      throw new DriverError(
        this.name,
        'gave the result of another measurement; is another program using it?',
      );
    return (word & ~FLAGS) / 0x10000;
  }

  async #readUser(): Promise<number> {
    const [user = 0] = await this.#device.writeRead([READ_USER], 1);
    return user & ~LOW_BATTERY;
  }

  async #setHeater(on: boolean): Promise<void> {
    const user = (this.#user & ~HEATER) | (on ? HEATER : 0);
    await this.#device.write([WRITE_USER, user]);
    this.#user = user;
  }
}
