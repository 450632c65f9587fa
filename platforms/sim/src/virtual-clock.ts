import { type DriverOptions, type Duration, nextTurn, Schedule, us } from 'embvm-ts/core';
import { SystemClock } from 'embvm-ts/hal';

/**
 * How virtual time moves.
 *
 * - `auto`: once the program has nothing left to do at this instant, it jumps to the next event.
 * - `paced`: as `auto`, but never ahead of the wall clock.
 * - `manual`: only by `advance`, `step` and `jumpTo`.
 */
export type TimeMode = 'auto' | 'paced' | 'manual';

// Each event gets a turn of the event loop, so that promises settle before the next. Node runs a
// batch of turns far faster than the same number requested one by one.
const TURNS_PER_BATCH = 32;
// A paced clock that is further behind than this, as after a suspend, does not race to catch up.
const MAX_LAG_MS = 1000;
const LONGEST_WAIT_MS = 60_000;

/**
 * Virtual time. Events that are due together happen in the order scheduled, so a run repeats exactly.
 *
 * @example
 * ```ts
 * const board = await openBoard({}, { time: 'manual' });
 * await board.sim!.clock.advance(seconds(3600));
 * await board.close();
 * ```
 * @see [Testing without hardware](../../../docs/testing-without-hardware.md)
 */
export class VirtualClock extends SystemClock {
  #events = new Schedule<() => void>();
  #now = 0;
  #mode: TimeMode;
  #speed = 1;
  #holds = 0;
  #turnsPending = 0;
  /** While an event's callback runs: the time up to which the clock may go. */
  #firingLimit = -1;
  /** The calls to `advance` in progress, in order of target. */
  readonly #advances: { readonly target: number; readonly resolve: () => void }[] = [];
  #paceOrigin = { wallMs: performance.now(), virtual: 0 };
  /** Whether a paced clock is waiting for the wall clock, so that `#now` is out of date. */
  #dozing = false;
  #wakeUp: ReturnType<typeof setTimeout> | undefined;

  constructor(options: DriverOptions & { readonly mode?: TimeMode } = {}) {
    const mode = checkMode(options.mode ?? 'auto');
    super(options);
    this.#mode = mode;
    this.#dozing = mode === 'paced';
  }

  /** How time moves. It can be changed at any moment; `manual` is a pause. */
  get mode(): TimeMode {
    return this.#mode;
  }

  set mode(mode: TimeMode) {
    checkMode(mode);
    this.#repace();
    this.#mode = mode;
  }

  /** Virtual seconds in a real one, when paced. Default: 1. */
  get speed(): number {
    return this.#speed;
  }

  set speed(speed: number) {
    if (!(Number.isFinite(speed) && speed > 0))
      throw new RangeError(`speed must be above 0; got ${speed}`);
    this.#repace();
    this.#speed = speed;
  }

  /** How far a paced clock is behind the wall clock, as it is on a busy machine. Otherwise 0. */
  get lag(): number {
    const now = this.now();
    return this.#mode === 'paced' ? Math.max(0, this.#limit() - now) : 0;
  }

  now(): number {
    if (this.#dozing) {
      // Something outside has woken the program, and time stands still while it reacts.
      this.#dozing = false;
      this.#now = Math.max(
        this.#now,
        Math.min(this.#limit(), this.#events.first?.time ?? Infinity),
      );
      this.#wake();
    }
    return this.#now;
  }

