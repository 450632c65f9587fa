import {
  type BusCapabilities,
  type BusOptions,
  CommBus,
  DriverType,
  type FailureStatus,
  type Transfer,
  type TransferOptions,
  type Waiting,
} from 'embvm-ts/core';
import { type Observable, Subject } from 'rxjs';
import { type SwdTraffic, traceTime } from '../traffic.js';
import {
  ABORT,
  checkWord,
  CONTROL,
  DP,
  NOISE,
  readStep,
  selectStep,
  writeStep,
} from './debug-port.js';
import type { SwdBatch, SwdOutcome } from './swd-batch.js';
import {
  planSwd,
  type SwdFailure as Failure,
  type SwdOp,
  type SwdPlan,
  type SwdStep,
} from './swd-plan.js';
import { impliedPackets } from './swd-traffic.js';

const FAILURES: Record<Exclude<SwdOutcome['result'], 'ok'>, Failure> = {
  none: ['addrNack', 'check its power and ground, and that SWDIO and SWCLK are not swapped'],
  // Targets pull SWCLK down, so this is how swapped wires usually show.
  low: ['busFault', 'SWDIO stays low; check that SWDIO and SWCLK are not swapped, and the power'],
  garbled: ['busFault', `the target's answer was garbled; ${NOISE}`],
  parity: ['busFault', `a word was read with the wrong parity; ${NOISE}`],
  wait: ['timeout', 'the target kept answering WAIT; reset it'],
  fault: ['dataNack', 'it answered FAULT'],
};
const GARBLED_WRITE: Failure = ['busFault', `a word reached the target garbled; ${NOISE}`];
const NO_POWER: Failure = ['error', "the target's debug logic does not power up; reset it"];
const POWER_UP_POLLS = 100;

/** The steps in batches, each of which ends before a step that waits. */
function batchesOf(steps: readonly SwdStep[]): SwdStep[][] {
  const batches: SwdStep[][] = [];
  for (const step of steps) {
    if (step.waits || batches.length === 0) batches.push([]);
    batches.at(-1)?.push(step);
  }
  return batches;
}

/**
 * An access to a register of any port. The first port is selected again afterwards: if the next
 * SELECT were lost, an address meant for it could be a command to erase, to a maker's own port.
 */
function onPort(ap: number, register: number, access: SwdStep): SwdStep[] {
  return [selectStep(ap, register), access, ...(ap === 0 ? [] : [selectStep(0, 0)])];
}

/**
 * A Serial Wire Debug controller. A platform implements {@link onBatch}.
 *
 * It connects before its first operation, and again after any that lost the target. An operation
 * fails as `addrNack` if no target answers, `dataNack` on a FAULT (which is then cleared),
 * `busFault` on wrong parity, and `timeout` if the target never stops answering WAIT.
 */
export abstract class SwdMaster extends CommBus<SwdOp, SwdPlan> {
  readonly #traffic = new Subject<SwdTraffic>();
  /** Each batch of packets as it ends. It costs nothing while nobody listens. */
  readonly traffic$: Observable<SwdTraffic> = this.#traffic.asObservable();
  #link: 'lost' | 'stalled' | 'connected' = 'lost';

  /** `hz` defaults to 1 MHz. */
  constructor(options: BusOptions & { readonly capabilities: BusCapabilities }) {
    const hz = options.hz ?? Math.max(1_000_000, options.capabilities.minHz);
    super({ ...options, hz, type: DriverType.SWD });
  }

  /** Connects afresh, and returns the debug port's identity, DPIDR. The target keeps running. */
  async connect(options?: TransferOptions): Promise<number> {
    const id = readStep('dp', DP.id);
    await this.request({ ...options, steps: [id], reconnect: true });
    return id.data[0] as number;
  }

  /** Reads a register, from 0 to 0xfc, of an access port. */
  async readAp(ap: number, register: number, options?: TransferOptions): Promise<number> {
    const read = readStep('ap', register & 0xc);
    await this.request({ ...options, steps: onPort(ap, register, read) });
    return read.data[0] as number;
  }

  /** Writes a register, from 0 to 0xfc, of an access port. */
  async writeAp(
    ap: number,
    register: number,
    value: number,
    options?: TransferOptions,
  ): Promise<void> {
    const steps = onPort(ap, register, writeStep('ap', register & 0xc, checkWord(value)));
    await this.request({ ...options, steps });
  }

  /**
   * Puts a batch on the wire. Calls do not overlap. Stop early if `transfer` has ended, but leave
   * completing it to this class.
   */
  protected abstract onBatch(batch: SwdBatch, transfer: Transfer<SwdPlan>): Promise<SwdOutcome>;

