import { type DriverBase, type DriverRegistry, EmbvmError } from 'embvm-ts/core';
import type { AnalogInputLine, AnalogOutputLine, GpioLine, SystemClock } from 'embvm-ts/hal';
import {
  type AnalogPinOptions,
  BoardError,
  type BoardSpec,
  type BusSpec,
  type Claim,
  type DriverEssentials,
  HardwarePlatform,
  type PinName,
} from 'embvm-ts/runtime';
import { attachedDevices, chooseDevice, refusal } from './find-device.js';
import type { HidDevice } from './hid-device.js';
import { HidLink } from './hid-link.js';
import { adcLine, dacLine, DEFAULT_REFERENCE_VOLTS, gpioLine, pinIndex } from './lines.js';
import { Mcp2221I2cMaster } from './mcp2221-i2c-master.js';
import { PinBlock } from './pin-block.js';
import { Command, parseStatus } from './protocol.js';

/** How to make an {@link Mcp2221Platform}. */
export interface Mcp2221PlatformOptions {
  /** The bridge, as from `navigator.hid.requestDevice`. Default: the one that is attached. */
  readonly device?: HidDevice;
  /** Times every deadline. Default: real time. */
  readonly clock?: SystemClock;
  /** Default: an unbounded one. */
  readonly registry?: DriverRegistry;
}

function whyNoBus({ type, usb }: BusSpec): [key: string, problem: string] | undefined {
  if (type === 'spi') return ['', 'the mcp2221 has no SPI; remove it, or use an ft232h'];
  if (type === 'uart')
    return ['', 'the platform mcp2221 has no uart bus; remove it or choose another platform'];
  return usb.port === 'B' ? ['.usb.port', 'the mcp2221 has one port; remove this'] : undefined;
}

/**
 * An MCP2221 or MCP2221A: one I2C bus, and four pins with an ADC and a DAC. Timers run on the host. It
 * never writes the chip's flash.
 *
 * When an operation is cancelled or times out, a write ends with a STOP, and a read is taken to its
 * end so that no chip is left holding SDA. A transfer that another program left unfinished is ended
 * in the same way. If three cancels leave the I2C engine jammed, the operation ends as `error`.
 *
 * @example
 * ```ts
 * declare const device: import('embvm-ts/mcp2221').HidDevice; // from navigator.hid.requestDevice()
 *
 * const description = { buses: { i2c0: { type: 'i2c' } } };
 * const board = await openBoard(description, { platform: new Mcp2221Platform({ device }) });
 * ```
 */
export class Mcp2221Platform extends HardwarePlatform {
  readonly #device: HidDevice | undefined;
  #open: { readonly link: HidLink; readonly pins: PinBlock } | undefined;
  #adcVolts: number | undefined;
  #dacPin: number | undefined;

  constructor({ device, clock, registry }: Mcp2221PlatformOptions = {}) {
    if (
      device !== undefined &&
      typeof (device as Partial<HidDevice> | null)?.sendReport !== 'function'
    )
      throw refusal(
        'the device given is no HIDDevice; pass one item of what requestDevice resolves to',
      );
    super({ name: 'mcp2221', clock, registry });
    this.#device = device;
  }

  /** @internal */
  override checkBoard({ source, buses, devices }: BoardSpec, claim: Claim): void {
    for (const bus of buses) {
      const [key, problem] = whyNoBus(bus) ?? [];
      if (problem) throw new BoardError(source, `buses.${bus.name}${key ?? ''}`, problem);
      claim("the mcp2221's one I2C bus", `buses.${bus.name}`, 'put every chip on that one');
    }
    for (const { pin, path, expander } of devices.flatMap(({ pins }) => pins)) {
      if (expander) continue;
      const index = pinIndex(pin);
      if (index === undefined) {
        const problem = `the mcp2221 has no pin ${JSON.stringify(pin)}; use "GP0" to "GP3"`;
        throw new BoardError(source, path, problem);
      }
      claim(`pin GP${index} (${index} or ${index + 4})`, path, 'use another pin');
    }
  }

  /** @internal */
  override async initProcessor({ usb }: BoardSpec): Promise<void> {
    const device = this.#device ?? chooseDevice(await attachedDevices(), usb.serial);
    const link = await HidLink.open(device, this.clock);
    this.#open = { link, pins: new PinBlock(link) };
    parseStatus(await link.ask([Command.status]));
  }

  /** @internal */
  createBus(bus: BusSpec, options: DriverEssentials): DriverBase | undefined {
    return bus.type === 'i2c' ? new Mcp2221I2cMaster(options, this.#chip.link) : undefined;
  }

  /** @internal */
  override createLine(pin: PinName): GpioLine | undefined {
    const index = pinIndex(pin);
    return index === undefined ? undefined : gpioLine(this.#chip.pins, index);
  }

  /** @internal */
  override createAnalogInput(pin: PinName, options: AnalogPinOptions): AnalogInputLine {
    const { referenceVolts = DEFAULT_REFERENCE_VOLTS } = options;
    const index = pinIndex(pin) ?? 0;
    if (index < 1) throw new EmbvmError('the mcp2221 measures only on GP1, GP2 and GP3; use one');
    if ((this.#adcVolts ??= referenceVolts) !== referenceVolts)
      throw new EmbvmError(
        `the mcp2221's inputs share one reference, and another has ${this.#adcVolts} V; give all the same "referenceVolts"`,
      );
    return adcLine(this.#chip.pins, index, referenceVolts);
  }

  /** @internal */
  override createAnalogOutput(pin: PinName, options: AnalogPinOptions): AnalogOutputLine {
    const { referenceVolts = DEFAULT_REFERENCE_VOLTS } = options;
    const index = pinIndex(pin) ?? 0;
    if (index < 2) throw new EmbvmError('the mcp2221 gives a voltage only on GP2 or GP3; use one');
    if ((this.#dacPin ??= index) !== index)
      throw new EmbvmError(
        `the mcp2221 has one DAC, which GP${this.#dacPin} uses; add a DAC such as an mcp4725`,
      );
    return dacLine(this.#chip.pins, index, referenceVolts);
  }

  /** @internal */
  override async shutdown(): Promise<void> {
    await this.#open?.link.close();
  }

  get #chip(): { readonly link: HidLink; readonly pins: PinBlock } {
    if (!this.#open) throw refusal('call initProcessor first');
    return this.#open;
  }
}
