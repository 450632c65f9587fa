import { DriverError, ms } from 'embvm-ts/core';
import {
  EnvironmentSensor,
  type I2cDevice,
  quantities,
  type SensorOptions,
  type Quantity,
  Registers,
  type SpiDevice,
} from 'embvm-ts/hal';
import { airHumidity, checkRising, withinRange } from '../driver-kit/measured-range.js';
import { poll } from '../driver-kit/poll.js';
import { Compensation } from './compensation.js';
import { CHIP_ID, REGISTERS, SOFT_RESET, TRIM_BYTES } from './registers.js';

/** How to make a {@link Bme680}. */
export interface Bme680Options extends SensorOptions {
  /** The chip. */
  readonly device: I2cDevice | SpiDevice;
  /** How many samples make a temperature. Each sample of any kind takes 2 ms. Default: 2. */
  readonly temperatureOversampling?: 1 | 2 | 4 | 8 | 16;
  /** How many samples make a pressure. Default: 4. */
  readonly pressureOversampling?: 1 | 2 | 4 | 8 | 16;
  /** How many samples make a humidity. Default: 2. */
  readonly humidityOversampling?: 1 | 2 | 4 | 8 | 16;
  /** Each temperature and pressure moves one part in this many towards the new value. Default: 1. */
  readonly filter?: 1 | 2 | 4 | 8 | 16 | 32 | 64 | 128;
  /** Whether it measures gas, which warms the chip a little. Default: true. */
  readonly gas?: boolean;
  /** How hot the gas sensor gets, from 200 to 400. Default: 320. */
  readonly heaterC?: number;
  /** For how long it is heated, from 30 to 4032. Default: 150. */
  readonly heaterMs?: number;
}

/** What a {@link Bme680} measures. */
export interface Bme680Values {
  /** Degrees Celsius. */
  readonly temperatureC: number;
  /** Pascals. */
  readonly pressurePa: number;
  /** Relative humidity, from 0 to 100. */
  readonly humidityPercent: number;
  /** The gas sensor's resistance, which falls as the air gets worse. Absent if `gas` is false. */
  readonly gasOhms?: number;
}

const START_UP = ms(10);
const PATIENCE = { interval: ms(2), limit: ms(100) };
const ROOM_C = 25;

/** Bosch's BME680 or BME688: temperature, pressure, humidity and gas. It sleeps between readings. */
export class Bme680 extends EnvironmentSensor<Bme680Values> {
  override readonly quantities: readonly Quantity[];
  readonly #registers: Registers<typeof REGISTERS>;
  readonly #options: Bme680Options;
  readonly #heater: { readonly celsius: number; readonly ms: number };
  #compensation = new Compensation(new Uint8Array(256));
  #gasRegister: 'gas680' | 'gas688' | undefined;
  #measurementMs = 0;

  constructor(options: Bme680Options) {
    const { gas = true, heaterC = 320, heaterMs = 150 } = options;
    checkRising({ heaterC }, 200, 400);
    checkRising({ heaterMs }, 30, 4032);
    super(options);
    this.#registers = new Registers(this.name, REGISTERS, options.device);
    this.#options = options;
    this.#heater = { celsius: heaterC, ms: heaterMs };
    this.quantities = quantities({
      temperatureC: [-40, 85],
      pressurePa: [30_000, 110_000],
      humidityPercent: [0, 100],
      ...(gas && { gasOhms: [200, 100e6] }),
    });
  }

  /** @internal */
  protected async onStart(): Promise<void> {
    const registers = this.#registers;
    const {
      temperatureOversampling = 2,
      pressureOversampling = 4,
      humidityOversampling = 2,
    } = this.#options;
    const hasPages = !('writeRead' in this.#options.device);
    await this.clock.sleep(START_UP);
    if (hasPages) await registers.write('page', { half: 'upper' });
    await registers.expect('id', { value: CHIP_ID });
    await registers.write('reset', { value: SOFT_RESET });
    await this.clock.sleep(START_UP);

    const image = new Uint8Array(256);
    const load = async (name: keyof typeof TRIM_BYTES): Promise<void> =>
      image.set(await registers.readConstant(name, TRIM_BYTES[name]), REGISTERS.registers[name].at);
    await load('firstTrim');
    await load('secondTrim');
    const variant = await registers.expect('variant', { value: 0 }, { value: 1 });
    if (hasPages) await registers.keep('page', { half: 'lower' });
    await load('heaterTrim');
    this.#compensation = new Compensation(image);

    await registers.keep('humidityControl', { samples: humidityOversampling });
    await registers.keep('config', { filter: this.#options.filter ?? 1 });
    await registers.keep('control', {
      temperatureSamples: temperatureOversampling,
      pressureSamples: pressureOversampling,
    });
    this.#measurementMs =
      6 + 2 * (temperatureOversampling + pressureOversampling + humidityOversampling);
    if (this.#options.gas ?? true) await this.#setUpGas(variant.value ? 'gas688' : 'gas680');
  }

  /** @internal */
  protected onStop(): void {
    // It is asleep already.
  }

  /** @internal */
  protected async onMeasure(): Promise<Bme680Values> {
    // A heater that has been cold for long may need a second go.
    const reading = (await this.#measure()) ?? (await this.#measure());
    if (reading) return withinRange(this, reading);
    throw new DriverError(
      this.name,
      'the heater does not reach its temperature; raise "heaterMs", or check the power',
    );
  }

  async #setUpGas(register: 'gas680' | 'gas688'): Promise<void> {
    const { celsius, ms: duration } = this.#heater;
    const factor = ([1, 4, 16] as const).find((each) => duration <= 63 * each) ?? 64;
    const steps = Math.ceil(duration / factor);
    await this.#registers.keep('heaterTarget', {
      value: this.#compensation.heaterCode(celsius, ROOM_C),
    });
    await this.#registers.keep('heaterTime', { factor, steps });
    await this.#registers.keep('gasControl', { run: register });
    this.#gasRegister = register;
    this.#measurementMs += factor * steps;
  }

  /** Gives nothing if the gas sensor was not hot. */
  async #measure(): Promise<Bme680Values | undefined> {
    const registers = this.#registers;
    const gasRegister = this.#gasRegister;
    await registers.write('control', { mode: 'forced' });
    // Nothing acknowledges a write on SPI, and an old result would pass for a new one.
    if ((await registers.read('control')).mode !== 'forced')
      await registers.write('control', { mode: 'forced' });
    await this.clock.sleep(ms(this.#measurementMs));
    const isDone = await poll(this.clock, PATIENCE, async () => {
      const { newData, measuring } = await registers.read('status');
      return newData && !measuring;
    });
    const raw = await registers.readAll('pressure', 'temperature', 'humidity');
    const gas = gasRegister && (await registers.read(gasRegister));
    await registers.confirm();
    if (!isDone)
      throw new DriverError(
        this.name,
        'did not finish a measurement; check the wiring and the power',
      );
    if (gas && !(gas.valid && gas.heated)) return undefined;

    const compensation = this.#compensation;
    const temperatureC = compensation.celsius(raw.temperature.raw);
    return {
      temperatureC,
      pressurePa: compensation.pascals(raw.pressure.raw, temperatureC),
      humidityPercent: airHumidity(
        this.name,
        compensation.percent(raw.humidity.value, temperatureC),
      ),
      ...(gas && { gasOhms: compensation.ohms(gas, gasRegister) }),
    };
  }
}
