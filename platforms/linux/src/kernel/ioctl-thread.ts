import type { Worker } from 'node:worker_threads';
import { ERRNO } from './errno.js';
import type { Ioctl, OnResult, Trip } from './kernel.js';

export const IOCTL_PROTOTYPE = 'int ioctl(int, unsigned long, uintptr_t)';
export const MOST_CALLS = 128;

// The words that the two threads share: a header, then a slot for each call.
const TRIPS = 2; // After the 64 bits of the base address.
/** How many calls the trip has. None tells the thread to end. */
const COUNT = 3;
const FINISHED = 4;
/** 1 while the event loop wants a message about the next result. */
const LISTENING = 5;
const PHASE = 6;
const FIRST_SLOT = 7;
const [REQUEST, AT, LEAST, STATE, RESULT, SLOT_WORDS] = [0, 1, 2, 3, 4, 5];
const [BOOTING, LOADING, SETTLED] = [0, 1, 2];
const [WAITING, STARTED, WITHDRAWN] = [0, 1, 2];

/**
 * A program that awaits in a loop is back this soon, and waking a thread costs more than all else
 * that we do. So the thread looks out for that long before it sleeps, but ever less often in vain.
 */
const LINGER_MS = 0.1;
const MOST_TRIPS_WITHOUT_LINGERING = 255;
const LONGEST_LOAD_MS = 5000;

// Text, since a bundler would not bring a file along.
const SOURCE = `
const { parentPort, workerData: { koffiPath, fd, memory } } = require('node:worker_threads');
const words = new Int32Array(memory);
if (Atomics.compareExchange(words, ${PHASE}, ${BOOTING}, ${LOADING}) !== ${BOOTING}) process.exit();
let koffi, ioctl;
try {
  koffi = require(koffiPath);
  ioctl = koffi.load(null).func('${IOCTL_PROTOTYPE}');
} finally {
  Atomics.store(words, ${PHASE}, ${SETTLED});
  Atomics.notify(words, ${PHASE});
}
const base = new BigUint64Array(memory, 0, 1);
const hasOwnCore = require('node:os').availableParallelism() > 1;
let [pause, pauseLeft] = [0, 0];

function awaitTrip(done) {
  const idle = () => Atomics.load(words, ${TRIPS}) === done;
  if (hasOwnCore && pauseLeft-- === 0) {
    const until = performance.now() + ${LINGER_MS};
    while (idle() && performance.now() < until);
    pause = pauseLeft = idle() ? Math.min(2 * pause + 1, ${MOST_TRIPS_WITHOUT_LINGERING}) : pause >> 1;
  }
  while (idle()) Atomics.wait(words, ${TRIPS}, done);
}

function makeCalls(address, count) {
  for (let i = 0, failed = false; i < count && !failed; i++) {
    const slot = ${FIRST_SLOT} + i * ${SLOT_WORDS};
    let result = words[slot + ${LEAST}];
    if (Atomics.compareExchange(words, slot + ${STATE}, ${WAITING}, ${STARTED}) === ${WAITING})
      result = ioctl(fd, words[slot + ${REQUEST}] >>> 0, address + BigInt(words[slot + ${AT}]));
    words[slot + ${RESULT}] = result < 0 ? -koffi.errno() : result;
    failed = result < words[slot + ${LEAST}];
    Atomics.store(words, ${FINISHED}, i + 1);
    if (Atomics.exchange(words, ${LISTENING}, 0) === 1) parentPort.postMessage(0);
  }
}

parentPort.postMessage(0);
for (let done = 0; ; done = (done + 1) | 0) {
  awaitTrip(done);
  if (words[${COUNT}] === 0) break;
  makeCalls(base[0], words[${COUNT}]);
}`;

interface UnderWay {
  readonly calls: readonly Ioctl[];
  readonly onResult: OnResult;
  readonly resolve: () => void;
  reported: number;
}

/**
 * A thread that makes one file's ioctls back to back. Node's own pool can run only one C function
 * on each trip. Results are reported as they come, so a call that hangs holds up none before it.
 *
 * Without a free second core, most of a lone call's time goes in waking the thread and being woken.
 * Node's pool costs as much or more there, and so does `Atomics.waitAsync` in place of a message.
 */
