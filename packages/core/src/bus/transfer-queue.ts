import type { Clock } from '../clock.js';
import { watchdog } from '../deadline.js';
import { runJob } from '../dispatch-queue.js';
import { us } from '../duration.js';
import { BusError, type ErrorHandler } from '../errors.js';
import { soon } from '../next-turn.js';
import { onAbort } from '../on-abort.js';
import type { FailureStatus } from '../status.js';
import { type Caller, Entry, type FinalStatus, Line } from './entry.js';
import { TIMEOUT_FLOOR_US, Timeouts } from './timeouts.js';
import type { TransferOptions, TransferPlan, Waiting } from './transfer.js';

/** What the queue needs of its bus. */
export interface QueueHost<Plan> {
  readonly clock: Clock;
  readonly onError: ErrorHandler;
  run(waiting: Waiting<Plan>): Promise<void> | void;
  errorFor(entry: Entry<Plan>, status: FailureStatus, cause: unknown): BusError;
  /** An entry that reached the wire has ended. */
  leftWire(entry: Entry<Plan>, status: FinalStatus): void;
  /** Whether anyone needs to know when entries reach the wire. */
  wantsTimes(): boolean;
}

/**
 * Ordering, timeouts and cancellation for one bus. An entry waits in the main line, or in the line
 * of whoever has reserved the bus; moves to the wire line when the platform takes it; and is
 * settled exactly once.
 */
export class TransferQueue<Plan extends TransferPlan> implements Waiting<Plan> {
  readonly #host: QueueHost<Plan>;
  readonly #timeouts: Timeouts<Plan>;
  readonly #main = new Line<Plan>();
  readonly #onWire = new Line<Plan>();
  /** The line being served: the main one, or a reservation's. */
  #served = this.#main;
  #added = 0;
  #releasing = false;
  #scheduled = false;
  #platform: 'idle' | 'called' | 'awaited' = 'idle';
  #call: Promise<void> | undefined;
  #takenThisCall = 0;
  #timersScheduled = false;
  #stalled: { readonly entry: Entry<Plan>; readonly cancel: () => void } | undefined;
  #idleWaiters: (() => void)[] = [];

