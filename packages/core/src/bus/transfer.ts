import type { Duration } from '../duration.js';
import type { BusError } from '../errors.js';
import type { FailureStatus, Status } from '../status.js';

/** What every operation takes. */
export interface TransferOptions {
  /** Aborting it ends the operation as `cancelled`, whether it is waiting or on the wire. */
  readonly signal?: AbortSignal;
  /**
   * How long the operation may take from now, waiting included. Without it, the operation gets one
   * second plus four times its wire time, counted from when it reaches the wire. It also gives up
   * after waiting one second behind a bus that does nothing.
   *
   * A busy event loop does not cause a timeout: a reply that has come is delivered first, and one
   * long computation uses up at most an eighth of the default time.
   */
  readonly timeout?: Duration;
}

/** Hears how an operation ended. `error` is present unless `status` is `ok`. */
export type TransferCallback<Op> = (op: Op, status: Status, error?: BusError) => void;

/** How far an operation has come. */
export type TransferState = 'pending' | 'inProgress' | 'done';

/** An operation under way, for the one who asked for it. */
export interface TransferHandle {
  /** How far it has come. */
  readonly state: TransferState;
  /** Bytes still to go. A platform that cannot see inside a transfer reports all or none. */
  readonly remaining: number;
  /** Resolves when it succeeds, and rejects with a {@link BusError} when it does not. */
  readonly done: Promise<void>;
  /** Ends it as `cancelled`, part-way if need be. Returns false if it had already ended. */
  cancel(): boolean;
}

/** The least that a bus's plan says: a plan is an operation, checked and laid out for the wire. */
export interface TransferPlan {
  /** The clock rate, which the platform is known to have. */
  readonly hz: number;
  /** The number of data bytes. */
  readonly length: number;
  /** How long it keeps the wire, at best. */
  readonly wireTime: Duration;
}

/** One operation, for the platform that puts it on the wire. */
export interface Transfer<Plan> {
  /** What to do. */
  readonly plan: Plan;
  /**
   * Whether it has ended. Look after every `await`: if it timed out or was cancelled meanwhile, its
   * buffers are the caller's again and must be left alone.
   */
  readonly ended: boolean;
  /** Data bytes done so far. Keep it current where you can; success sets it to the whole length. */
  transferred: number;
  /** The clock's time when it reached the wire. Correct it if you know better, for `traffic$`. */
  startedAt: number;
  /** Sets the function to call if it times out or is cancelled, just before its caller hears. */
  onAbort(listener: () => void): void;
  /** Ends it. A `cause` that is a string or an error explains a failure. Only the first call counts. */
  complete(status: 'ok' | FailureStatus, cause?: unknown): void;
}

/**
 * The operations that wait for the wire, oldest first. Iterating takes them: `[...waiting]` takes
 * all as a batch, and a `for` loop takes one at a time, along with any that arrive meanwhile.
 */
export interface Waiting<Plan> extends Iterable<Transfer<Plan>> {
  /** The plan of the next operation, without taking it. */
  peek(): Plan | undefined;
  /** Takes the next operation. */
  take(): Transfer<Plan> | undefined;
  /**
   * The operations that `take` would give, up to the first that is not `wanted`. They go on waiting,
   * so a platform that gets them ready must hear of their end through `onAbort`.
   *
   * @internal
   */
  upcoming?(wanted: (plan: Plan) => boolean): Transfer<Plan>[];
}
