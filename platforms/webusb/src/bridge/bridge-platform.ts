import { type DriverBase, type DriverRegistry, EmbvmError } from 'embvm-ts/core';
import type { GpioLine, SystemClock } from 'embvm-ts/hal';
import {
  type BoardSpec,
  type BusSpec,
  type Claim,
  type DriverEssentials,
  HardwarePlatform,
  type PinName,
} from 'embvm-ts/runtime';
import { checkDevice, chooseDevice, grantedDevices } from '../usb/choose-device.js';
import type { UsbBridgeName } from '../usb/identity.js';
import { UsbLink } from '../usb/usb-link.js';
import { BridgeI2cMaster, type I2cEncoder } from './bridge-i2c-master.js';
import { BridgeLine } from './bridge-line.js';
import type { BridgePort } from './bridge-port.js';
import { BridgeSpiMaster, restChipSelect, type SpiEncoder } from './bridge-spi-master.js';
import { type Fit, fitBoard } from './fit-board.js';
import { pinNumber, type PinOut, PINS_PER_PORT } from './pin-out.js';

/** How to make the platform of a USB bridge. */
export interface BridgePlatformOptions {
  /** The bridge. Default: the one among `getDevices` that fits the platform and `usb.serial`. */
  readonly device?: USBDevice;
  /** Lists the devices to choose from. Default: `navigator.usb.getDevices`. */
  readonly getDevices?: () => Promise<readonly USBDevice[]>;
  /** Times every deadline. Default: real time. */
  readonly clock?: SystemClock;
  /** Default: an unbounded one. */
  readonly registry?: DriverRegistry;
}

/** What sets one family of bridges apart. */
export interface BridgeFamily<Port extends BridgePort = BridgePort> {
  readonly pinOut: PinOut;
  port(link: UsbLink, index: number): Port;
  i2c(port: Port, bus: BusSpec): I2cEncoder;
  spi(port: Port): SpiEncoder;
  swd?(port: Port): BusMaker;
}

type BusMaker = (options: DriverEssentials) => DriverBase;

/**
 * What the platforms of USB bridges have in common. Timers run on the host.
 *
 * A long transfer goes in slices of 40 ms of SPI, or 250 ms of I2C. Between slices `remaining`
 * moves, pins get their turn, and a cancellation takes effect. The bridge times an SPI `delay` or
 * `bytePause` of up to 2 ms, and the host times a longer one.
 *
 * An operation ends as `timeout` 750 ms past twice the time that its commands need. It ends as
 * `error` if an endpoint stalls, if a reply has the wrong length, or if 2,048 reads bring nothing
 * that was asked for. After either, the port is reset:
 *
 * - Late replies are dropped, chip selects go inactive, and outputs get their last confirmed levels.
 * - A `hold` that was under way fails. A transfer with a `csPin` fails too, on either port.
 * - A reset that fails is tried again 30 times, 250 ms apart, and then at the next use.
 *
 * A chip that holds SDA low gets up to nine clocks, at open and before the next operation.
 */
export abstract class BridgePlatform extends HardwarePlatform {
  /** Which bridge it drives. */
  declare readonly name: UsbBridgeName;

  readonly #family: BridgeFamily;
  readonly #options: BridgePlatformOptions;
  readonly #makers = new Map<string, BusMaker>();
  #fit: Fit | undefined;
  #link: UsbLink | undefined;
  #ports: BridgePort[] = [];

  /** @internal */
  constructor(name: UsbBridgeName, family: BridgeFamily, options: BridgePlatformOptions) {
    super({ name, clock: options.clock, registry: options.registry });
    this.#family = family;
    this.#options = options;
  }

  /**
   * Refuses a board that needs more ports or other pins than the bridge has.
   *
   * @internal
   */
  override checkBoard(board: BoardSpec, claim: Claim): void {
    this.#fit = fitBoard(this.name, this.#family.pinOut, board, claim);
  }

  /**
   * Finds the bridge and opens the ports that the board uses. Another program may have the rest.
   *
   * @internal
   */
  override async initProcessor(board: BoardSpec): Promise<void> {
    const family = this.#family;
    if (!this.#fit) throw new EmbvmError(`${this.name}: call checkBoard first`);
    const { placements, pins } = this.#fit;
    const link = (this.#link = new UsbLink(this.name, await this.#find(board), this.clock));
    this.#ports = Array.from({ length: family.pinOut.ports }, (_, i) => family.port(link, i));

    for (const [number, name] of pins)
      this.#portAt(number)?.owners.set(number % PINS_PER_PORT, { name, isBus: false });
    for (const { bus, port: index, polarities } of placements) {
      const port = this.#ports[index] as BridgePort;
      for (const bit of family.pinOut.bitsOf(bus))
        port.owners.set(bit, { name: bus.name, isBus: true });
      if (bus.type === 'i2c') {
        const wire = family.i2c(port, bus);
        this.#makers.set(bus.name, (options) => new BridgeI2cMaster(options, wire));
      } else if (bus.type === 'swd' && family.swd) {
        this.#makers.set(bus.name, family.swd(port));
      } else {
        const wire = family.spi(port);
        for (const [cs, activeHigh] of polarities) restChipSelect(wire, bus.name, cs, activeHigh);
        this.#makers.set(bus.name, (options) => new BridgeSpiMaster(options, wire, polarities));
      }
    }
    const used = this.#ports.filter(({ owners }) => owners.size > 0);
    for (const port of used.length > 0 ? used : this.#ports.slice(0, 1))
      await port.exchange(() => undefined);
  }

  /**
   * Makes an I2C, SPI or SWD bus.
   *
   * @internal
   */
  createBus(bus: BusSpec, options: DriverEssentials): DriverBase | undefined {
    return this.#makers.get(bus.name)?.(options);
  }

  /**
   * One of the bridge's pins, by its number or its name.
   *
   * @internal
   */
  override createLine(pin: PinName): GpioLine | undefined {
    const { pinOut } = this.#family;
    const number = pinNumber(pinOut, pin) ?? NaN;
    const port = this.#portAt(number);
    const bit = number % PINS_PER_PORT;
    return port && new BridgeLine(port, bit, pinOut.names[number] ?? '', pinOut);
  }

  /**
   * Lets go of the pins and closes the device. It resolves even if the bridge is silent or gone.
   *
   * @internal
   */
  override async shutdown(): Promise<void> {
    await Promise.all(this.#ports.map((port) => port.close()));
    await this.#link?.close();
  }

  #portAt(pin: number): BridgePort | undefined {
    return this.#ports[Math.floor(pin / PINS_PER_PORT)];
  }

  async #find({ usb }: BoardSpec): Promise<USBDevice> {
    const { name } = this;
    const { device, getDevices = () => grantedDevices(name) } = this.#options;
    if (device !== undefined) return checkDevice(name, device);
    return chooseDevice(name, await getDevices(), usb.serial);
  }
}
