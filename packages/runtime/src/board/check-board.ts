import * as v from 'valibot';
import type { Chip } from '../chip.js';
import { BoardError } from './board-error.js';
import {
  anyObject,
  BOARD_FIELDS,
  BUS_FIELDS,
  busFields,
  deviceFields,
  NAME,
  type SPI_DEVICE_FIELDS,
  tenBitDefault,
  UART_FIELDS,
} from './board-schema.js';
import type { BoardSpec, BusSpec, DeviceSpec, PinUse } from './board-spec.js';
import { checkDevicesTogether } from './check-devices-together.js';
import { type Claim, newClaims } from './claims.js';
import { type ChannelName, channelProblem, parseChannel } from './device-channels.js';
import {
  field,
  type Field,
  type Fields,
  type FieldValues,
  type PinKind,
  pinKindOf,
  type PinName,
} from './field.js';
import { shown, suggestName } from './nearest.js';
import { inStartOrder } from './start-order.js';

/** The drivers that every board has. */
const RESERVED_NAMES = ['sysclock', 'log', 'console', 'timer0', 'timers'];

type DeviceValues = Partial<FieldValues<typeof SPI_DEVICE_FIELDS>> & {
  readonly address?: number;
  readonly driver: boolean;
  readonly sim: DeviceSpec['sim'];
  readonly [key: string]: unknown;
};

class Checker {
  readonly #claim: Claim;
  #buses: readonly BusSpec[] = [];
  #written = new Map<string, unknown>();
  /** A device is undefined here while it is being read, which may need its multiplexer read first. */
  readonly #devices = new Map<string, DeviceSpec | undefined>();
  readonly #channels = new Map<string, BusSpec>();

  constructor(
    private readonly source: string,
    private readonly chips: readonly Chip[],
  ) {
    this.#claim = newClaims(source);
    for (const name of RESERVED_NAMES) this.#claim(`the name "${name}"`, 'the board itself');
  }

  board(description: unknown): BoardSpec {
    // First, since a later version may well have keys that this one lacks.
    const { version } = this.#parse(anyObject, description, '');
    this.#parse(BOARD_FIELDS.version, version, 'version');
    const { platform, usb, linux, firmata, options, ...parts } = this.#parse(
      field.object(BOARD_FIELDS),
      description,
      '',
    );
    const buses = Object.entries(parts.buses).map(([name, bus]) => this.#bus(name, bus));
    this.#buses = buses;
    this.#written = new Map(Object.entries(parts.devices));
    const devices = this.#readDevices(this.#written.keys());
    const { source } = this;
    checkDevicesTogether(devices, source, this.#claim);
    return {
      source,
      platform,
      usb,
      linux,
      firmata,
      options,
      buses,
      devices: inStartOrder(devices, source),
    };
  }

  #fail(path: string, problem: string): never {
    throw new BoardError(this.source, path, problem);
  }