  /** @internal */
  protected plan(op: SwdOp, hz: number): SwdPlan {
    return planSwd(op, hz);
  }

  /** @internal */
  protected async onTransfer(waiting: Waiting<SwdPlan>): Promise<void> {
    const transfer = waiting.take();
    if (!transfer) return;
    const connected = this.#link === 'connected' && !transfer.plan.reconnect;
    const stalled = this.#link === 'stalled';
    // Until it is known to have ended well, whatever throws or cuts it short.
    this.#link = 'lost';
    let failure = connected ? undefined : await this.#connect(transfer, stalled);
    if (!failure && !transfer.ended) failure = await this.#access(transfer);
    if (failure === FAILURES.wait) this.#link = 'stalled';
    if (failure) transfer.complete(...failure);
    else transfer.complete('ok');
  }

  /** @internal */
  protected override describe(_plan: SwdPlan, status: FailureStatus): { problem?: string } {
    if (status === 'addrNack') return { problem: 'no target answered' };
    return status === 'dataNack' ? { problem: 'the target refused an access' } : {};
  }

  /** @internal */
  protected override async beforeStop(): Promise<void> {
    await super.beforeStop();
    this.#link = 'lost';
  }

  async #connect(transfer: Transfer<SwdPlan>, stalled: boolean): Promise<Failure | undefined> {
    const status = readStep('dp', DP.control);
    const opening = [
      readStep('dp', DP.id),
      writeStep('dp', DP.abort, ABORT.errors | (stalled ? ABORT.access : 0)),
      writeStep('dp', DP.select, 0),
      writeStep('dp', DP.control, CONTROL.powerUp),
    ];
    for (let poll = 0; poll < POWER_UP_POLLS && !transfer.ended; poll++) {
      const first = poll === 0;
      const { result } = await this.#run(transfer, first ? [...opening, status] : [status], first);
      // No memory has been touched, so only a garbled word can have caused a FAULT.
      if (result !== 'ok') return result === 'fault' ? GARBLED_WRITE : FAILURES[result];
      if ((~(status.data[0] as number) & CONTROL.poweredUp) === 0) return undefined;
    }
    return NO_POWER;
  }

  async #access(transfer: Transfer<SwdPlan>): Promise<Failure | undefined> {
    const { steps } = transfer.plan;
    // Copies, since the caller has its buffers back as soon as it cancels.
    const own = steps.map((step) => ({ ...step, data: step.data.slice() }));
    // A target that leaves during the last word gives ones, whose parity is right half of the time.
    const proof = steps.at(-1)?.dir === 'read' ? [readStep('dp', DP.id)] : [];
    for (const batch of batchesOf([...own, ...proof])) {
      const { result, done } = await this.#run(transfer, batch);
      if (transfer.ended) return undefined;
      transfer.transferred += 4 * done;
      if (result === 'fault') return this.#clearFault(transfer);
      if (result !== 'ok') return FAILURES[result];
      for (const { check, data } of batch) {
        const failure = check?.(data[0] as number);
        if (failure) return failure;
      }
    }
    own.forEach(({ dir, data }, i) => dir === 'read' && steps[i]?.data.set(data));
    this.#link = 'connected';
    return undefined;
  }

  async #clearFault(transfer: Transfer<SwdPlan>): Promise<Failure> {
    const status = readStep('dp', DP.control);
    const { result } = await this.#run(transfer, [status, writeStep('dp', DP.abort, ABORT.errors)]);
    if (result !== 'ok') return result === 'fault' ? GARBLED_WRITE : FAILURES[result];
    const flags = status.data[0] as number;
    if (!transfer.ended && (~flags & CONTROL.poweredUp) === 0) this.#link = 'connected';
    return flags & CONTROL.writeDataError ? GARBLED_WRITE : FAILURES.fault;
  }

  async #run(transfer: Transfer<SwdPlan>, steps: SwdStep[], reset = false): Promise<SwdOutcome> {
    const { hz } = transfer.plan;
    const batch = { reset, steps, hz, observed: this.#traffic.observed };
    if (!batch.observed) return this.onBatch(batch, transfer);
    const t = traceTime(this.clock.now());
    const outcome = await this.onBatch(batch, transfer);
    this.#traffic.next({
      t,
      end: traceTime(this.clock.now()),
      bus: this.name,
      type: 'swd',
      hz,
      ...(reset && { reset: 'switch' }),
      packets: outcome.packets ?? impliedPackets(batch, outcome),
      ...(transfer.ended && { status: 'cancelled' }),
    });
    return outcome;
  }
}
