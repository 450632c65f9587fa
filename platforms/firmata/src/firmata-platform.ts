import { type DriverBase, type DriverRegistry, EmbvmError } from 'embvm-ts/core';
import type { AnalogInputLine, GpioLine, Pwm, ServoLine, SystemClock } from 'embvm-ts/hal';
import {
  type AnalogPinOptions,
  type BoardSpec,
  type BusSpec,
  type Claim,
  type DriverEssentials,
  HardwarePlatform,
  type PinName,
  type PlatformPwmOptions,
} from 'embvm-ts/runtime';
import { FirmataI2cMaster } from './firmata-i2c-master.js';
import { FirmataSpiMaster } from './firmata-spi-master.js';
import { checkBuses, checkRestarts, placePins } from './fit-board.js';
import { Link } from './link.js';
import { Pins } from './pins.js';
import { findPort } from './ports/find-port.js';
import type { FirmataPort } from './ports/firmata-port.js';
import { Command, Mode } from './protocol.js';
import { analogInput, FirmataPwm, servoLine } from './special-pins.js';
import { type Survey, survey } from './survey.js';

/** How to make a {@link FirmataPlatform}. */
export interface FirmataPlatformOptions {
  /** The line to the board. Default: the port that `firmata.port` names, or else the only one. */
  readonly port?: FirmataPort;
  /** Times every deadline. Default: real time. */
  readonly clock?: SystemClock;
  /** Default: an unbounded one. */
  readonly registry?: DriverRegistry;
}

interface Opened {
  readonly board: BoardSpec;
  readonly found: Survey;
  readonly pins: Pins;
  readonly owners: ReadonlyMap<number, string>;
}

/**
 * An Arduino that runs StandardFirmata or ConfigurableFirmata.
 *
 * The firmware never says whether an I2C write was acknowledged. So the chip's ID register, or else
 * its next byte, is read before a write, unless the chip has answered a read in the last second or
 * its entry has `refusesIdleReads`.
 *
 * Where the firmware cannot make a repeated START, a chip whose entry has `allowsStop` gets a STOP
 * and a START, and for any other chip the transaction is `unsupported`. A one-byte register of a
 * chip that has no driver can be read without the key `repeatedStart`, but on StandardFirmata 2.5.0
 * that read gets a STOP too.
 *
 * @example
 * ```ts
 * declare const chosen: Parameters<typeof webSerialPort>[0]; // from navigator.serial.requestPort()
 *
 * const port = webSerialPort(chosen);
 * const description = { buses: { i2c0: { type: 'i2c' } } };
 * const board = await openBoard(description, { platform: new FirmataPlatform({ port }) });
 * ```
 */
export class FirmataPlatform extends HardwarePlatform {
  readonly #port: FirmataPort | undefined;
  #claim: Claim = () => undefined;
  #link: Link | undefined;
  #opened: Opened | undefined;

  constructor({ port, clock, registry }: FirmataPlatformOptions = {}) {
    super({ name: 'firmata', clock, registry });
    this.#port = port;
  }

  /** The firmware's name and version, as in `StandardFirmata.ino 2.5`, once the board is open. */
  get firmware(): string | undefined {
    return this.#opened?.found.firmware;
  }

  /** @internal */
  override checkBoard(board: BoardSpec, claim: Claim): void {
    checkBuses(board, (this.#claim = claim));
  }

  /**
   * Opens the port, and asks the firmware what the board has. Only then can the pins be checked.
   *
   * @internal
   */
  override async initProcessor(board: BoardSpec): Promise<void> {
    const port = this.#port ?? (await findPort(board.firmata?.port));
    const link = (this.#link = new Link(port, this.clock));
    await link.open(board.firmata?.baud);
    const found = await survey(link);
    const pins = new Pins(link, found.pins);
    checkRestarts(board, found);
    const owners = placePins(board, found, pins, this.#claim);
    // A board that opening did not reset may still be reporting for another program.
    await link.exchange([Command.Reset]);
    // The firmware starts with its pins as low outputs, which fight whatever drives them.
    for (const [pin, path] of owners)
      if (path.startsWith('devices.') && found.pins[pin]?.modes.has(Mode.Input))
        await pins.float(pin);
    this.#opened = { board, found, pins, owners };
  }

  /** @internal */
  createBus(bus: BusSpec, options: DriverEssentials): DriverBase {
    const { board, found, pins, owners } = this.#state;
    const devices = board.devices.filter((device) => device.bus?.type === bus.type);
    if (bus.type === 'i2c') {
      const restarts = found.restarts !== 'no' && board.firmata?.repeatedStart !== false;
      return new FirmataI2cMaster({ ...options, link: pins.link, devices, restarts });
    }
    const lines = new Map<number, boolean>();
    for (const { cs, csActiveHigh } of devices)
      if (typeof cs === 'number') lines.set(cs, csActiveHigh);
    return new FirmataSpiMaster(options, pins, lines, (pin) => owners.get(pin));
  }

  /** @internal */
  override createLine(name: PinName): GpioLine | undefined {
    const { pins } = this.#state;
    const pin = pins.numberOf(name);
    return pin === undefined ? undefined : pins.line(pin);
  }

  /** @internal */
  override createAnalogInput(pin: PinName, options: AnalogPinOptions): AnalogInputLine {
    return analogInput(this.#state.pins, pin, options.referenceVolts);
  }

  /** @internal */
  override createPwm(options: PlatformPwmOptions): Pwm {
    const { board, pins } = this.#state;
    // A device with a driver of its own and a PWM pin of ours is a servo.
    const hasServo = board.devices.some(
      ({ chip, pins }) =>
        chip.createDriver && pins.some((use) => use.kind === 'pwm' && !use.expander),
    );
    return new FirmataPwm(pins, options, hasServo);
  }

  /** @internal */
  override createServoLine(pin: PinName): ServoLine {
    return servoLine(this.#state.pins, pin);
  }

  /** @internal */
  override async shutdown(): Promise<void> {
    await this.#link?.close();
  }

  get #state(): Opened {
    if (this.#opened) return this.#opened;
    throw new EmbvmError('firmata: open a board on the platform first');
  }
}
