import { hex } from 'embvm-ts/core';
import type { ModelContext } from 'embvm-ts/internal/sim';
import {
  type AlarmFields,
  count,
  type Counters,
  fromBcd,
  hourFrom,
  hourTo,
  secondsUntil,
  toBcd,
} from './bcd-calendar.js';
import type { ModelRegister, RegisterModelFormat } from './register-model.js';
import { SamplingModel } from './sampling-model.js';

const SECOND_US = 1e6;
const MASKS = { second: 0x7f, minute: 0x7f, day: 0x3f, month: 0x1f, year: 0xff } as const;
const BCD_KEYS = Object.keys(MASKS) as (keyof typeof MASKS)[];
const CENTURY = 0x80;

/** @internal */
export interface ClockSim {
  readonly time: string;
  readonly battery: boolean;
  readonly twelveHour?: boolean;
}

/** The model of any clock chip. It keeps perfect time, and on its battery outlasts a power cut. */
export abstract class RealTimeClockModel extends SamplingModel {
  /** Whether it has a good battery. */
  battery: boolean;
  /** @internal */
  protected override readonly settlesAfter = 0;
  /** @internal */
  protected readonly periodUs = SECOND_US;
  /**
   * The register of each counter, what the first weekday is counted as, and whether the month has a century bit.
   *
   * @internal
   */
  protected abstract readonly layout: Counters & {
    readonly sunday: number;
    readonly century: boolean;
  };
  /** @internal */
  protected abstract readonly twelveHour: boolean;
  /** @internal */
  protected abstract readonly hasLostTime: boolean;
  #outlasts = false;

  /** @internal */
  constructor(context: ModelContext, sim: ClockSim, format: RegisterModelFormat) {
    super(context, format);
    this.battery = sim.battery;
  }

  /**
   * The time in its registers, from 2000 to 2099, unless it says that it has lost that. Setting a
   * time starts the chip, and setting `undefined` makes it as new.
   */
  get time(): Date | undefined {
    this.change(() => undefined);
    const { year, month, day, hour, minute, second } = this.#counters;
    return this.hasLostTime
      ? undefined
      : new Date(Date.UTC(2000 + year, month - 1, day, hour, minute, second));
  }

  set time(date: Date | undefined) {
    if (!date) {
      super.powerOn();
      return;
    }
    const year = date.getUTCFullYear() - 2000;
    if (!(year >= 0 && year <= 99)) throw new RangeError('a clock counts the years 2000 to 2099');
    this.change(() => {
      this.run();
      this.#counters = {
        year,
        month: date.getUTCMonth() + 1,
        day: date.getUTCDate(),
        weekday: date.getUTCDay(),
        hour: date.getUTCHours(),
        minute: date.getUTCMinutes(),
        second: date.getUTCSeconds(),
      };
      this.sampleIn(SECOND_US - 1000 * date.getUTCMilliseconds());
    });
  }

  /** Lets go of its pins. On its battery, it goes on counting. */
  override powerOff(): void {
    this.change(() => undefined);
    const { due } = this;
    this.#outlasts = this.battery && this.switchToBattery();
    super.powerOff();
    if (this.#outlasts) this.due = due;
  }

  /** Carries on if its battery has kept it going, and is otherwise as after reset. */
  override powerOn(): void {
    if (this.#outlasts && this.battery) this.change(() => this.leaveBattery?.());
    else super.powerOn();
  }

  /**
   * Starts the oscillator, and clears the sign that the time is lost.
   *
   * @internal
   */
  protected abstract run(): void;

  /** @internal */
  protected switchToBattery(): boolean {
    return true;
  }

  /** @internal */
  protected leaveBattery?(): void;

  /**
   * Each alarm that can ring, with the register and the bit of its flag.
   *
   * @internal
   */
  protected alarms(): { fields: AlarmFields; at: number; flag: number }[] {
    return [];
  }

  /**
   * Puts it in the state that the board describes.
   *
   * @internal
   */
  protected begin({ time }: ClockSim): void {
    if (time !== 'lost') this.time = new Date(time);
  }

  /**
   * The registers of the time, which report what is not BCD. `extra` has further bits, by register.
   *
   * @internal
   */
  protected timeRegisters(extra: Record<number, ModelRegister>): Record<number, ModelRegister> {
    const masks = { ...MASKS, hour: 0x3f, weekday: 0x07 };
    const resets: Partial<Counters> = { day: 1, month: 1, weekday: this.layout.sunday || 6 };
    const entries = (Object.keys(masks) as (keyof Counters)[]).map((key) => {
      const at = this.layout[key];
      const more = extra[at];
      const register: ModelRegister = {
        ...more,
        reset: (resets[key] ?? 0) | (more?.reset ?? 0),
        writable:
          masks[key] |
          (more?.writable ?? 0) |
          (key === 'month' && this.layout.century ? CENTURY : 0),
        written: (value) => {
          if ((value & 0x0f) > 9 || (value & masks[key]) > (key === 'year' ? 0x99 : 0x59))
            this.context.report(
              `the ${key} is set to ${hex(value)}, which is not BCD or is too large`,
            );
          more?.written?.(value);
        },
      };
      return [at, register] as const;
    });
    return Object.fromEntries(entries);
  }

  /**
   * When the first of the alarms with these flags will ring.
   *
   * @internal
   */
  protected nextRing(flags: number): number {
    const waits = this.alarms()
      .filter(({ at, flag }) => flag & flags & ~this.get(at))
      .map(({ fields }) => secondsUntil(fields, this.#counters));
    return this.due + (Math.min(...waits) - 1) * SECOND_US;
  }

  /** @internal */
  protected sample(_at: number, seconds: number): void {
    const time = this.#counters;
    for (const { fields, at, flag } of this.alarms())
      if (!(this.get(at) & flag) && secondsUntil(fields, time) <= seconds)
        this.set(at, this.get(at) | flag);
    const centuries = count(time, seconds);
    const { month, century } = this.layout;
    if (century && centuries % 2) this.set(month, this.get(month) ^ CENTURY);
    this.#counters = time;
  }

  get #counters(): Counters {
    const { layout } = this;
    const time = {
      hour: hourFrom(this.get(layout.hour), this.twelveHour),
      weekday: this.get(layout.weekday) - layout.sunday,
    } as Counters;
    for (const key of BCD_KEYS) time[key] = fromBcd(this.get(layout[key]) & MASKS[key]);
    return time;
  }

  set #counters(time: Counters) {
    const { layout } = this;
    const put = (at: number, mask: number, value: number): void =>
      this.set(at, (this.get(at) & ~mask) | (value & mask));
    for (const key of BCD_KEYS) put(layout[key], MASKS[key], toBcd(time[key]));
    put(layout.hour, 0x3f, hourTo(time.hour, this.twelveHour));
    put(layout.weekday, 0x07, time.weekday + layout.sunday);
  }
}
