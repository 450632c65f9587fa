import { checkCapacity } from './capacity.js';
import { CapacityError, type ErrorHandler, printError } from './errors.js';
import { nextTurn, soon } from './next-turn.js';

/** A piece of work. A promise that it returns is not waited for, but its rejection is reported. */
export type Job = () => unknown;

/** Runs jobs later, in the order given. Drivers deliver their callbacks through one. */
export type Dispatcher = (job: Job) => void;

/** How to make a {@link DispatchQueue}. */
export interface DispatchQueueOptions {
  /** What error messages call it. */
  readonly name?: string;
  /** The most jobs that may wait. Default: no limit. */
  readonly capacity?: number;
  /** Hears of jobs that throw. Default: `console.error`. */
  readonly onError?: ErrorHandler;
}

// A round runs the jobs that were waiting when it began. Rounds follow each other as microtasks,
// which is fast and takes no virtual time, but would shut out timers and I/O if it never ended.
const ROUNDS_BEFORE_WATCHING = 32;
const ROUNDS_PER_TURN = 1024;
const MOST_SLOTS_KEPT = 4096;

/**
 * Runs jobs one at a time, in order, and never inside `dispatch`. After 1,024 rounds of jobs that
 * post more jobs, it lets timers and I/O have a turn, so that virtual time can move.
 */
export class DispatchQueue {
  /** What error messages call it. */
  readonly name: string;
  /** The most jobs that may wait; `Infinity` when unbounded. */
  readonly capacity: number;

  readonly #onError: ErrorHandler;
  /** Those from `#first` to `#end` wait. The array is reused, since growing it costs more than the jobs. */
  #jobs: (Job | undefined)[] = [];
  #first = 0;
  #end = 0;
  #scheduled = false;
  #rounds = 0;
  #drainWaiters: (() => void)[] = [];

  constructor(options: DispatchQueueOptions = {}) {
    this.name = options.name ?? 'dispatch queue';
    this.capacity = checkCapacity(options.capacity ?? Infinity);
    this.#onError = options.onError ?? printError;
  }

  /** The number of jobs that have not begun. */
  get size(): number {
    return this.#end - this.#first;
  }

  /**
   * Adds a job.
   *
   * @throws {@link CapacityError} when the queue is full.
   */
  dispatch(job: Job): void {
    if (this.size >= this.capacity) {
      throw new CapacityError(`${this.name} is full (${this.capacity} jobs); await drain() first`);
    }
    this.#add(job);
  }

  /**
   * The {@link Dispatcher} to hand to drivers. It is let past the capacity, because a completion
   * must never be lost, and a driver's own queue already bounds how many there can be.
   */
  readonly boundDispatch: Dispatcher = (job) => this.#add(job);

  /** Resolves once no job is waiting, including those that the jobs themselves add. */
  drain(): Promise<void> {
    if (!this.#scheduled) return Promise.resolve();
    return new Promise((resolve) => this.#drainWaiters.push(resolve));
  }

  #add(job: Job): void {
    if (typeof job !== 'function') throw new TypeError(`${this.name}: a job must be a function`);
    this.#jobs[this.#end++] = job;
    if (!this.#scheduled) this.#scheduleRound();
  }

  #scheduleRound(): void {
    this.#scheduled = true;
    if (++this.#rounds === ROUNDS_BEFORE_WATCHING) nextTurn(() => (this.#rounds = 0));
    if (this.#rounds < ROUNDS_PER_TURN) soon(this.#runRound);
    else nextTurn(this.#runRound);
  }

  readonly #runRound = (): void => {
    const jobs = this.#jobs;
    const count = this.#end;
    for (let i = 0; i < count; i++) {
      const job = jobs[i] as Job;
      jobs[i] = undefined;
      this.#first = i + 1;
      runJob(job, this.#onError);
    }
    if (this.#end > count || jobs.length > MOST_SLOTS_KEPT)
      this.#jobs = jobs.slice(count, this.#end);
    this.#first = 0;
    this.#end -= count;
    if (this.#end > 0) return this.#scheduleRound();
    this.#scheduled = false;
    if (this.#drainWaiters.length > 0)
      for (const resolve of this.#drainWaiters.splice(0)) resolve();
  };
}

/**
 * Runs a user's callback now. What it throws, or rejects with, goes to `onError`.
 *
 * @internal
 */
export function runJob(job: Job, onError: ErrorHandler = printError): void {
  try {
    const result = job();
    if (result !== undefined && result instanceof Promise)
      result.catch((error: unknown) => report(error, onError));
  } catch (error) {
    report(error, onError);
  }
}

function report(error: unknown, onError: ErrorHandler): void {
  try {
    onError(error);
  } catch (handlerError) {
    printError(handlerError);
  }
}
