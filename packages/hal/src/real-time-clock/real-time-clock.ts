import {
  after,
  type Clock,
  DriverBase,
  DriverError,
  type DriverOptions,
  DriverType,
  ms,
  Mutex,
} from 'embvm-ts/core';
import { EMPTY, Observable, share, Subject, switchMap } from 'rxjs';
import type { GpioLine } from '../gpio/gpio-line.js';
import { claimInterrupt, serveInterrupt } from '../interrupt-line.js';
import { alarmAt, type AlarmTime, completed } from './alarm-time.js';
import { calendarOf, type CalendarTime, dateOf, isDate } from './calendar.js';

/** How to make a {@link RealTimeClock}. */
export interface RealTimeClockOptions extends DriverOptions {
  /** Times the polling of alarms. */
  readonly clock: Clock;
  /** The pin that the chip pulls low when an alarm rings. Without it, the chip is polled. */
  readonly interrupt?: GpioLine;
}

/** What a clock chip can do. */
export interface RealTimeClockAbilities {
  /** Each of its alarms, and whether that compares seconds. Default: none. */
  readonly alarms?: readonly { readonly seconds: boolean }[];
  /** The last year that it counts rightly, from 2000. Default: 2099. */
  readonly lastYear?: number;
}

/** An alarm that has rung. */
export interface Alarm {
  /** Which alarm, from 0. */
  readonly index: number;
  /** The board's clock's time when it was noticed. */
  readonly t: number;
}

/** A clock chip does not know the time: it was never set, or it has stopped since. */
export class TimeLostError extends DriverError {
  /** The name of its class. */
  override name = 'TimeLostError';
}

const FIRST_YEAR = 2000;
const POLL_INTERVAL = ms(250);

/**
 * A chip that keeps the date and the time, in UTC. A driver supplies `onStart`, `onStop`,
 * `onReadTime` and `onWriteTime`; and if it has alarms, `onSetAlarm` and `onTakeAlarms`. Calls of
 * the last four never overlap.
 *
 * @example
 * ```ts
 * const clock = board.get(RealTimeClock);
 * await clock.setTime(new Date());
 * await clock.setAlarm({ hour: 7, minute: 30 });
 * clock.alarms$.subscribe(() => console.log('wake up'));
 * ```
 * @see [Clocks](../../../../docs/clocks.md)
 */
export abstract class RealTimeClock extends DriverBase {
  /** Each alarm as it rings. One that rang while nobody listened comes at once. */
  readonly alarms$: Observable<Alarm>;
  readonly #options: RealTimeClockOptions & RealTimeClockAbilities;
  readonly #mutex = new Mutex();
  readonly #rung = new Subject<Alarm>();
  /** Taken from the chip just as the last listener left. */
  readonly #unheard: Alarm[] = [];
  #interruptClaimed = false;

