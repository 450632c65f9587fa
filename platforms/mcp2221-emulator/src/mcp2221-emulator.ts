import { ms } from 'embvm-ts/core';
import type { Simulation } from 'embvm-ts/internal/sim';
import type { Subscription } from 'rxjs';
import { Firmware } from './firmware.js';

const REPORT_SIZE = 64;
/** A report takes one USB frame each way. */
const FRAME = /* @__PURE__ */ ms(1);

/**
 * An MCP2221 in front of a simulation's chips, in the shape of WebHID's `HIDDevice`. It fires
 * `inputreport` for each reply, and `disconnect` when it is unplugged or reset.
 *
 * It reports what harms a real chip in the simulation's `diagnostics`: a cancel before the first
 * transfer, a cancel in the middle of a read, and a DAC change that crashes it. It has no UART,
 * flash writes, clock output or interrupt flag.
 *
 * @example
 * ```ts
 * const simulation = await Simulation.create(await loadBoard('board.json'));
 * const device = new Mcp2221Emulator(simulation);
 * ```
 */
export class Mcp2221Emulator extends EventTarget {
  /** Microchip's. */
  readonly vendorId: number = 0x04d8;
  /** The MCP2221's and the MCP2221A's. */
  readonly productId: number = 0x00dd;
  /** As from the factory. */
  readonly productName: string = 'MCP2221 USB-I2C/UART Combo';

  readonly #simulation: Simulation;
  readonly #firmware: Firmware;
  readonly #faults: Subscription;
  readonly #silences = new Set<object>();
  /** Replies that wait for a silence to end. */
  readonly #held: Uint8Array[] = [];
  #opened = false;
  #connected = true;

  /** Plugs it into the board's first I2C bus, and into the pins that the board names. */
  constructor(simulation: Simulation) {
    super();
    this.#simulation = simulation;
    this.#firmware = new Firmware(simulation);
    this.#faults = simulation.faults.adapterUnplugged$.subscribe(() => this.unplug());
  }

  /** Whether it is open. */
  get opened(): boolean {
    return this.#opened;
  }

  /** False once it has been unplugged or reset. Make another to plug it in again. */
  get connected(): boolean {
    return this.#connected;
  }

  /** Opens it. */
  open(): Promise<void> {
    if (this.#opened) return refuse('The device is already open.', 'InvalidStateError');
    if (!this.#connected) return refuse('Failed to open the device.', 'NotAllowedError');
    this.#opened = true;
    return Promise.resolve();
  }

  /** Closes it. The chip stays as it is. */
  close(): Promise<void> {
    this.#opened = false;
    return Promise.resolve();
  }

  /** Sends a command, with a `reportId` of 0. A short one is padded with zeros. */
  sendReport(reportId: number, data: ArrayBuffer | ArrayBufferView): Promise<void> {
    if (!this.#opened) return refuse('The device must be opened first.', 'InvalidStateError');
    if (!this.#connected || reportId !== 0 || data.byteLength > REPORT_SIZE)
      return refuse('Failed to write the report.', 'NotAllowedError');
    const request = new Uint8Array(REPORT_SIZE);
    request.set(
      ArrayBuffer.isView(data)
        ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
        : new Uint8Array(data),
    );
    this.#simulation.clock.after(FRAME, () => this.#serve(request));
    return Promise.resolve();
  }

  /** Holds the replies back, until the function returned is called. Commands still run. */
  silence(): () => void {
    const silence = {};
    this.#silences.add(silence);
    return () => {
      this.#silences.delete(silence);
      this.#deliver();
    };
  }

  /** Pulls it out. */
  unplug(): void {
    if (!this.#connected) return;
    this.#connected = false;
    this.#faults.unsubscribe();
    this.#firmware.powerOff();
    this.dispatchEvent(new Event('disconnect'));
  }

  #serve(request: Uint8Array): void {
    if (!this.#connected) return;
    const reply = this.#firmware.serve(request);
    if (!reply) return this.unplug();
    this.#held.push(reply);
    this.#deliver();
  }

  #deliver(): void {
    if (this.#held.length === 0 || this.#silences.size > 0) return;
    const replies = this.#held.splice(0);
    this.#simulation.clock.after(FRAME, () => {
      for (const { buffer } of replies) {
        const report = { device: this, reportId: 0, data: new DataView(buffer) };
        if (this.#opened && this.#connected)
          this.dispatchEvent(Object.assign(new Event('inputreport'), report));
      }
    });
  }
}

function refuse(message: string, name: string): Promise<never> {
  return Promise.reject(new DOMException(message, name));
}
