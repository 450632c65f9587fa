import type { Command } from 'commander';
import type { BoardDescription, BusType } from 'embvm-ts/runtime';
import { DEFAULT_EXAMPLE } from '../../examples/dist/index.js';
import { UsageError } from './usage-error.js';

type Keys = Readonly<Record<string, unknown>>;

export type Devices = NonNullable<BoardDescription['devices']>;

/** What a command needs of a board, for when it is given none. */
export interface Need {
  /** The type of its one bus, which is named as in `i2c0`. */
  readonly bus: BusType;
  /** Present, even if undefined, where the command has `--hz`. */
  readonly hz?: number;
  /** The chips on that bus. Those that the command does not start matter only when simulated. */
  readonly devices: Devices;
  /** The flags that tell its chip from another on the bus, as in `--cs 1`. */
  readonly place?: string;
}

interface PlatformFlags {
  readonly platform?: string;
  readonly port?: string;
}

/** Where `--port` goes in a board, on each platform that has a choice. */
const PORTS = new Map<string, (port: string) => { bus?: Keys; board?: Keys }>([
  ['linux', (port) => ({ bus: { linux: { device: /^\d+$/.test(port) ? `i2c-${port}` : port } } })],
  ['firmata', (port) => ({ board: { firmata: { port } } })],
  ['ft2232h', (port) => ({ bus: { usb: { port: port.toUpperCase() } } })],
  ['ft4232h', (port) => ({ bus: { usb: { port: port.toUpperCase() } } })],
]);

/** An I2C bus, with the demo's chips where it is simulated. */
export const I2C_BUS: Need = {
  bus: 'i2c',
  devices: Object.fromEntries(
    Object.entries(DEFAULT_EXAMPLE.board.devices ?? {}).filter(([, { bus }]) => bus === 'i2c0'),
  ),
};

/** An SPI bus with a flash chip. `keys` are the chip's. */
export function flashAt(cs: number, keys: Keys = {}): Need {
  return { bus: 'spi', devices: { flash0: { chip: 'spi-nor', cs, ...keys } }, place: `--cs ${cs}` };
}

/** For a command that has a `Need`. */
export function addPortFlag(command: Command): Command {
  return command.option(
    '--port <name>',
    'without --board: where the bus is, as in /dev/i2c-1 on linux, COM3 on firmata or B on ft2232h',
  );
}

function portKeys(platform: string, port: string | undefined): { bus?: Keys; board?: Keys } {
  if (port === undefined) return {};
  const keysFor = PORTS.get(platform);
  if (keysFor) return keysFor(port.trim());
  throw new UsageError(`${platform} has no ports; --port is for ${[...PORTS.keys()].join(', ')}`);
}

/**
 * The board that meets a need on any platform. An unfinished write is filed under its `source`,
 * which therefore says where the chip is, and leaves out the rate, which a second try may lower.
 */
export function impliedBoard(
  { bus: type, hz, devices, place }: Need,
  flags: PlatformFlags,
): { board: BoardDescription; source: string } {
  const platform = flags.platform?.trim().toLowerCase() ?? 'sim';
  const keys = portKeys(platform, flags.port);
  const bus = `${type}0`;
  const where = [`--platform ${platform}`, flags.port && `--port ${flags.port}`, place];
  return {
    source: `the board for ${where.filter(Boolean).join(' ')}`,
    board: {
      version: 1,
      platform,
      ...keys.board,
      buses: { [bus]: { type, ...(hz !== undefined && { hz }), ...keys.bus } },
      devices: Object.fromEntries(
        Object.entries(devices).map(([name, { chip, ...own }]) => [name, { chip, bus, ...own }]),
      ),
    },
  };
}