  constructor(options: RealTimeClockOptions & RealTimeClockAbilities) {
    super({ ...options, type: DriverType.RealTimeClock });
    this.#options = options;
    this.alarms$ = this.state$.pipe(
      switchMap((state) => (state === 'started' ? this.#watchAlarms() : EMPTY)),
      share(),
    );
  }

  /** How many alarms it has, numbered from 0. */
  get alarmCount(): number {
    return this.#options.alarms?.length ?? 0;
  }

  /**
   * The time, to the second.
   *
   * @throws `TimeLostError` if the chip does not know it. `setTime` mends that.
   */
  getTime(): Promise<Date> {
    return this.inTurn(() => this.#readDate());
  }

  /** Sets the time, without its fraction of a second, and lets the chip run. */
  async setTime(date: Date): Promise<void> {
    const time = calendarOf(this.#checkDate(date));
    const { lastYear = 2099 } = this.#options;
    if (time.year < FIRST_YEAR || time.year > lastYear) {
      throw new RangeError(
        `${this.name}: counts the years ${FIRST_YEAR} to ${lastYear}; got ${date.toISOString()}`,
      );
    }
    await this.inTurn(() => this.onWriteTime(time));
  }

  /**
   * Sets an alarm, which stays set when the program ends. A `Date` must be within a month, and the
   * alarm then rings on that day of every month until it is cleared.
   */
  async setAlarm(when: Date | AlarmTime, index = 0): Promise<void> {
    const { seconds } = this.#alarm(index);
    await this.inTurn(async () => {
      const time = isDate(when)
        ? alarmAt(this.name, this.#checkDate(when), await this.#readDate())
        : completed(this.name, when);
      if (!seconds && time.second !== 0)
        throw new RangeError(`${this.name}: alarm ${index} has no seconds; give a whole minute`);
      await this.onSetAlarm?.(index, time);
    });
  }

  /** Turns an alarm off. */
  async clearAlarm(index = 0): Promise<void> {
    this.#alarm(index);
    await this.inTurn(async () => this.onSetAlarm?.(index, undefined));
  }

  /**
   * Reads the time in one burst, so that no field carries meanwhile, and in 24 hours whatever mode
   * the chip is in. Returns undefined if the chip says that it has stopped. The base class refuses
   * a date that does not exist, so give `NaN` for a field that is not BCD.
   */
  protected abstract onReadTime(): Promise<CalendarTime | undefined>;

  /** Writes the time, starts the oscillator and clears the sign that it had stopped. Sunday is 0. */
  protected abstract onWriteTime(time: CalendarTime & { readonly weekday: number }): Promise<void>;

  /**
   * Sets an alarm and enables its interrupt, or with `undefined` disables it; and clears its flag.
   * `time` has every field below its largest, and those above are to match anything. Throw a
   * `RangeError` for one that the chip cannot do.
   */
  protected onSetAlarm?(index: number, time: AlarmTime | undefined): Promise<void>;

  /** The enabled alarms that have rung. Clears their flags, and no others. */
  protected onTakeAlarms?(): Promise<readonly number[]>;

  /** Runs `work` once the calls before it are over: for a driver's own methods too. @internal */
  protected async inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.requireStarted();
    return this.#mutex.run(work);
  }

  /** @internal */
  protected override async beforeStop(): Promise<void> {
    await this.#mutex.drain();
    if (!this.#interruptClaimed) return;
    this.#interruptClaimed = false;
    await this.#options.interrupt?.release?.();
  }

  async #readDate(): Promise<Date> {
    const time = await this.onReadTime();
    const date = time && dateOf(time);
    if (date) return date;
    const problem = time
      ? `holds a time that does not exist (${time.year}-${time.month}-${time.day} ${time.hour}:${time.minute}:${time.second})`
      : 'has lost the time, or was never set';
    throw new TimeLostError(this.name, `${problem}; call setTime, and check its battery`);
  }

  #checkDate(date: unknown): Date {
    if (isDate(date) && !Number.isNaN(date.getTime())) return date;
    throw new TypeError(`${this.name}: a time is a valid Date; got ${String(date)}`);
  }

  #alarm(index: number): { readonly seconds: boolean } {
    const alarm = this.#options.alarms?.[index];
    if (alarm) return alarm;
    const way = this.alarmCount > 1 ? `use 0 to ${this.alarmCount - 1}` : 'use 0';
    throw new RangeError(
      `${this.name}: ${this.alarmCount > 0 ? `has no alarm ${index}; ${way}` : 'has no alarms'}`,
    );
  }

  async #takeAlarms(): Promise<void> {
    for (const index of await this.inTurn(async () => (await this.onTakeAlarms?.()) ?? [])) {
      const alarm = { index, t: this.#options.clock.now() };
      if (this.#rung.observed) this.#rung.next(alarm);
      else this.#unheard.push(alarm);
    }
  }

  #watchAlarms(): Observable<Alarm> {
    const { clock, interrupt } = this.#options;
    return new Observable((subscriber) => {
      this.#alarm(0);
      subscriber.add(this.#rung.subscribe(subscriber));
      while (this.#unheard.length > 0 && !subscriber.closed)
        subscriber.next(this.#unheard.shift() as Alarm);
      const fail = (error: unknown): void => subscriber.error(error);
      let stop: (() => void) | undefined;
      const look = async (): Promise<void> => {
        await this.#takeAlarms();
        if (!subscriber.closed) stop = after(clock, POLL_INTERVAL, () => void look().catch(fail));
      };
      const listen = async (line: GpioLine): Promise<void> => {
        await this.inTurn(async () => {
          if (!this.#interruptClaimed) await claimInterrupt(line);
          this.#interruptClaimed = true;
        });
        if (!subscriber.closed) stop = serveInterrupt(line, clock, () => this.#takeAlarms(), fail);
      };
      (interrupt ? listen(interrupt) : look()).catch(fail);
      return () => stop?.();
    });
  }
}
