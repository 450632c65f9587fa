import { EmbvmError, us } from 'embvm-ts/core';
import type { Simulation } from 'embvm-ts/internal/sim';
import { suggestName } from 'embvm-ts/runtime';
import { type FirmataFlavor, TRAITS, type Traits } from './flavors.js';
import type { Work } from './sketch-context.js';
import { Sketch } from './sketch.js';

/** The firmware blinks its version before it listens. */
const BOOT_US = 2_000_000;
/** What Arduino's serial port buffers, each way. */
const BUFFER_BYTES = 63;
/** What a receiver makes of characters at another rate. */
const GARBLED = 0x80;

/** Hears from an {@link EmulatedFirmata}. */
export interface EmulatedFirmataListener {
  /** Bytes have come. */
  onData(bytes: Uint8Array): void;
  /** The board has been unplugged. */
  onLost(cause: unknown): void;
}

/**
 * An Arduino Uno that runs Firmata, as its serial port shows it, wired to a simulation's chips. It
 * has the firmware's traps, and a request that would spring one becomes a diagnostic.
 *
 * It has the line's pace, the 64-byte buffers, the stale bytes after a failed read, and the hang on
 * an empty one. At the start its pins are only pulled low, where the real firmware drives them.
 */
export class EmulatedFirmata {
  /** What errors call it. */
  readonly name = 'the emulated Arduino';
  readonly #simulation: Simulation;
  readonly #traits: Traits;
  readonly #byteUs: number;
  #host: { readonly listener: EmulatedFirmataListener; readonly inTune: boolean } | undefined;
  #sketch: Sketch | undefined;
  /** Bytes that are on their way, each with when it arrives, and then those in the buffer. */
  #coming: { byte: number; at: number }[] = [];
  #buffer: number[] = [];
  #sentBy = 0;
  #cancelWait: (() => void) | undefined;
  /** Whether the main loop has nothing to do, and then what makes it look again. */
  #idle = false;
  #wake: (() => void) | undefined;

  /** The default flavor is StandardFirmata 2.5, or ConfigurableFirmata for a board that has SPI. */
  constructor(simulation: Simulation, flavor?: FirmataFlavor) {
    const hasSpi = simulation.board.buses.some(({ type }) => type === 'spi');
    flavor ??= hasSpi ? 'ConfigurableFirmata' : 'StandardFirmata 2.5';
    if (!Object.hasOwn(TRAITS, flavor))
      throw new RangeError(
        `no such firmware is emulated; ${suggestName(flavor, Object.keys(TRAITS))}`,
      );
    this.#simulation = simulation;
    this.#traits = TRAITS[flavor];
    this.#byteUs = 1e7 / this.#traits.baud;
    simulation.faults.adapterUnplugged$.subscribe(() => {
      const host = this.#host;
      this.close();
      host?.listener.onLost('it was unplugged');
    });
  }

  /** Opens the port, which resets the board. After it was unplugged, this plugs it in again. */
  open(baudRate: number, listener: EmulatedFirmataListener): void {
    if (this.#host) throw new EmbvmError(`${this.name} is already open; close it first`);
    this.#host = { listener, inTune: baudRate === this.#traits.baud };
    this.reset();
  }

  /** Sends bytes to the board, at the pace of the line. */
  write(bytes: Uint8Array): void {
    if (!this.#host) throw new EmbvmError(`${this.name} is not open`);
    if (!this.#host.inTune) return;
    let at = Math.max(this.#coming.at(-1)?.at ?? 0, this.#simulation.clock.now());
    for (const byte of bytes) this.#coming.push({ byte, at: (at += this.#byteUs) });
    this.#wake?.();
  }

  /** Closes the port. The board then lets go of its pins, which a real one would not. */
  close(): void {
    this.#host = undefined;
    this.#halt();
  }

  /** Presses the reset button. */
  reset(): void {
    this.#halt();
    if (!this.#host) return;
    const simulation = this.#simulation;
    const sketch = (this.#sketch = new Sketch({
      simulation,
      traits: this.#traits,
      send: (bytes) => this.#send(bytes),
      complain: (message) => simulation.report('firmata', message),
      wake: () => this.#wake?.(),
    }));
    const work = this.#run(sketch);
    const resume = (): void => {
      this.#wake = undefined;
      let step = work.next();
      while (!step.done && this.#sketch === sketch && simulation.clock.skip(step.value))
        step = work.next();
      if (this.#sketch === sketch && !step.done) this.#wait(step.value, resume);
    };
    this.#wait(BOOT_US, resume);
  }

  #halt(): void {
    this.#cancelWait?.();
    this.#wake = undefined;
    this.#idle = false;
    this.#sketch?.powerOff();
    this.#sketch = undefined;
    [this.#coming, this.#buffer] = [[], []];
  }

  #wait(duration: number, resume: () => void): void {
    this.#cancelWait?.();
    if (duration < Infinity) this.#cancelWait = this.#simulation.clock.after(us(duration), resume);
    if (this.#idle) this.#wake = () => this.#wait(0, resume);
  }

  *#run(sketch: Sketch): Work {
    const { clock } = this.#simulation;
    sketch.begin();
    for (let sampled = clock.now(); ;) {
      sketch.pins.sendChanges();
      for (let byte; (byte = this.#receive()) !== undefined;) {
        yield* sketch.take(byte);
        // Sending blocks while the buffer is full.
        const backlog = this.#sentBy - clock.now() - BUFFER_BYTES * this.#byteUs;
        if (backlog > 0) yield backlog;
        sketch.pins.sendChanges();
      }
      const sampleAt = sketch.sampling
        ? Math.max(sampled + sketch.intervalUs, this.#sentBy)
        : Infinity;
      if (sampleAt <= clock.now()) {
        sampled = clock.now();
        yield* sketch.sample();
        continue;
      }
      this.#idle = true;
      // A little over, so that rounding cannot leave it short of the time.
      yield Math.min(sampleAt, this.#coming[0]?.at ?? Infinity) - clock.now() + 1e-3;
      this.#idle = false;
    }
  }

  #receive(): number | undefined {
    const now = this.#simulation.clock.now();
    const due = this.#coming.findIndex(({ at }) => at > now);
    for (const { byte } of this.#coming.splice(0, due < 0 ? Infinity : due))
      if (this.#buffer.length < BUFFER_BYTES) this.#buffer.push(byte);
    return this.#buffer.shift();
  }

  #send(bytes: readonly number[]): void {
    const { clock } = this.#simulation;
    const host = this.#host;
    this.#sentBy = Math.max(this.#sentBy, clock.now()) + bytes.length * this.#byteUs;
    clock.after(us(this.#sentBy - clock.now()), () => {
      if (host && host === this.#host)
        host.listener.onData(Uint8Array.from(bytes, (byte) => (host.inTune ? byte : GARBLED)));
    });
  }
}
