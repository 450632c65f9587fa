import { type DriverBase, EmbvmError } from 'embvm-ts/core';
import {
  BoardError,
  type BoardSpec,
  channelsOf,
  type Chip,
  type DeviceSpec,
  type DriverContext,
  type Fields,
  type FieldValues,
  type PinName,
} from 'embvm-ts/runtime';
import { concat, defer, type Observable, Subject } from 'rxjs';
import { checkBusSide } from './check-bus-side.js';
import type { ChipModel, SimFiles, SpiTarget } from './chip-model.js';
import { Faults } from './faults.js';
import type { I2cWire } from './i2c-wire.js';
import { ImageFiles } from './image-files.js';
import type { UartWire } from './uart/uart-wire.js';
import { SIM_CHIP_SELECTS } from './sim-spi-master.js';
import { SimPin } from './sim-pin.js';
import { Socket } from './socket.js';
import type { SpiWire } from './spi-wire.js';
import type { SwdWire } from './swd/swd-wire.js';
import { VirtualClock } from './virtual-clock.js';
import { i2cChannelsOf, Wires } from './wires.js';

/** A model's complaint: it was misused, or sent something that it does not model. */
export interface Diagnostic {
  /** The clock's time. */
  readonly t: number;
  /** The device or pin. */
  readonly source: string;
  /** What is wrong. */
  readonly message: string;
}

/** How to make a {@link Simulation}. */
export interface SimulationOptions {
  /** A clock to share with other simulations. Default: one of its own. */
  readonly clock?: VirtualClock;
  /** Where models keep their images. Without this, none is read or saved. */
  readonly files?: SimFiles;
}

/** A class of model. */
export type ModelClass<T extends ChipModel> = abstract new (...args: never[]) => T;

/** What a chip's model is made from. */
export interface ModelContext<
  Options = Readonly<Record<string, unknown>>,
  Sim = Readonly<Record<string, unknown>>,
> {
  /** All that the board says of the device: its `address`, its `options` and its `sim` keys. */
  readonly device: DeviceSpec<Options, Sim>;
  /** The simulation's clock. */
  readonly clock: VirtualClock;
  /** Where images are kept. */
  readonly files: SimFiles;
  /** The simulation that it will be part of. */
  readonly simulation: Simulation;
  /** The wire at a pin. */
  pin(name: PinName): SimPin;
  /** Reports misuse, or a command that is not modelled. */
  report(message: string): void;
}

/** A {@link Chip} with its part in the simulator. */
export interface SimulatedChip<
  Options extends Fields = Fields,
  Sim extends Fields = Fields,
> extends Chip<Options, Sim> {
  /** Makes its model; or nothing, for a chip that another simulated board plays. */
  createModel?(
    context: ModelContext<FieldValues<Options>, FieldValues<Sim>>,
  ): Promise<ChipModel> | ChipModel | undefined;
  /** For an on-chip peripheral, which has no `createDriver`: makes the simulator's driver for it. */
  createSimDriver?(
    context: DriverContext<FieldValues<Options>, FieldValues<Sim>>,
    simulation: Simulation,
  ): Promise<DriverBase> | DriverBase;
}

const DIAGNOSTICS_KEPT = 1000;

/**
 * The chips of a board, the wires between them, and their clock: all but the controller.
 *
 * @example
 * ```ts
 * const sim = board.sim!;
 * sim.model(Bme280Model).temperatureC = 35;
 * console.log(sim.pin(4).level, sim.diagnostics);
 * ```
 * @see [Testing without hardware](../../../docs/testing-without-hardware.md)
 */
export class Simulation {
  /** The board that it simulates. */
  readonly board: BoardSpec;
  /** Its clock. */
  readonly clock: VirtualClock;
  /** Makes things go wrong. */
  readonly faults: Faults;

