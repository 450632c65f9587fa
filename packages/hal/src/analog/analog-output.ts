import { DriverBase, type DriverOptions, DriverType, Mutex } from 'embvm-ts/core';

/** The voltages that a digital-to-analog converter has. */
export interface DacScale {
  /** The width of its code. */
  readonly bits: number;
  /** What it divides: a code gives `referenceVolts * code / 2 ** bits`. */
  readonly referenceVolts: number;
}

/**
 * An output of a voltage. Changes are made in the order asked for. A driver supplies `onStart`,
 * `onStop` and `onSet`.
 *
 * @example
 * ```ts
 * await board.get(AnalogOutput).set(1.25);
 * ```
 * @see [Analog](../../../../docs/analog.md)
 */
export abstract class AnalogOutput extends DriverBase {
  /** The top of its range. The output itself stops one step short. */
  readonly maxVolts: number;
  /** The difference between one code and the next. */
  readonly stepVolts: number;
  readonly #mutex = new Mutex();
  #volts: number | undefined;

  constructor(options: DriverOptions & DacScale) {
    const { bits, referenceVolts } = options;
    if (!(Number.isInteger(bits) && bits > 0))
      throw new RangeError(`bits must be a whole number above 0; got ${bits}`);
    if (!(Number.isFinite(referenceVolts) && referenceVolts > 0))
      throw new RangeError(`referenceVolts must be above 0; got ${referenceVolts}`);
    super({ ...options, type: DriverType.AnalogOutput });
    this.maxVolts = referenceVolts;
    this.stepVolts = referenceVolts / 2 ** bits;
  }

  /** The voltage last set, or undefined if none has been since it started. */
  get volts(): number | undefined {
    return this.#volts;
  }

  /**
   * Sets the voltage, from 0 to {@link maxVolts}.
   *
   * @returns the voltage of the nearest step, which is what it gives.
   */
  async set(volts: number): Promise<number> {
    const code = this.codeOf(volts);
    return this.inTurn(async () => {
      await this.onSet(code);
      return code * this.stepVolts;
    });
  }

  /** Writes a code to the converter. Calls do not overlap. */
  protected abstract onSet(code: number): Promise<void> | void;

  /** The nearest code. Throws a `RangeError` for a voltage that is out of range. @internal */
  protected codeOf(volts: number): number {
    const { maxVolts, stepVolts } = this;
    if (Number.isFinite(volts) && volts >= 0 && volts <= maxVolts)
      return Math.round(Math.min(volts, maxVolts - stepVolts) / stepVolts);
    throw new RangeError(`${this.name}: gives 0 to ${maxVolts} V; got ${volts}`);
  }

  /**
   * Runs a change once those before it are over. It resolves to what {@link volts} is to be.
   *
   * @internal
   */
  protected async inTurn<T extends number | undefined>(change: () => Promise<T>): Promise<T> {
    this.requireStarted();
    return this.#mutex.run(async () => (this.#volts = await change()));
  }

  /** @internal */
  protected override async beforeStop(): Promise<void> {
    await this.#mutex.drain();
    this.#volts = undefined;
  }
}

/** A pin of a platform that gives a voltage. Calls do not overlap. */
export interface AnalogOutputLine extends DacScale {
  /** Claims the pin. */
  open?(): Promise<void> | void;
  /** Writes a code. */
  write(code: number): Promise<void> | void;
  /** Stops driving the pin, and gives it up. */
  release?(): Promise<void> | void;
}

/** An {@link AnalogOutput} on a pin of the platform. @internal */
export class PinAnalogOutput extends AnalogOutput {
  readonly #line: AnalogOutputLine;

  constructor(options: DriverOptions & { readonly line: AnalogOutputLine }) {
    const { line } = options;
    super({ ...options, bits: line.bits, referenceVolts: line.referenceVolts });
    this.#line = line;
  }

  /** @internal */
  protected onSet(code: number): Promise<void> | void {
    return this.#line.write(code);
  }

  /** @internal */
  protected async onStart(): Promise<void> {
    await this.#line.open?.();
  }

  /** @internal */
  protected async onStop(): Promise<void> {
    await this.#line.release?.();
  }
}