  #parse<T>(schema: Field<T>, value: unknown, path: string): T {
    const result = v.safeParse(schema, value, { abortPipeEarly: true });
    if (result.success) return result.output;
    // A misspelt key is also a missing one, and the spelling is the news.
    const issue = result.issues.find(({ expected }) => expected === 'never') ?? result.issues[0];
    const keys = issue.path?.map(({ key }) => String(key).slice(0, 64)) ?? [];
    return this.#fail([path, ...keys].filter(Boolean).join('.'), issue.message);
  }

  /** Reads the key that decides which others there are. If it is absent, it may be misspelt. */
  #decidingKey<T>(
    key: string,
    schema: Field<T>,
    raw: Readonly<Record<string, unknown>>,
    path: string,
    known: Fields,
    remedy = '',
  ): T {
    if (raw[key] !== undefined) return this.#parse(schema, raw[key], `${path}.${key}`);
    const hint = `did you mean "${key}"?`;
    const typo = Object.keys(raw).find(
      (other) => !(other in known) && suggestName(other, [key]) === hint,
    );
    return typo === undefined
      ? this.#fail(`${path}.${key}`, `is missing${remedy}`)
      : this.#fail(`${path}.${typo}`, `unknown key; ${hint}`);
  }

  #named(
    kind: string,
    name: string,
    value: unknown,
  ): [path: string, raw: Readonly<Record<string, unknown>>] {
    if (!NAME.test(name)) {
      this.#fail(
        kind,
        `${shown(name)} is not a valid name; use up to 64 letters, digits, - and _, with a letter first`,
      );
    }
    const path = `${kind}.${name}`;
    this.#claim(`the name "${name}"`, path, 'choose another');
    return [path, this.#parse(anyObject, value, path)];
  }

  #bus(name: string, value: unknown): BusSpec {
    const [path, raw] = this.#named('buses', name, value);
    const type = this.#decidingKey('type', BUS_FIELDS.type, raw, path, {
      ...BUS_FIELDS,
      ...UART_FIELDS,
    });
    return {
      ...(this.#parse(field.object(busFields(type)), raw, path) as Omit<BusSpec, 'name'>),
      name,
    };
  }

  /** Leaves out those that are not on the board, or are being read. */
  #readDevices(names: Iterable<string>): DeviceSpec[] {
    return [...names].flatMap((name) => {
      if (this.#written.has(name) && !this.#devices.has(name)) {
        this.#devices.set(name, undefined);
        this.#devices.set(name, this.#device(name, this.#written.get(name)));
      }
      return this.#devices.get(name) ?? [];
    });
  }

  #device(name: string, value: unknown): DeviceSpec {
    const [path, raw] = this.#named('devices', name, value);
    const chipNames = field.choice(
      this.chips.map((chip) => chip.name),
      'a built-in chip, nor one given with --use or the chips option',
    );
    const chipName = this.#decidingKey(
      'chip',
      chipNames,
      raw,
      path,
      {
        cs: anyObject,
        pin: anyObject,
        sim: anyObject,
      },
      'address' in raw
        ? '; name the chip, or write "chip": "registers" for a plain register file'
        : '',
    );
    const chip = this.chips.findLast((candidate) => candidate.name === chipName) as Chip;
    const bus = this.#busOf(chip, raw, path);
    const usual = bus?.type === 'i2c' ? tenBitDefault(chip) : undefined;
    const tenBitAddress = usual !== undefined && (raw.tenBitAddress ?? usual) !== false;
    const fields = deviceFields(chip, bus ? [bus.type] : [], tenBitAddress);
    const values = this.#parse(field.object(fields), raw, path) as DeviceValues;

    const {
      address,
      cs,
      csPin,
      csActiveHigh = false,
      hz,
      driver,
      sim,
    } = bus ? values : ({ driver: values.driver, sim: values.sim } as DeviceValues);
    if (bus?.type === 'spi' && (cs === undefined) === (csPin === undefined)) {
      this.#fail(
        path,
        'needs either "cs" (a chip-select line such as 0, or null for none) or "csPin" (any pin)',
      );
    }
    const options = Object.fromEntries(
      Object.keys(chip.options ?? {}).map((key) => [key, values[key]]),
    );
    const pins = Object.entries(fields).flatMap(([key, schema]) => {
      const [kind, named] = [pinKindOf(schema), values[key] as PinName | PinName[] | undefined];
      return kind && named !== undefined ? pinUses(named, `${path}.${key}`, kind) : [];
    });
    const place = { bus, address, ...(tenBitAddress && { tenBitAddress }), cs, csPin };
    return { name, chip, ...place, csActiveHigh, hz, driver, pins, options, sim };
  }

  #busOf(chip: Chip, raw: Readonly<Record<string, unknown>>, path: string): BusSpec | undefined {
    const types = chip.buses ?? [];
    if (types.length === 0) return undefined;
    const channel = parseChannel(raw.bus);
    const buses = channel ? [this.#channel(channel, `${path}.bus`)] : this.#buses;
    const names = field.choice(
      buses.map((bus) => bus.name),
      'a bus of this board',
    );
    const name = this.#decidingKey('bus', names, raw, path, deviceFields(chip, types));
    const bus = buses.find((candidate) => candidate.name === name);
    if (bus && !types.includes(bus.type)) {
      this.#fail(
        `${path}.bus`,
        `"${name}" is of type ${bus.type}, but ${chip.name} needs ${types.join(' or ')}`,
      );
    }
    return bus;
  }

  #channel(channel: ChannelName, path: string): BusSpec {
    const [multiplexer] = this.#readDevices([channel.name]);
    if (!multiplexer && this.#written.has(channel.name))
      this.#fail(path, `${channel.name} would be behind itself; use another bus`);
    if (channelProblem(channel, 'i2c', multiplexer ? [multiplexer] : []) !== undefined) {
      // Only those on a bus of the board are sure not to lead back here.
      const direct = [...this.#written].filter(
        ([, device]) => !parseChannel((Object(device) as { bus?: unknown }).bus),
      );
      this.#readDevices(direct.map(([name]) => name));
      const known = this.#readDevices(this.#devices.keys());
      this.#fail(path, channelProblem(channel, 'i2c', known) ?? '');
    }
    const name = `${channel.name}.${channel.index}`;
    const bus = multiplexer?.bus as BusSpec;
    const spec = this.#channels.get(name) ?? { ...bus, name, behind: { ...channel, bus } };
    this.#channels.set(name, spec);
    return spec;
  }
}

function pinUses(pins: PinName | PinName[], path: string, kind: PinKind): PinUse[] {
  if (Array.isArray(pins)) return pins.flatMap((pin, i) => pinUses(pin, `${path}.${i}`, kind));
  const expander = parseChannel(pins);
  return [{ pin: pins, path, ...(kind !== 'gpio' && { kind }), ...(expander && { expander }) }];
}

/**
 * Checks a board description, and fills in its defaults. Of two chips with one name, the later is used.
 *
 * @param source - What errors call the description: usually its file.
 * @throws {@link BoardError} for the first thing that is wrong.
 */
export function checkBoard(
  description: unknown,
  chips: readonly Chip[],
  source = 'board',
): BoardSpec {
  return new Checker(source, chips).board(description);
}
