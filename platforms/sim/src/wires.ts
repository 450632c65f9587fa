import { EmbvmError } from 'embvm-ts/core';
import {
  type BoardSpec,
  channelsOf,
  type DeviceSpec,
  type PinName,
  suggestName,
} from 'embvm-ts/runtime';
import type { Faults } from './faults.js';
import { I2cWire } from './i2c-wire.js';
import type { SimPin } from './sim-pin.js';
import type { Socket } from './socket.js';
import { SpiWire } from './spi-wire.js';
import { SwdWire } from './swd/swd-wire.js';
import { UartWire } from './uart/uart-wire.js';
import type { VirtualClock } from './virtual-clock.js';

/** What the wires need of their simulation. */
interface WireHost {
  readonly clock: VirtualClock;
  readonly faults: Faults;
  pin(name: PinName): SimPin;
  report(source: string, message: string): void;
}

/** The wires of a board's buses, by name. */
export class Wires {
  readonly #i2c = new Map<string, I2cWire>();
  readonly #spi = new Map<string, SpiWire>();
  readonly #uarts = new Map<string, UartWire>();
  readonly #swd = new Map<string, SwdWire>();

  constructor(
    board: BoardSpec,
    private readonly host: WireHost,
  ) {
    const { clock, faults } = host;
    for (const { name, type } of board.buses) {
      if (type === 'i2c') this.#i2c.set(name, new I2cWire(name, faults));
      if (type === 'spi')
        this.#spi.set(name, new SpiWire(name, faults, (line) => host.pin(`${name}.cs${line}`)));
      if (type === 'swd') this.#swd.set(name, new SwdWire(name, faults, clock));
      if (type === 'uart') {
        const device = board.devices.find(({ bus }) => bus?.name === name)?.name;
        const place = { clock, faults, bus: name, device };
        this.#uarts.set(name, new UartWire(place, (message) => host.report(name, message)));
      }
    }
  }

  i2c(bus: string): I2cWire {
    return wireOf(this.#i2c, bus, 'an I2C');
  }

  spi(bus: string): SpiWire {
    return wireOf(this.#spi, bus, 'an SPI');
  }

  swd(bus: string): SwdWire {
    return wireOf(this.#swd, bus, 'an SWD');
  }

  uart(bus: string): UartWire {
    return wireOf(this.#uarts, bus, 'a UART');
  }

  /** Puts a model on the bus that the board has its device on. */
  attach(socket: Socket): void {
    const { device, model } = socket;
    const { bus, chip, cs, csPin, csActiveHigh } = device;
    if (bus?.type === 'i2c' && model.i2c) {
      const channels = i2cChannelsOf(device).length;
      if (channels > 0 && !model.connects)
        throw new EmbvmError(`the model of ${chip.name} lacks connects`);
      let root = bus;
      while (root.behind) root = root.behind.bus;
      this.i2c(root.name).attach(socket, model.i2c, channels);
    }
    if (bus?.type === 'swd' && model.swd) this.swd(bus.name).attach(socket, model.swd);
    if (bus?.type === 'spi' && model.spi) {
      const wire = this.spi(bus.name);
      const line = typeof cs === 'number' ? wire.chipSelect(cs) : undefined;
      wire.attach(
        socket,
        model.spi,
        csPin === undefined ? line : this.host.pin(csPin),
        csActiveHigh,
      );
    }
  }

  /** Ends whatever the serial ports are sending. */
  cutOff(): void {
    for (const wire of this.#uarts.values()) wire.cutOff();
  }
}

/** The names of the buses that a device offers, if it is a multiplexer. */
export function i2cChannelsOf(device: DeviceSpec): string[] {
  const { kind, count = 0 } = channelsOf(device) ?? {};
  return Array.from({ length: kind === 'i2c' ? count : 0 }, (_, i) => `${device.name}.${i}`);
}

function wireOf<Wire>(wires: ReadonlyMap<string, Wire>, bus: string, type: string): Wire {
  const wire = wires.get(bus);
  if (wire) return wire;
  throw new EmbvmError(
    `"${bus}" is not ${type} bus of this board; ${suggestName(bus, [...wires.keys()])}`,
  );
}