  after(duration: Duration, callback: () => void): () => void {
    const event = this.#events.add(this.now() + us(duration), callback);
    this.#wake();
    return () => {
      if (this.#events.remove(event) && this.#dozing) this.#wake();
    };
  }

  /** Lets `duration` pass, with the program running after each event. Resolves once it has settled. */
  advance(duration: Duration): Promise<void> {
    return new Promise((resolve) => {
      const target = (this.#advances.at(-1)?.target ?? this.now()) + us(duration);
      this.#advances.push({ target, resolve });
      this.#wake();
    });
  }

  /** Advances to the next event, if there is one. */
  async step(): Promise<void> {
    await this.advance(us(0));
    const next = this.#events.first;
    if (next) await this.advance(us(next.time - this.#now));
  }

  /**
   * Moves to `time` at once, calling back the events on the way. Promises do not settle in between,
   * so this is for driving models directly. A time in the past changes nothing.
   */
  jumpTo(time: number): void {
    for (let event; (event = this.#events.first) && event.time <= time;) {
      this.#events.remove(event);
      this.#now = Math.max(this.#now, event.time);
      event.value();
    }
    this.#now = Math.max(this.#now, time);
  }

  /**
   * Keeps time still until real work, such as reading a file, is over. That work must not wait for
   * virtual time itself, as a sleep or a transfer does.
   */
  async hold<T>(work: Promise<T> | (() => Promise<T>)): Promise<T> {
    this.now();
    this.#holds++;
    try {
      return await (typeof work === 'function' ? work() : work);
    } finally {
      this.#repace();
      this.#holds--;
    }
  }

  /**
   * For a callback of this clock that simulates a wire: how far it may {@link skip} before anything
   * else is due. It is 0 anywhere else.
   */
  get headroom(): number {
    return Math.max(
      0,
      Math.min(this.#firingLimit, this.#events.first?.time ?? Infinity) - this.#now,
    );
  }

  /**
   * Moves time on by less than {@link headroom}, without the cost of an event. The caller must not
   * have woken the program. Returns false, and does nothing, if there is not that much room.
   */
  skip(duration: number): boolean {
    if (!(duration < this.headroom)) return false;
    this.#now += duration;
    return true;
  }

  /** @internal */
  protected onStop(): void {
    this.#events = new Schedule();
    this.#wake();
  }

  #repace(): void {
    this.#paceOrigin = { virtual: this.now(), wallMs: performance.now() };
    this.#wake();
  }

  /** The time up to which events may happen now. */
  #limit(): number {
    if (this.#holds > 0) return this.#now;
    const target = this.#advances[0]?.target;
    if (this.#mode !== 'paced') return target ?? (this.#mode === 'auto' ? Infinity : this.#now);
    const { virtual, wallMs } = this.#paceOrigin;
    return Math.min(
      target ?? Infinity,
      // Whole microseconds, or the host timer's fractions would show in every later time.
      virtual + Math.round((performance.now() - wallMs) * 1000 * this.#speed),
    );
  }

  #wake(): void {
    if (this.#turnsPending > 0) return;
    this.#turnsPending = 1;
    nextTurn(this.#turn);
  }

  readonly #turn = (): void => {
    this.#turnsPending--;
    this.#dozing = false;
    const limit = Math.max(this.#now, this.#limit());
    const event = this.#events.first;
    const advance = this.#advances[0];
    if (event && event.time <= limit) {
      this.#events.remove(event);
      this.#now = Math.max(this.#now, event.time);
      this.#fire(event.value, limit);
    } else if (advance && advance.target <= limit) {
      this.#now = Math.max(this.#now, advance.target);
      this.#advances.shift();
      advance.resolve();
      this.#wake();
    } else if (this.#turnsPending === 0) {
      this.#doze(Math.min(event?.time ?? Infinity, advance?.target ?? Infinity) - limit);
    }
  };

  #fire(callback: () => void, limit: number): void {
    if (this.#turnsPending === 0) {
      this.#turnsPending = this.#mode === 'paced' ? 1 : TURNS_PER_BATCH;
      for (let i = 0; i < this.#turnsPending; i++) nextTurn(this.#turn);
    }
    if (this.#mode === 'paced' && limit - this.#now > MAX_LAG_MS * 1000 * this.#speed)
      this.#repace();
    else this.#firingLimit = limit;
    try {
      callback();
    } finally {
      this.#firingLimit = -1;
    }
  }

  #doze(virtualWait: number): void {
    clearTimeout(this.#wakeUp);
    if (this.#mode !== 'paced' || this.#holds > 0) return;
    this.#dozing = true;
    if (virtualWait === Infinity) return;
    this.#wakeUp = setTimeout(
      () => this.#wake(),
      Math.min(virtualWait / 1000 / this.#speed, LONGEST_WAIT_MS),
    );
  }
}

function checkMode(mode: TimeMode): TimeMode {
  if (['auto', 'paced', 'manual'].includes(mode)) return mode;
  throw new RangeError(`the mode of time must be 'auto', 'paced' or 'manual'; got ${mode}`);
}
