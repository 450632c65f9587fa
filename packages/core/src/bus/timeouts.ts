import type { Clock } from '../clock.js';
import { deadline, watchdog } from '../deadline.js';
import { type Duration, us } from '../duration.js';
import type { Entry, Line } from './entry.js';
import type { TransferPlan } from './transfer.js';

/** The shortest default timeout. */
export const TIMEOUT_FLOOR_US = 1_000_000;
const TIMEOUT_WIRE_TIMES = 4;

/** The timers of one queue's entries. */
export class Timeouts<Plan extends TransferPlan> {
  /** The wire time of the entries that are `counted` and have not ended. */
  #wireTimeAhead = 0;

  constructor(
    private readonly clock: Clock,
    private readonly expire: (entry: Entry<Plan>, cause: string) => void,
  ) {}

  /** Starts the timeout that an entry's caller gave. */
  startOwn(entry: Entry<Plan>, timeout: Duration): void {
    entry.hasOwnTimeout = true;
    this.#start(entry, timeout, deadline);
  }

  /** Starts the default timeouts of those that have reached the wire since the last call. */
  startDefaults({ head }: Line<Plan>): void {
    if (!head || head.previous.counted) return;
    let first = head.previous;
    while (first !== head && !first.previous.counted) first = first.previous;
    // Drops what rounding has left of earlier sums.
    if (first === head) this.#wireTimeAhead = 0;
    for (let entry: Entry<Plan> | undefined = first; entry; entry = entry.next) {
      entry.counted = true;
      if (entry.ended) continue;
      this.#wireTimeAhead += entry.plan.wireTime;
      if (entry.hasOwnTimeout) continue;
      this.#start(entry, us(TIMEOUT_FLOOR_US + TIMEOUT_WIRE_TIMES * this.#wireTimeAhead), watchdog);
    }
  }

  /** An entry has ended. */
  end(entry: Entry<Plan>): void {
    entry.cancelTimer?.();
    if (entry.counted) this.#wireTimeAhead -= entry.plan.wireTime;
  }

  #start(entry: Entry<Plan>, timeout: Duration, timer: typeof deadline): void {
    entry.cancelTimer = timer(this.clock, timeout, () =>
      this.expire(entry, `it did not finish in ${Math.round(timeout) / 1000} ms`),
    );
  }
}
