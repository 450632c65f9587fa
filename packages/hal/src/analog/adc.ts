import { DriverBase, type DriverOptions, DriverType, Mutex } from 'embvm-ts/core';
import { channelAt, checkChannelCount } from '../channels.js';
import type { AnalogInputLine, AnalogValues, VoltageRange } from './analog-input.js';

/** How to make an {@link Adc}. */
export interface AdcOptions extends DriverOptions {
  /** How many inputs it has. */
  readonly channels: number;
  /** The voltages that each covers. */
  readonly range: VoltageRange;
}

/**
 * A converter with several inputs, which take turns. In a board file, input 2 of `adc0` is the pin
 * `"adc0.2"`. A driver supplies `onStart`, `onStop` and `onConvert`.
 *
 * @example
 * ```ts
 * const { volts } = await board.get(Adc).read(2);
 * ```
 */
export abstract class Adc extends DriverBase {
  /** The voltages that each input covers. */
  readonly range: VoltageRange;
  readonly #lines: readonly AnalogInputLine[];
  readonly #mutex = new Mutex();

  constructor(options: AdcOptions) {
    const { range } = options;
    const length = checkChannelCount(options.channels);
    if (!(Number.isFinite(range.max - range.min) && range.max > range.min))
      throw new RangeError(`a range of volts must rise; got ${range.min} to ${range.max}`);
    super({ ...options, type: DriverType.Adc });
    this.range = range;
    this.#lines = Array.from({ length }, (_, index) => ({ range, read: () => this.read(index) }));
  }

  /** How many inputs it has, numbered from 0. */
  get channelCount(): number {
    return this.#lines.length;
  }

  /** One of its inputs, to build an `AnalogInput` on. */
  line(index: number): AnalogInputLine {
    return channelAt(this.name, this.#lines, index);
  }

  /** Makes a fresh conversion of one input, after those already asked for. */
  async read(channel: number): Promise<AnalogValues> {
    this.line(channel);
    return this.inTurn(() => this.onConvert(channel));
  }

  /** Converts one input, which is known to exist. Calls do not overlap. */
  protected abstract onConvert(channel: number): Promise<AnalogValues>;

  /** Runs `work` while no conversion is under way: for a driver's own methods. @internal */
  protected async inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.requireStarted();
    return this.#mutex.run(work);
  }

  /** @internal */
  protected override async beforeStop(): Promise<void> {
    await this.#mutex.drain();
  }
}
