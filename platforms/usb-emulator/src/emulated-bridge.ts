/// <reference types="w3c-web-usb" preserve="true" />
import type { Duration } from 'embvm-ts/core';
import type { Simulation } from 'embvm-ts/internal/sim';
import type { Observable } from 'rxjs';
import type { UsbBridgeName } from './bridge-name.js';
import type { BridgeStats } from './usb/bridge-stats.js';

/** How an emulated bridge is attached to its host. */
export interface BridgeOptions {
  /** Default: 250 us with 512-byte packets, and 1 ms at full speed. */
  readonly turnaround?: Duration;
  /** For an FTDI part: 512 at high speed, the default, or 64 as behind a full-speed hub. */
  readonly packetSize?: 64 | 512;
  /** Default: the board's `usb.serial`, else `EMULATED`, or none on a CH341A. */
  readonly serialNumber?: string;
}

/**
 * What goes quiet.
 *
 * - `replies`: commands run, but nothing comes back. The replies arrive late, when the silence ends.
 * - `engine`: commands do not run. An FTDI part still sends its status bytes.
 * - `everything`: no transfer of any kind completes.
 */
export type Silence = 'replies' | 'engine' | 'everything';

/**
 * A USB bridge, emulated down to its pins, in front of a simulation's chips. A pin that nothing
 * drives reads high, except the FT232H's AC7, which has a pull-down.
 *
 * These mistakes of a driver are reported in `simulation.diagnostics`:
 *
 * - An opcode that the part lacks. FTDI answers `FA`, and runs the arguments as opcodes.
 * - SPI in a mode that the chip does not take. Bits are one place out.
 * - A write opcode that does not suit the clock's idle level. It makes an extra pulse.
 * - A chip select that moves in mid-byte. The partial byte is lost.
 * - SDA driven high while a chip pulls it low. The ACK or the bit is missed.
 * - I2C without three-phase clocking. It still works.
 *
 * These show only by their effects:
 *
 * - After a missing ACK clock, every bit is one place out.
 * - After an I2C read that ends without a NACK, the chip may hold SDA low until it is clocked free.
 * - Clock stretching gives wrong data without adaptive clocking, and on a CH341A.
 * - Adaptive clocking without the wire to AD7 hangs the engine until it is reset.
 * - A long duplex write with no read pending fills the FIFOs, and never completes.
 * - An IN transfer that is shorter than the packet that comes ends as `babble`.
 * - The unused bits of a partial read or an ACK report are junk.
 * - A control transfer while an interface changes state is an `InvalidStateError`, as in Chromium.
 */
export interface EmulatedBridge extends USBDevice {
  /** Which bridge it is. */
  readonly name: UsbBridgeName;
  /** The chips behind it, and its clock. */
  readonly simulation: Simulation;
  /** The least that a transfer takes: half on its way to the bridge, and half on its way back. */
  turnaround: Duration;
  /** The counts so far, as a snapshot. */
  readonly stats: BridgeStats;
  /** The first thousand opcodes that it did not know, but for 0xaa and 0xab, with which hosts synchronise. */
  readonly badOpcodes: readonly number[];
  /** False once it has been unplugged. */
  readonly connected: boolean;
  /** Emits when it is unplugged, as `navigator.usb` would fire `disconnect`. */
  readonly unplugged$: Observable<void>;

  /** Sets the counts to zero. */
  resetStats(): void;
  /** Halts the bulk endpoint of a port, counted from 0, until the host clears it. Default: IN, of port 0. */
  stall(direction?: USBDirection, port?: number): void;
  /** Stops answering, until the function returned is called. Default: `replies`. */
  silence(what?: Silence): () => void;
  /**
   * Pulls it out, as `faults.inject('unplug')` does. Pending transfers reject with `NotFoundError`,
   * or as they can on Linux, `NetworkError`.
   */
  unplug(errorName?: 'NotFoundError' | 'NetworkError'): void;
  /** Unplugs it if need be, and plugs it into the same chips again. As in WebUSB, that is a new device. */
  replug(): EmulatedBridge;
  /** Rejects one pending transfer with `AbortError`, as an operating system can and WebUSB cannot. */
  cancel(transfer: Promise<unknown>): void;
}
