import {
  BusError,
  type BusReservation,
  type DriverOptions,
  EmbvmError,
  type FailureStatus,
  hex,
  seconds,
  type Transfer,
  type TransferOptions,
  us,
  type Waiting,
} from 'embvm-ts/core';
import { ChannelSwitch, isNack, type Send } from './channel-switch.js';
import { I2cMaster } from './i2c-master.js';
import type { I2cOp, I2cPlan } from './i2c-plan.js';

interface Hop {
  readonly through: ChannelSwitch;
  readonly channel: number;
}

type Outcome = [status: 'ok' | FailureStatus, cause?: unknown];

/** Transactions that wait together share one selection, up to this much of the wire's time. */
const SHARE_US = 20_000;
/** Added to the default timeout: a transaction also waits for those of every other channel. */
const WAIT_FOR_WIRE = seconds(60);

/**
 * One channel of an {@link I2cMultiplexer}: a bus like any other. Each transaction takes the
 * controller's bus for itself, connects the channel, runs, and disconnects the channel again.
 */
export class I2cChannel extends I2cMaster {
  /** The bus that its multiplexer is on, which may be a channel too. @internal */
  readonly parent: I2cMaster;
  /** The address of its multiplexer on that bus. @internal */
  readonly multiplexerAddress: number;
  readonly #controller: I2cMaster;
  /** From the controller down to this channel. */
  readonly #route: readonly Hop[];
  readonly #timeouts = new WeakMap<I2cPlan, TransferOptions['timeout']>();

  /** @internal */
  constructor(options: DriverOptions, hop: unknown) {
    const { bus: parent, address } = (hop as Hop).through.chip;
    const { clock, capabilities, baudrate } = parent;
    super({ ...options, clock, capabilities, hz: baudrate });
    this.parent = parent;
    this.multiplexerAddress = address;
    this.#controller = parent instanceof I2cChannel ? parent.#controller : parent;
    this.#route = [...(parent instanceof I2cChannel ? parent.#route : []), hop as Hop];
  }

  /** The clock rate in hertz, which is that of the controller's bus. */
  override get baudrate(): number {
    return this.#controller.baudrate;
  }

  /** Changes the rate of the controller's bus, and so of all its channels. */
  override setBaudrate(hz: number): Promise<number> {
    return this.#controller.setBaudrate(hz);
  }

  /** The addresses that answer on this channel, without those that answer before the multiplexer. */
  override async scan(options?: TransferOptions): Promise<number[]> {
    const connected = await super.scan(options);
    const before = await super.scan.call(this.parent, options);
    return connected.filter((address) => !before.includes(address));
  }

  /** @internal */
  protected override plan(op: I2cOp): I2cPlan {
    const direct = super.plan(op, this.baudrate);
    const plan = { ...direct, wireTime: us(direct.wireTime + WAIT_FOR_WIRE) };
    if (op.timeout !== undefined) this.#timeouts.set(plan, op.timeout);
    return plan;
  }

  /** @internal */
  protected async onTransfer(waiting: Waiting<I2cPlan>): Promise<void> {
    let transfer = waiting.take();
    if (!transfer) return;
    const wire = await this.#controller.reserveWire();
    const send: Send = (op) => wire.submit(op).done;
    const opened: ChannelSwitch[] = [];
    const outcomes = new Map<Transfer<I2cPlan>, Outcome>();
    try {
      if (transfer.ended) return;
      let share = (await this.#connect(send, transfer.plan.address, opened)) ? SHARE_US : 0;
      for (; transfer; transfer = share > 0 ? waiting.take() : undefined) {
        const outcome = await this.#run(wire, transfer);
        outcomes.set(transfer, outcome);
        share = ['ok', 'addrNack'].includes(outcome[0]) ? share : 0;
        share -= transfer.plan.wireTime - WAIT_FOR_WIRE;
      }
    } finally {
      for (const through of opened.toReversed()) await through.close(send);
      wire.release();
    }
    for (const [done, outcome] of outcomes) done.complete(...outcome);
  }

  /** Connects the route. Resolves to whether it is clear for any address, and not just this one. */
  async #connect(send: Send, address: number, opened: ChannelSwitch[]): Promise<boolean> {
    let clear = true;
    for (const [depth, { through, channel }] of this.#route.entries()) {
      for (const rival of ChannelSwitch.openOn(through.chip.bus)) {
        if (rival === through || (await rival.close(send))) continue;
        // It may just be unplugged, which is no reason to fail unless something answers in our place.
        clear = false;
        await this.#select(send, through, undefined);
        const beyond = this.#route.slice(depth + 1).map((hop) => hop.through.chip.address);
        for (const needed of [...beyond, address]) await requireSilence(send, needed, rival);
      }
      opened.push(through);
      await this.#select(send, through, channel);
    }
    for (const inner of ChannelSwitch.openOn(this)) await inner.close(send);
    return clear;
  }

  async #select(send: Send, through: ChannelSwitch, channel: number | undefined): Promise<void> {
    try {
      await through.select(send, channel);
    } catch (error) {
      if (!isNack(error)) throw error;
      // Not as a NACK, which would say that the chip on the channel is absent.
      const { name, address } = through.chip;
      const problem = `the multiplexer ${name} did not answer at ${hex(address)}`;
      throw new EmbvmError(`${problem}; check its wiring and its power`, { cause: error });
    }
  }

  async #run(wire: BusReservation<I2cOp>, transfer: Transfer<I2cPlan>): Promise<Outcome> {
    if (transfer.ended) return ['cancelled'];
    const { address, segments, strict, length } = transfer.plan;
    const timeout = this.#timeouts.get(transfer.plan);
    const handle = wire.submit({ address, segments, strict, timeout });
    transfer.onAbort(() => {
      transfer.transferred = length - handle.remaining;
      handle.cancel();
    });
    try {
      await handle.done;
      return ['ok'];
    } catch (error) {
      const { status, cause, transferred } = error as BusError;
      transfer.transferred = transferred;
      return [status, cause];
    }
  }
}

async function requireSilence(send: Send, address: number, rival: ChannelSwitch): Promise<void> {
  try {
    await send({ address });
  } catch (error) {
    if (error instanceof BusError && error.status === 'addrNack') return;
    throw error;
  }
  throw new EmbvmError(
    `the multiplexer ${rival.chip.name} cannot be disconnected, and a chip behind it answers at ${hex(address)}; check its wiring`,
  );
}
