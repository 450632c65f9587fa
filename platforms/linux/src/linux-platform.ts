import type { DriverBase } from 'embvm-ts/core';
import type { GpioLine, Pwm } from 'embvm-ts/hal';
import {
  BoardError,
  type BoardSpec,
  type BusSpec,
  type Claim,
  type DriverEssentials,
  HardwarePlatform,
  type HardwarePlatformOptions,
  type PinName,
  type PlatformPwmOptions,
} from 'embvm-ts/runtime';
import { chipSelectsOf, controllerOf, fixedRate, nodeOf } from './bus-nodes.js';
import { GpioChips } from './gpio/gpio-chips.js';
import { LinuxLine } from './gpio/linux-line.js';
import { LinuxI2cMaster } from './i2c/linux-i2c-master.js';
import { hostSystem } from './kernel/host-kernel.js';
import type { System } from './kernel/kernel.js';
import { setsPolarityLate, stretchesClock } from './raspberry-pi.js';
import { LinuxPwm } from './pwm/linux-pwm.js';
import { locatePwm } from './pwm/pwm-outputs.js';
import { writeSysfs } from './pwm/sysfs-pwm.js';
import { LinuxSpiMaster } from './spi/linux-spi-master.js';
import { LinuxUart } from './uart/linux-uart.js';

/**
 * The buses and pins of the Linux machine that the program runs on.
 *
 * An I2C or SPI ioctl never runs on the event loop. At first each is a trip to Node's thread pool.
 * After 256 trips, or once 16 operations wait together, the node gets a thread of its own until the
 * bus stops. Operations that wait together share a trip, but each is its own ioctl, with its own
 * result and timeout. Probes, holds, `csPin` and transfers that must be split go alone.
 *
 * A pin whose GPIO chip the device tree maps into memory is read and written on the event loop, and
 * every 256th call lets timers run. Any other pin goes through the pool. Calls keep their order.
 *
 * An I2C probe is an address alone, or a one-byte read on an adapter that cannot send that. Whether
 * a kernel driver owns an address is checked at its first use. SPI's `lsbFirst` is done in software,
 * and stopping an SPI bus puts back each node's mode.
 *
 * A failed transfer has the errno in its message, and one of these statuses:
 *
 * - `addrNack` for `ENXIO` and `EREMOTEIO`, on I2C.
 * - `busFault` for `EAGAIN`, `EBUSY` and `EPROTO`.
 * - `timeout` for `ETIMEDOUT`.
 * - `unsupported` for `EOPNOTSUPP`, `EINVAL` and `EMSGSIZE`.
 * - `disconnected` for `ENODEV` and `ESHUTDOWN`; on I2C, only once the adapter's node is gone.
 * - `error` for any other.
 */
export class LinuxPlatform extends HardwarePlatform {
  readonly #system: System;
  #board: BoardSpec | undefined;
  #claim: Claim | undefined;
  #chips: GpioChips | undefined;

  /**
   * Touches no hardware.
   *
   * @throws `EmbvmError` on a system other than Linux.
   */
  constructor(options: Omit<HardwarePlatformOptions, 'name'> = {}) {
    super({ ...options, name: 'linux' });
    this.#system = this.connect();
  }

  /** @internal */
  override checkBoard(board: BoardSpec, claim: Claim): void {
    this.#board = board;
    this.#claim = claim;
    for (const { name, type, linux } of board.buses) {
      const misplaced = (key: string, where: string): BoardError =>
        new BoardError(
          board.source,
          `buses.${name}.linux.${key}`,
          `is only for ${where}; remove it`,
        );
      if (linux.force && type !== 'i2c') throw misplaced('force', 'an I2C bus');
      if (linux.spareCs !== undefined && type !== 'spi') throw misplaced('spareCs', 'an SPI bus');
    }
  }

  /** @internal */
  async createBus(
    bus: BusSpec,
    essentials: DriverEssentials & { readonly hz?: number },
  ): Promise<DriverBase> {
    const { files, loadKernel } = this.#system;
    const { type, linux, dataBits, parity, stopBits } = bus;
    const path = await nodeOf(files, bus);
    const controller = type === 'spi' ? controllerOf(path) : path;
    this.#claim?.(controller, `buses.${bus.name}`, 'give each its own "linux": { "device": ... }');
    if (type === 'uart') return new LinuxUart({ ...essentials, path, dataBits, parity, stopBits });
    if (type === 'i2c') {
      const hz = await fixedRate(files, path, essentials.hz);
      return new LinuxI2cMaster({
        ...essentials,
        kernel: await loadKernel(),
        path,
        hz,
        force: linux.force,
        clockStretching: await stretchesClock(files, path),
      });
    }
    const lines = await chipSelectsOf(files, path, bus, this.#board?.devices ?? []);
    return new LinuxSpiMaster({
      ...essentials,
      kernel: await loadKernel(),
      controller,
      lines,
      spareCs: linux.spareCs,
      latePolarity: await setsPolarityLate(files, controller),
    });
  }

  /** @internal */
  override createLine(pin: PinName): GpioLine {
    this.#chips ??= new GpioChips(this.#system, this.#board?.linux.gpioChip);
    return new LinuxLine(this.#chips, pin, this.clock);
  }

  /** @internal */
  override async createPwm(options: PlatformPwmOptions): Promise<Pwm> {
    const { files } = this.#system;
    const outputs = [];
    for (const { pin, path } of options.pins) {
      const output = await locatePwm(files, pin);
      this.#claim?.(`${output.chip}/pwm${output.index}`, path, 'use a pin of another output');
      outputs.push(output);
    }
    const sysfs = { files, write: (path: string, text: string) => this.writeSysfs(path, text) };
    return new LinuxPwm({ ...options, sysfs, outputs, clock: this.clock });
  }

  /** @internal */
  override async shutdown(): Promise<void> {
    await this.#chips?.close();
  }

  /** @internal */
  protected connect(): System {
    return hostSystem();
  }

  /** @internal */
  protected writeSysfs(path: string, text: string): Promise<void> {
    return writeSysfs(path, text);
  }
}