  constructor(host: QueueHost<Plan>) {
    this.#host = host;
    this.#timeouts = new Timeouts(host.clock, (entry, cause) =>
      this.abort(entry, 'timeout', cause),
    );
  }

  /** Operations accepted and not yet settled. */
  get size(): number {
    const reserved = this.#served === this.#main ? 0 : this.#served.size;
    return this.#main.size + this.#onWire.size + reserved;
  }

  /** Whether `line` still has the bus. */
  serves(line: Line<Plan>): boolean {
    return line === this.#served && !this.#releasing;
  }

  add(plan: Plan, options: TransferOptions, caller: Caller, line = this.#main): Entry<Plan> {
    const entry = new Entry(plan, caller, this.#added++, this);
    entry.reserved = line !== this.#main;
    line.push(entry);
    const { signal, timeout } = options;
    if (timeout !== undefined) this.#timeouts.startOwn(entry, timeout);
    if (signal) this.#listen(entry, signal);
    this.#proceed();
    return entry;
  }

  /** Queues for sole use of the bus. Once the caller hears of success, only the line returned is served. */
  reserve(plan: Plan, options: TransferOptions, caller: Caller): Line<Plan> {
    return (this.add(plan, options, caller).grants = new Line<Plan>());
  }

  /** Gives the bus back, once the operations already in `line` are over. */
  release(line: Line<Plan>): void {
    if (line !== this.#served) return;
    this.#releasing = true;
    this.#proceed();
  }

  peek(): Plan | undefined {
    return this.#offered()?.plan;
  }

  take(): Entry<Plan> | undefined {
    const entry = this.#offered();
    if (!entry) return undefined;
    this.#served.remove(entry);
    this.#onWire.push(entry);
    entry.state = 'inProgress';
    if (this.#host.wantsTimes()) entry.startedAt = this.#host.clock.now();
    this.#takenThisCall++;
    if (this.#platform === 'awaited') {
      // A microtask later, so that an entry which is completed at once pays for no timer.
      if (!this.#timersScheduled) soon(this.#startDefaultTimers);
      this.#timersScheduled = true;
      this.#watchForStall();
    }
    return entry;
  }

  upcoming(wanted: (plan: Plan) => boolean): Entry<Plan>[] {
    const entries = [];
    for (let it = this.#offered(); it && !it.grants && wanted(it.plan); it = it.next)
      entries.push(it);
    return entries;
  }

  next(): IteratorResult<Entry<Plan>, undefined> {
    const value = this.take();
    return value ? { done: false, value } : { done: true, value };
  }

  [Symbol.iterator](): this {
    return this;
  }

  /** The platform's verdict. It reaches the caller once everything ahead has ended too. */
  complete(entry: Entry<Plan>, status: FinalStatus, cause: unknown): void {
    if (entry.ended) return;
    this.#end(entry, status, cause);
    this.#settleInOrder();
    if (status !== 'ok') this.#abandonReserved(entry);
  }

  /** Ends an entry ahead of its turn. */
  abort(entry: Entry<Plan>, status: FailureStatus, cause: unknown): void {
    if (entry.ended) return;
    const listener = entry.abortListener;
    entry.abortListener = undefined;
    if (listener) runJob(listener, this.#host.onError);
    // The listener may have completed it.
    if (entry.state === 'done') return;
    this.#end(entry, status, cause);
    entry.line?.remove(entry);
    entry.settle();
    this.#settleInOrder();
    this.#abandonReserved(entry);
  }

  /** Ends every entry, oldest first, and any reservation. */
  abortAll(status: FailureStatus, cause: unknown): void {
    const lines = new Set([this.#onWire, this.#served, this.#main]);
    this.#served = this.#main;
    this.#releasing = false;
    for (const entry of [...lines].flatMap((line) => line.toArray())) {
      this.abort(entry, status, cause);
    }
  }

  /** Resolves when the platform has returned, or when it has had long enough and is given up on. */
  async platformReturned(): Promise<void> {
    if (this.#platform === 'idle') return;
    let cancel = (): void => undefined;
    await new Promise<void>((resolve) => {
      this.#idleWaiters.push(resolve);
      cancel = watchdog(this.#host.clock, us(TIMEOUT_FLOOR_US), resolve);
    });
    cancel();
    this.#call = undefined;
    this.#platform = 'idle';
  }

  #offered(): Entry<Plan> | undefined {
    const entry = this.#served.head;
    return this.#platform === 'idle' || entry?.grants ? undefined : entry;
  }

  #proceed(): void {
    if (this.#platform === 'called') return;
    if (this.#platform === 'awaited') return this.#watchForStall();
    if (this.#scheduled) return;
    // A microtask later, so that operations submitted together reach the platform together.
    this.#scheduled = true;
    soon(this.#serve);
  }

  readonly #serve = (): void => {
    this.#scheduled = false;
    while (this.#platform === 'idle') {
      const entry = this.#served.head;
      if (entry?.grants) {
        this.#main.remove(entry);
        this.#served = entry.grants;
        this.#end(entry, 'ok', undefined);
        entry.settle();
      } else if (entry) {
        this.#callPlatform();
      } else if (this.#releasing) {
        this.#releasing = false;
        this.#served = this.#main;
      } else break;
    }
    this.#watchForStall();
  };

  #callPlatform(): void {
    const first = this.#served.head;
    this.#platform = 'called';
    this.#takenThisCall = 0;
    let call;
    try {
      call = this.#host.run(this);
    } catch (error) {
      return this.#returned(first, error);
    }
    if (!call) return this.#returned(first, undefined);

    // Only now, so that a platform which finishes at once pays for no timers.
    this.#platform = 'awaited';
    this.#call = call;
    this.#startDefaultTimers();
    const resume = (error: unknown): void => {
      if (this.#call !== call) return;
      this.#returned(first, error);
      this.#serve();
    };
    call.then(() => resume(undefined), resume);
  }

  /** Fails whatever the platform left open, so that a faulty platform cannot lose a completion. */
  #returned(first: Entry<Plan> | undefined, error: unknown): void {
    // Without this, a platform that takes nothing would be offered the same entry for ever.
    if (this.#takenThisCall === 0 && first === this.#served.head) this.take();
    if (this.#onWire.head) {
      const status = error instanceof BusError ? error.status : 'error';
      const cause = error ?? 'the platform returned without completing the operation';
      for (const entry of this.#onWire.toArray()) this.complete(entry, status, cause);
    }
    this.#platform = 'idle';
    if (this.#idleWaiters.length > 0) for (const wake of this.#idleWaiters.splice(0)) wake();
  }

  #end(entry: Entry<Plan>, status: FinalStatus, cause: unknown): void {
    const wasOnWire = entry.state === 'inProgress';
    entry.state = 'done';
    this.#timeouts.end(entry);
    entry.unlistenSignal?.();
    if (status === 'ok') entry.transferred = entry.plan.length;
    else entry.error = this.#host.errorFor(entry, status, cause);
    if (!wasOnWire) return;
    // Someone began to listen while it was on the wire.
    if (entry.startedAt < 0 && this.#host.wantsTimes())
      entry.startedAt = Math.max(0, this.#host.clock.now() - entry.plan.wireTime);
    this.#host.leftWire(entry, status);
  }

  /** Operations under a reservation build on each other, so a failure cancels those behind it. */
  #abandonReserved(failed: Entry<Plan>): void {
    if (!failed.reserved || this.#served === this.#main) return;
    for (const entry of [...this.#onWire.toArray(), ...this.#served.toArray()]) {
      if (entry.sequence < failed.sequence) continue;
      entry.reserved = false;
      this.abort(entry, 'cancelled', 'an operation before it failed');
    }
  }

  #settleInOrder(): void {
    for (let entry = this.#onWire.head; entry?.ended; entry = this.#onWire.head) {
      this.#onWire.remove(entry);
      entry.settle();
    }
    if (this.#platform !== 'called') this.#watchForStall();
  }

  #listen(entry: Entry<Plan>, signal: AbortSignal): void {
    entry.unlistenSignal = onAbort(signal, () => this.abort(entry, 'cancelled', signal.reason));
  }

  readonly #startDefaultTimers = (): void => {
    this.#timersScheduled = false;
    this.#timeouts.startDefaults(this.#onWire);
  };

  /**
   * Nothing is on the wire, yet an entry cannot get there: the platform has not returned, or the
   * holder of the bus is doing something else. The oldest entry with a default timeout counts down.
   */
  #watchForStall(): void {
    let entry: Entry<Plan> | undefined;
    if (!this.#onWire.head) {
      if (this.#platform === 'awaited') entry = firstWithDefaultTimeout(this.#served);
      if (this.#served !== this.#main) entry ??= firstWithDefaultTimeout(this.#main);
    }
    if (entry === this.#stalled?.entry) return;
    this.#stalled?.cancel();
    this.#stalled = undefined;
    if (!entry) return;
    const stalled = entry;
    const expire = (): void => {
      const cause =
        this.#platform === 'idle'
          ? 'the bus is held and idle; inside hold(), use the handle that it gives you'
          : 'the platform is still busy with an earlier operation';
      this.abort(stalled, 'timeout', cause);
    };
    this.#stalled = { entry, cancel: watchdog(this.#host.clock, us(TIMEOUT_FLOOR_US), expire) };
  }
}

function firstWithDefaultTimeout<Plan>(line: Line<Plan>): Entry<Plan> | undefined {
  let entry = line.head;
  while (entry?.hasOwnTimeout) entry = entry.next;
  return entry;
}
