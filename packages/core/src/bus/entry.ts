import type { BusError } from '../errors.js';
import type { FailureStatus } from '../status.js';
import type { Transfer, TransferState } from './transfer.js';

export type FinalStatus = 'ok' | FailureStatus;

/** Tells the one who submitted an entry how it ended. */
export interface Caller {
  readonly resolve: () => void;
  readonly reject: (error: BusError) => void;
}

interface Owner<Plan> {
  complete(entry: Entry<Plan>, status: FinalStatus, cause: unknown): void;
}

/**
 * An operation as the queue holds it. There is one for every transfer, so its fields are only
 * declared: V8 inlines a constructor's assignments, but not a class's field initialisers.
 */
export class Entry<Plan> implements Transfer<Plan> {
  declare readonly plan: Plan;
  declare private readonly caller: Caller;
  declare readonly sequence: number;
  declare private readonly owner: Owner<Plan>;
  declare state: TransferState;
  declare transferred: number;
  /** Below 0 until it is known. */
  declare startedAt: number;
  declare error: BusError | undefined;
  /** Whether it is counting down to a timeout of its own, not the default one. */
  declare hasOwnTimeout: boolean;
  /** Whether the default timeouts of those behind it on the wire allow for its wire time. */
  declare counted: boolean;
  /** Whether it was submitted under a reservation. */
  declare reserved: boolean;
  /** For a reservation, the line that has the bus once this entry's turn comes. */
  declare grants: Line<Plan> | undefined;

  declare cancelTimer: (() => void) | undefined;
  declare unlistenSignal: (() => void) | undefined;
  declare abortListener: (() => void) | undefined;

  declare line: Line<Plan> | undefined;
  /** For the head of a line, this is the last entry. */
  declare previous: Entry<Plan>;
  declare next: Entry<Plan> | undefined;

  constructor(plan: Plan, caller: Caller, sequence: number, owner: Owner<Plan>) {
    this.plan = plan;
    this.caller = caller;
    this.sequence = sequence;
    this.owner = owner;
    this.state = 'pending';
    this.transferred = 0;
    this.startedAt = -1;
    this.hasOwnTimeout = this.counted = this.reserved = false;
    this.error = this.grants = this.line = this.next = undefined;
    this.cancelTimer = this.unlistenSignal = this.abortListener = undefined;
    this.previous = this;
  }

  get ended(): boolean {
    return this.state === 'done';
  }

  settle(): void {
    if (this.error) this.caller.reject(this.error);
    else this.caller.resolve();
  }

  onAbort(listener: () => void): void {
    this.abortListener = listener;
  }

  complete(status: FinalStatus, cause?: unknown): void {
    this.owner.complete(this, status, cause);
  }
}

/** A first-in, first-out list from which any entry can leave in constant time. */
export class Line<Plan> {
  head: Entry<Plan> | undefined;
  size = 0;

  push(entry: Entry<Plan>): void {
    const { head } = this;
    entry.line = this;
    if (head) {
      entry.previous = head.previous;
      head.previous = head.previous.next = entry;
    } else this.head = entry;
    this.size++;
  }

  remove(entry: Entry<Plan>): void {
    const { previous, next } = entry;
    if (entry === this.head) this.head = next;
    else previous.next = next;
    const follower = next ?? this.head;
    if (follower) follower.previous = previous;
    entry.line = entry.next = undefined;
    entry.previous = entry;
    this.size--;
  }

  toArray(): Entry<Plan>[] {
    const entries = [];
    for (let entry = this.head; entry; entry = entry.next) entries.push(entry);
    return entries;
  }
}
