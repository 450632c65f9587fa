import { us } from 'embvm-ts/core';
import type { ModelContext, Pulses, SimPin } from 'embvm-ts/internal/sim';
import type { PinName } from 'embvm-ts/runtime';
import { RegisterModel, type RegisterModelFormat } from './register-model.js';

/**
 * The model of a chip that takes samples at its own pace. They are worked out when the chip is
 * addressed, so none changes during a transfer. A timer runs only while a wired pin may change.
 */
export abstract class SamplingModel extends RegisterModel {
  /** When the next sample is ready, if ever. @internal */
  protected due = Infinity;
  /**
   * After this many samples with nothing changed, further ones are all alike, and are taken as one.
   *
   * @internal
   */
  protected readonly settlesAfter: number = 64;
  /** The time from a sample to the next, at the present settings. @internal */
  protected abstract readonly periodUs: number;

  #unsettled = 0;
  #inTransfer = false;
  #hasPins = false;
  #cancelTimer: (() => void) | undefined;
  readonly #waves = new Map<SimPin, number>();

  /** @internal */
  constructor(context: ModelContext, format?: RegisterModelFormat) {
    super(context, format);
    const end = (): void => {
      if (!this.#inTransfer) return;
      this.#inTransfer = false;
      this.transferEnded?.();
      this.change(() => undefined);
    };
    const deselect = this.spi.deselect.bind(this.spi);
    this.i2c.stop = end;
    this.spi.deselect = () => (deselect(), end());
  }

  /** Stops sampling, and lets go of its pins. */
  powerOff(): void {
    this.close();
    for (const pin of this.#waves.keys()) this.drive(pin, undefined);
  }

  override powerOn(): void {
    super.powerOn();
    this.#inTransfer = false;
    this.due = Infinity;
    this.change(() => this.restart?.());
  }

  /** Stops sampling. */
  close(): void {
    this.#cancelTimer?.();
    this.due = Infinity;
  }

  /**
   * Takes the sample that is ready at the time `at`, which stands for `count` that are alike.
   *
   * @internal
   */
  protected abstract sample(at: number, count: number): void;

  /** Resets what is not in a register, at power-on. @internal */
  protected restart?(): void;

  /** Called at a STOP, or when it is deselected. @internal */
  protected transferEnded?(): void;

  /**
   * Sets its pins, with `drive`. Returns the time when one is next to change, if that is known.
   *
   * @internal
   */
  protected showPins?(): number | undefined;

  /** The wire at one of its pins, if the board has one there. @internal */
  protected wire(name: PinName | undefined): SimPin | undefined {
    this.#hasPins ||= name !== undefined;
    return name === undefined ? undefined : this.context.pin(name);
  }

  /** Gives a pin a level or a wave, or with `undefined` lets it go. @internal */
  protected drive(pin: SimPin | undefined, output: boolean | Pulses | undefined): void {
    if (!pin) return;
    const before = this.#waves.get(pin);
    this.#waves.set(pin, typeof output === 'object' ? output.periodUs : 0);
    if (typeof output !== 'object') pin.drive(output, this);
    else if (before !== output.periodUs) pin.pulse(output, this);
  }

  /** Has the next sample ready after a time, or with `Infinity` never. @internal */
  protected sampleIn(delayUs: number): void {
    this.due = this.context.clock.now() + delayUs;
  }

  /** Changes what it senses. Samples that were due before now see the old value. @internal */
  protected change(apply: () => void): void {
    if (!this.#inTransfer) this.#takeSamples();
    apply();
    this.#unsettled = this.settlesAfter;
    this.#show();
  }

  /** @internal */
  protected override catchUp(): void {
    this.#takeSamples();
    this.#inTransfer = true;
  }

  #takeSamples(): void {
    const now = this.context.clock.now();
    for (let taken = 0; this.due <= now; taken++) {
      const { periodUs } = this;
      const skipped = taken < this.settlesAfter ? 0 : Math.floor((now - this.due) / periodUs);
      const at = skipped > 0 ? this.due + skipped * periodUs : this.due;
      this.due = at + periodUs;
      this.#unsettled -= 1 + skipped;
      this.sample(at, 1 + skipped);
    }
  }

  #show(): void {
    if (!this.#hasPins) return;
    const { clock } = this.context;
    this.#cancelTimer?.();
    const next = Math.min(this.showPins?.() ?? Infinity, this.#unsettled > 0 ? this.due : Infinity);
    if (next === Infinity) return;
    this.#cancelTimer = clock.after(us(Math.max(1, Math.ceil(next - clock.now()))), () => {
      if (this.#inTransfer) return;
      this.#takeSamples();
      this.#show();
    });
  }
}
