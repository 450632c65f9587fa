import type { Clock } from 'embvm-ts/core';
import type { Pull } from 'embvm-ts/hal';
import { type Pulses, PulseTrain } from './pulse-train.js';

const OUTSIDE = {};

/** A simulated wire, which the board's pins, its models and your tests can all drive and watch. */
export class SimPin {
  /** Its voltage, for a platform's analog pin. This has nothing to do with its level. */
  volts = 0;
  readonly #drivers = new Map<object, boolean>();
  readonly #pulls = new Map<object, boolean>();
  readonly #watchers = new Set<(level: boolean) => void>();
  readonly #report: (message: string) => void;
  readonly #clock: Clock;
  readonly #pulseWatchers = new Set<(pulses: Pulses | undefined) => void>();
  #wave: { readonly train: PulseTrain; readonly owner: object } | undefined;
  #level = false;

  /** @internal */
  constructor(report: (message: string) => void, clock: Clock) {
    this.#report = report;
    this.#clock = clock;
  }

  /** Its level. A driver beats a pull, low beats high, and a floating wire reads low. */
  get level(): boolean {
    if (this.#watchers.size === 0) this.#wave?.train.update(false);
    return this.#level;
  }

  /** The wave that it was given with {@link pulse}, while that lasts. */
  get pulses(): Pulses | undefined {
    return this.#wave?.train.pulses;
  }

  /** Whether anything drives it, as against pulling it. */
  get driven(): boolean {
    return this.#drivers.size > 0;
  }

  /** Drives it, or with `undefined` lets go. Each `owner` has its own say. */
  drive(level: boolean | undefined, owner: object = OUTSIDE): void {
    if (this.#wave?.owner === owner) this.#setWave(undefined);
    this.#drive(level, owner);
  }

  /**
   * Drives it with a wave whose period begins now, until the same `owner` calls this or `drive`
   * again. The edges cost nothing unless something watches them.
   */
  pulse(pulses: Pulses, owner: object = OUTSIDE): void {
    const train = new PulseTrain(this.#clock, pulses, (level) => this.#drive(level, owner));
    this.#setWave({ train, owner });
  }

  /** Calls back as {@link pulses} changes. Returns a function that ends this. @internal */
  watchPulses(onChange: (pulses: Pulses | undefined) => void): () => void {
    this.#pulseWatchers.add(onChange);
    return () => void this.#pulseWatchers.delete(onChange);
  }

  #setWave(wave: { train: PulseTrain; owner: object } | undefined): void {
    this.#wave?.train.stop();
    this.#wave = wave;
    wave?.train.update(this.#watchers.size > 0);
    for (const watcher of this.#pulseWatchers) watcher(this.pulses);
  }

  #drive(level: boolean | undefined, owner: object): void {
    if (level === undefined) this.#drivers.delete(owner);
    else if (typeof level === 'boolean') this.#drivers.set(owner, level);
    else throw new TypeError(`a level is true, false or undefined; got ${String(level)}`);
    if (this.#drivers.size > 1 && new Set(this.#drivers.values()).size > 1)
      this.#report('is driven high and low at once');
    this.#settle();
  }

  /** Puts a resistor on it. Each `owner` has its own. */
  pull(pull: Pull, owner: object = OUTSIDE): void {
    if (pull === 'none') this.#pulls.delete(owner);
    else this.#pulls.set(owner, pull === 'up');
    this.#settle();
  }

  /** Calls back as its level changes. Returns a function that ends this. */
  watch(onChange: (level: boolean) => void): () => void {
    const watcher = (level: boolean): void => onChange(level);
    this.#wave?.train.update(true);
    this.#watchers.add(watcher);
    return () => {
      this.#watchers.delete(watcher);
      if (this.#watchers.size === 0) this.#wave?.train.stop();
    };
  }

  #settle(): void {
    const sources = this.driven ? this.#drivers : this.#pulls;
    let level = sources.size > 0;
    for (const source of sources.values()) level &&= source;
    if (level === this.#level) return;
    this.#level = level;
    for (const watcher of this.#watchers) watcher(level);
  }
}
