import {
  DriverBase,
  DriverType,
  type Status,
  type Transfer,
  type TransferCallback,
  type TransferHandle,
} from 'embvm-ts/core';
import type { SpiChannel } from '../spi/spi-channel.js';
import { type DmaOp, type DmaPlan, planDma } from './dma-plan.js';
import { DmaPort } from './dma-port.js';
import { type EngineOptions, OperationQueue } from './operation-queue.js';

/** A DMA channel: a queue of transactions under the transfer contract, as on a bus. */
export interface DmaChannel {
  /** Queues a transaction without blocking. The callback comes exactly once, unless this says `busy`. */
  transfer(op: DmaOp, callback?: TransferCallback<DmaOp>): Status;
  /** The promise form. It waits for room, and rejects with a `BusError`. */
  request(op: DmaOp): Promise<void>;
  /**
   * As `request`, with a handle that shows progress and can cancel part-way. The bursts that were
   * done stay done, and one that is on an SPI wire is finished.
   */
  submit(op: DmaOp): TransferHandle;
}

/** How to make a {@link DmaController}. */
export interface DmaControllerOptions extends EngineOptions {
  /** How many channels it has. */
  readonly channels: number;
  /** How fast it moves memory, for all the channels together. */
  readonly bytesPerSecond: number;
}

/** A DMA controller, whose channels work at once and share the memory bus. A driver supplies `onTransfer`. */
export abstract class DmaController extends DriverBase {
  readonly #channels: OperationQueue<DmaOp, DmaPlan<SpiChannel | DmaPort>>[];

  constructor(options: DmaControllerOptions) {
    const { channels, bytesPerSecond } = options;
    if (!(Number.isInteger(channels) && channels > 0 && bytesPerSecond > 0))
      throw new RangeError('channels and bytesPerSecond must be above 0');
    super({ ...options, type: DriverType.DMA });
    this.#channels = Array.from({ length: channels }, (_, index) => {
      const name = `${this.name} channel ${index}`;
      return new OperationQueue(name, options, {
        plan: (op) => planDma(op, name, index, bytesPerSecond),
        run: (transfer) => this.#run(transfer),
      });
    });
  }

  /** How many channels it has, numbered from 0. */
  get channelCount(): number {
    return this.#channels.length;
  }

  /** One of its channels. */
  channel(index: number): DmaChannel {
    const channel = this.#channels[index];
    if (channel) return channel;
    throw new RangeError(
      `${this.name}: there is no channel ${index}; use 0 to ${this.channelCount - 1}`,
    );
  }

  /**
   * Carries out one transaction, and returns when it is done or has ended. Calls overlap only for
   * different channels.
   */
  protected abstract onTransfer(transfer: Transfer<DmaPlan>): Promise<void>;

  /** As `onTransfer`, when one end is an engine's port. Without it, such a transaction is `unsupported`. */
  protected onPortTransfer?(transfer: Transfer<DmaPlan<DmaPort>>): Promise<void>;

  /** A driver that overrides this calls it too. */
  protected async onStart(): Promise<void> {
    await Promise.all(this.#channels.map((channel) => channel.start()));
  }

  /** For a driver with something to close. Every transaction has ended by now. */
  protected onStop(): Promise<void> | void {}

  /** @internal */
  protected override async beforeStop(): Promise<void> {
    await Promise.all(this.#channels.map((channel) => channel.stop()));
  }

  async #run(transfer: Transfer<DmaPlan<SpiChannel | DmaPort>>): Promise<void> {
    const { source, destination } = transfer.plan;
    if (!(source instanceof DmaPort || destination instanceof DmaPort))
      return this.onTransfer(transfer as Transfer<DmaPlan>);
    if (this.onPortTransfer) return this.onPortTransfer(transfer as Transfer<DmaPlan<DmaPort>>);
    transfer.complete('unsupported', "this controller cannot reach an engine's port");
  }
}