  readonly #reports = new Subject<Diagnostic>();
  /** The {@link diagnostics} so far, and then each different one, the first time that it comes up. */
  readonly diagnostics$: Observable<Diagnostic> = defer(() =>
    concat(this.diagnostics, this.#reports),
  );

  readonly #diagnostics = new Map<string, Diagnostic>();
  readonly #sockets = new Map<string, Socket>();
  readonly #pins = new Map<string, SimPin>();
  readonly #wires: Wires;
  #closing: Promise<void> | undefined;

  private constructor(board: BoardSpec, clock: VirtualClock) {
    this.board = board;
    this.clock = clock;
    this.faults = new Faults(
      clock,
      [...board.buses.map(({ name }) => name), ...board.devices.flatMap(i2cChannelsOf)],
      this.#sockets,
    );
    for (const device of board.devices) {
      // A channel of the platform's timer is just another name for its pin.
      if (!device.chip.createDriver && channelsOf(device)?.kind === 'pwm')
        device.pins.forEach(({ pin }, i) => this.#pins.set(`${device.name}.${i}`, this.pin(pin)));
    }
    this.#wires = new Wires(board, this);
  }

  /** Builds the models of a board's devices. */
  static async create(board: BoardSpec, options: SimulationOptions = {}): Promise<Simulation> {
    const simulation = new Simulation(board, options.clock ?? new VirtualClock());
    const files = new ImageFiles(options.files);
    for (const device of board.devices) await simulation.#add(device, files);
    return simulation;
  }

  /** The different diagnostics so far, oldest first: the last thousand at most. */
  get diagnostics(): Diagnostic[] {
    return [...this.#diagnostics.values()];
  }

  /** Each device that has a model, by name. */
  get models(): Map<string, ChipModel> {
    return new Map([...this.#sockets].map(([name, { model }]) => [name, model]));
  }

  /** The first model of a class, or the one with that name. Throws, listing what exists, if none. */
  model<T extends ChipModel>(modelClass: ModelClass<T>, name?: string): T;
  /** The model of a device. Throws, listing what exists, if there is none. */
  model(name: string): ChipModel;
  model(query: string | ModelClass<ChipModel>, name?: string): ChipModel {
    const wanted = typeof query === 'string' ? query : name;
    for (const [key, { model }] of this.#sockets) {
      if ((wanted ?? key) === key && (typeof query === 'string' || model instanceof query))
        return model;
    }
    const what = typeof query === 'string' ? 'model' : query.name;
    const known = [...this.#sockets].map(
      ([key, { model }]) => `${key} (${model.constructor.name})`,
    );
    throw new EmbvmError(
      `there is no ${what}${wanted ? ` named "${wanted}"` : ''}. Simulated: ${known.join(', ') || 'nothing'}.`,
    );
  }

  /** The wire at a pin, as the board names it. Chip select 0 of `spi0` is `spi0.cs0`. */
  pin(name: PinName): SimPin {
    let pin = this.#pins.get(String(name));
    if (!pin)
      this.#pins.set(
        String(name),
        (pin = new SimPin((message) => this.report(`pin ${name}`, message), this.clock)),
      );
    return pin;
  }

  /** The chips on an I2C bus. */
  i2c(bus: string): I2cWire {
    return this.#wires.i2c(bus);
  }

  /** The chips on an SPI bus. */
  spi(bus: string): SpiWire {
    return this.#wires.spi(bus);
  }

  /** The target on an SWD bus. */
  swd(bus: string): SwdWire {
    return this.#wires.swd(bus);
  }

  /** The far end of a serial port. */
  uart(bus: string): UartWire {
    return this.#wires.uart(bus);
  }

  /** Wires an SPI bus and one of its chip selects, which is active low, to a board's `spi-peripheral`. */
  connectSpi(
    from: { readonly bus: string } & ({ readonly cs: number } | { readonly csPin: PinName }),
    other: Simulation,
    peripheral: string,
  ): void {
    this.#checkClock(other);
    const wire = this.spi(from.bus);
    if ('cs' in from && !(Number.isInteger(from.cs) && from.cs >= 0 && from.cs < SIM_CHIP_SELECTS))
      throw new RangeError(`there is no chip select ${from.cs}; use 0 to ${SIM_CHIP_SELECTS - 1}`);
    const pin = 'cs' in from ? wire.chipSelect(from.cs) : this.pin(from.csPin);
    const model = other.model(peripheral);
    if (!isSpiPort(model))
      throw new EmbvmError(`${peripheral} is not an spi-peripheral; name one that is`);
    if (model.wired) throw new EmbvmError(`${peripheral} already has a controller; use another`);
    model.wired = true;
    wire.attach(other.#sockets.get(peripheral) as Socket, model.spi, pin, false);
  }

  /** Wires a serial port to another board's, or to its own as a loopback. Each end keeps its settings. */
  connectUart(bus: string, other: Simulation, otherBus: string): void {
    this.#checkClock(other);
    this.uart(bus).connect(other.uart(otherBus));
  }

  /** Lets the level at one of this board's pins drive one of another's. */
  connectPin(output: PinName, other: Simulation, input: PinName): void {
    this.#checkClock(other);
    const [from, to] = [this.pin(output), other.pin(input)];
    to.drive(from.level, from);
    from.watch((level) => to.drive(level, from));
  }

  /** Adds a diagnostic, unless the same one has come up before. */
  report(source: string, message: string): void {
    const key = `${source}: ${message}`;
    if (this.#diagnostics.has(key)) return;
    const [oldest = ''] = this.#diagnostics.keys();
    if (this.#diagnostics.size >= DIAGNOSTICS_KEPT) this.#diagnostics.delete(oldest);
    const diagnostic = { t: this.clock.now(), source, message };
    this.#diagnostics.set(key, diagnostic);
    this.#reports.next(diagnostic);
  }

  /** Lets every model save its image. Closing a board does this. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  #checkClock(other: Simulation): void {
    if (!(other instanceof Simulation)) throw new TypeError("connect to the other board's sim");
    if (other.clock !== this.clock)
      throw new EmbvmError('the boards have different clocks; open one with { clock: sim.clock }');
  }

  async #close(): Promise<void> {
    this.#wires.cutOff();
    const closing = [...this.#sockets.values()].map(async ({ model }) => model.close?.());
    // One model's failure must not cost the others their images.
    await Promise.allSettled(closing);
    await Promise.all(closing);
  }

  async #add(device: DeviceSpec, files: ImageFiles): Promise<void> {
    const chip: SimulatedChip = device.chip;
    const report = (message: string): void => this.report(device.name, message);
    const context: ModelContext = {
      device,
      clock: this.clock,
      files: files.of(device.name, report),
      simulation: this,
      pin: (name) => this.pin(name),
      report,
    };
    let model;
    try {
      model = await chip.createModel?.(context);
    } catch (error) {
      if (error instanceof BoardError || !(error instanceof EmbvmError)) throw error;
      throw new BoardError(this.board.source, `devices.${device.name}.sim`, error.message, {
        cause: error,
      });
    }
    const { bus } = device;
    if (!chip.createModel && bus)
      report(`the chip ${chip.name} has no model, so nothing answers for it`);
    if (!model) return;
    if (bus && bus.type !== 'uart') checkBusSide(model, bus.type, chip.name);

    const socket = new Socket(device, model, report);
    this.#sockets.set(device.name, socket);
    this.#wires.attach(socket);
  }
}

/** Whether it is a processor's SPI port in the peripheral role, which waits for a controller. */
function isSpiPort(model: ChipModel): model is { spi: SpiTarget; wired: boolean } {
  return 'wired' in model && model.spi !== undefined;
}
