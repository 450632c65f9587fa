import { us } from 'embvm-ts/core';
import type { VirtualClock } from 'embvm-ts/internal/sim';

/** More than any chip counts before it changes an alert. */
const CONVERSIONS_TO_SETTLE = 8;

/**
 * When a chip's conversions end. They are worked out when the chip is next looked at. A pin cannot
 * wait to be asked, so for a chip that has one wired, a timer runs until things have settled.
 * It reports a count. A chip that must see each sample, as for a FIFO, extends `SamplingModel`.
 */
export class ConversionTimer {
  #due = Infinity;
  #periodUs = Infinity;
  #unsettled = 0;
  #cancel: (() => void) | undefined;

  /** `finish` is told how many conversions have ended since it was last called. */
  constructor(
    private readonly clock: VirtualClock,
    private readonly finish: (count: number) => void,
    private readonly hasPin = false,
  ) {}

  get running(): boolean {
    return this.#due !== Infinity;
  }

  /** The first ends after `firstUs`. Without a period it is the only one. */
  start(firstUs: number, periodUs = Infinity): void {
    this.#due = this.clock.now() + firstUs;
    this.#periodUs = periodUs;
    this.stir();
  }

  stop(): void {
    this.start(Infinity);
  }

  /** Finishes the conversions that have had their time. Call it before anything changes that they depend on. */
  stir(): void {
    this.#catchUp();
    this.#unsettled = CONVERSIONS_TO_SETTLE;
    this.#arm();
  }

  #catchUp(): void {
    // A nanosecond's grace, for sums of times that differ only by rounding.
    const overdue = this.clock.now() - this.#due + 0.001;
    if (overdue < 0) return;
    const count = 1 + Math.floor(overdue / this.#periodUs);
    this.#due += count * this.#periodUs;
    this.finish(count);
  }

  #arm(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    if (!this.hasPin || !this.running || this.#unsettled-- <= 0) return;
    this.#cancel = this.clock.after(us(Math.max(0, this.#due - this.clock.now())), () => {
      this.#catchUp();
      this.#arm();
    });
  }

  /** Gives a model settable properties, so that a new value counts only from the next conversion. */
  measures<Model extends object>(model: Model, initial: Partial<Model>): void {
    const values: Record<string, unknown> = { ...initial };
    for (const key of Object.keys(values))
      Object.defineProperty(model, key, {
        enumerable: true,
        get: () => values[key],
        set: (value: unknown) => {
          this.stir();
          values[key] = value;
        },
      });
  }
}