export class IoctlThread {
  /** False while it starts, and for good if it cannot run. */
  ready = false;
  readonly #memory = new SharedArrayBuffer(4 * (FIRST_SLOT + MOST_CALLS * SLOT_WORDS));
  readonly #words = new Int32Array(this.#memory);
  readonly #base = new BigUint64Array(this.#memory, 0, 1);
  #worker: Worker | undefined;
  #trip: UnderWay | undefined;
  #closed = false;

  constructor(fd: number) {
    try {
      const { Worker } = process.getBuiltinModule('node:worker_threads');
      const { createRequire } = process.getBuiltinModule('node:module');
      // A CommonJS bundle has no import.meta.
      const here = (import.meta.url as string | undefined) ?? process.argv[1] ?? '';
      const koffiPath = createRequire(here).resolve('koffi');
      const workerData = { koffiPath, fd, memory: this.#memory };
      this.#worker = new Worker(SOURCE, { eval: true, execArgv: [], workerData })
        .once('message', () => {
          this.ready = true;
          process.off('exit', this.#finishLoading);
        })
        .on('message', () => this.#report())
        .on('error', () => undefined)
        .on('exit', () => this.#exited());
      this.#worker.unref();
      process.on('exit', this.#finishLoading);
    } catch {
      // Where threads are forbidden, the pool goes on making the calls.
    }
  }

  /** See `DeviceFile.ioctls`. */
  run(base: bigint, calls: readonly Ioctl[], onResult: OnResult): Trip {
    const words = this.#words;
    let slot = FIRST_SLOT;
    for (const { request, at, least } of calls) {
      words[slot + REQUEST] = request;
      words[slot + AT] = at;
      words[slot + LEAST] = least;
      words[slot + STATE] = WAITING;
      slot += SLOT_WORDS;
    }
    this.#base[0] = base;
    words[FINISHED] = 0;
    Atomics.store(words, LISTENING, 1);
    this.#send(calls.length);
    this.#worker?.ref();
    return {
      done: new Promise((resolve) => (this.#trip = { calls, onResult, resolve, reported: 0 })),
      withdraw: (index) => {
        if (this.#trip?.calls !== calls) return true;
        const state = FIRST_SLOT + index * SLOT_WORDS + STATE;
        return Atomics.compareExchange(words, state, WAITING, WITHDRAWN) !== STARTED;
      },
    };
  }

  /** Does not wait: an ioctl that hangs cannot be stopped, and the thread ends after it. */
  close(): void {
    this.#closed = true;
    if (!this.#trip) this.#send(0);
  }

  /** Node stops its threads as it exits, and koffi aborts the process if that meets it loading. */
  readonly #finishLoading = (): void => {
    Atomics.compareExchange(this.#words, PHASE, BOOTING, SETTLED);
    Atomics.wait(this.#words, PHASE, LOADING, LONGEST_LOAD_MS);
  };

  #send(count: number): void {
    this.#words[COUNT] = count;
    Atomics.add(this.#words, TRIPS, 1);
    Atomics.notify(this.#words, TRIPS);
  }

  #report(): void {
    const words = this.#words;
    for (let trip; (trip = this.#trip);) {
      if (Atomics.load(words, FINISHED) === trip.reported) {
        Atomics.store(words, LISTENING, 1);
        // A result that came just before that store brings no message.
        if (Atomics.load(words, FINISHED) === trip.reported) return;
      }
      this.#reportNext(trip, words[FIRST_SLOT + trip.reported * SLOT_WORDS + RESULT] as number);
    }
  }

  #reportNext(trip: UnderWay, result: number): void {
    const index = trip.reported++;
    if (trip.reported === trip.calls.length || result < (trip.calls[index] as Ioctl).least) {
      this.#trip = undefined;
      this.#worker?.unref();
      if (this.#closed) this.#send(0);
      trip.resolve();
    }
    trip.onResult(index, result);
  }

  #exited(): void {
    process.off('exit', this.#finishLoading);
    this.ready = false;
    this.#report();
    if (this.#trip) this.#reportNext(this.#trip, -ERRNO.EINTR);
  }
}
