import type { Firmware } from 'embvm-ts/arduino';
import {
  BoardError,
  type BoardDescription,
  type BoardSpec,
  HardwarePlatform,
  suggestName,
  type VirtualPlatformOptions,
} from 'embvm-ts/runtime';
import {
  SimPlatform,
  Simulation,
  type SimulationOptions,
  type TimeMode,
} from 'embvm-ts/internal/sim';
import { Board } from './board.js';
import { BUILT_IN_PLATFORMS } from './built-in-platforms.js';
import { loadBoard, type LoadBoardOptions } from './load-board.js';
import { diskFiles } from './node-files.js';
import type { PlatformDefinition } from './platform-definition.js';

/** How to open a board. `clock`, `files` and `time` apply when its chips are simulated. */
export interface OpenBoardOptions
  extends LoadBoardOptions, VirtualPlatformOptions, SimulationOptions {
  /** Replaces the platform that the board names: a name, or a platform of your own. */
  readonly platform?: string | HardwarePlatform | PlatformDefinition;
  /** Platforms of your own, for the board or `platform` to name. */
  readonly platforms?: readonly PlatformDefinition[];
  /** Runs the real USB driver against an emulated bridge and the board's chip models. */
  readonly emulated?: boolean;
  /** The bridge for a USB platform to use. Default: the one that is attached. */
  readonly usbDevice?: USBDevice;
  /** Runs this on a simulated Arduino Uno, in place of the board's drivers. `board.get(Uno)` is the Uno. */
  readonly firmware?: Firmware;
  /** How virtual time moves once the board has booted. Default: `auto`. */
  readonly time?: TimeMode;
  /** Called when the buses have been made and no driver has started: the place to watch boot traffic. */
  readonly beforeStart?: (board: Board) => void;
}

const OPTIONS = Object.keys({
  platform: 0,
  platforms: 0,
  emulated: 0,
  usbDevice: 0,
  firmware: 0,
  time: 0,
  beforeStart: 0,
  chips: 0,
  source: 0,
  devices: 0,
  print: 0,
  onError: 0,
  clock: 0,
  files: 0,
} satisfies Record<keyof OpenBoardOptions, 0>);

/** A misspelt `platform` would otherwise give simulated readings to someone who expects real ones. */
function checkOptions(options: OpenBoardOptions): void {
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined)
    throw new TypeError(
      `"${unknown}" is not an option of openBoard; ${suggestName(unknown, OPTIONS)}`,
    );
}

function definitionOf(
  spec: BoardSpec,
  {
    platform,
    platforms = [],
    emulated,
    usbDevice,
  }: OpenBoardOptions & { platform?: string | PlatformDefinition },
): PlatformDefinition {
  const known = [...BUILT_IN_PLATFORMS, ...platforms];
  const wanted = platform ?? spec.platform;
  const definition =
    typeof wanted === 'string'
      ? known.findLast(({ name }) => name.toLowerCase() === wanted.trim().toLowerCase())
      : wanted;
  const fail = (problem: string): BoardError =>
    new BoardError(platform === undefined ? spec.source : '', 'platform', problem);
  if (!definition)
    throw fail(
      `${JSON.stringify(wanted)} is not a known platform; ${suggestName(
        wanted,
        known.map(({ name }) => name),
      )}`,
    );
  if (emulated && !definition.emulates) {
    throw fail(
      `${definition.name} cannot be emulated; ${suggestName(
        undefined,
        known.filter(({ emulates }) => emulates).map(({ name }) => name),
      )}`,
    );
  }
  if (usbDevice && ['sim', 'linux'].includes(definition.name))
    throw fail(`${definition.name} has no use for usbDevice; name the bridge, as in ft232h`);
  return definition;
}

/**
 * Opens a board and starts its drivers.
 *
 * @param board - A description, or in Node the path of a board file.
 * @throws `BoardError` if the description is wrong, and `BootError` if a driver does not start.
 * @example
 * ```ts
 * const board = await openBoard({
 *   buses: { i2c0: { type: 'i2c' } },
 *   devices: { air0: { chip: 'bme280', bus: 'i2c0' } },
 * });
 * console.log(await board.get(EnvironmentSensor).read());
 * await board.close();
 * ```
 * @see [Getting started](../../../docs/getting-started.md)
 */
export async function openBoard(
  board: BoardDescription | string,
  options: OpenBoardOptions = {},
): Promise<Board> {
  checkOptions(options);
  if (options.firmware)
    options = (await import('./with-firmware.js')).withFirmware(options, options.firmware);
  const { platform, emulated = false, usbDevice, clock, time } = options;
  // Files and chips load by real I/O, during which a clock that another board runs would race ahead.
  const load = <T>(work: Promise<T>): Promise<T> => clock?.hold(work) ?? work;
  const spec = await load(loadBoard(board, options));
  const files = options.files ?? diskFiles(typeof board === 'string' ? board : undefined);
  let sim = platform instanceof SimPlatform ? platform.simulation : undefined;
  const simulate = async (): Promise<Simulation> =>
    (sim ??= await load(Simulation.create(spec, { clock, files })));
  const hardware =
    platform instanceof HardwarePlatform
      ? platform
      : await definitionOf(spec, { ...options, platform }).create({
          board: spec,
          emulated,
          usbDevice,
          simulate,
        });

  const opened = new Board(spec, hardware, sim, options);
  // Boot takes time, which a clock that is stepped by hand would never give it.
  const mode = sim?.clock.mode ?? 'auto';
  if (sim && mode === 'manual') sim.clock.mode = 'auto';
  await opened.boot(() => options.beforeStart?.(opened));
  try {
    if (sim) sim.clock.mode = time ?? mode;
  } catch (error) {
    await opened.close();
    throw error;
  }
  return opened;
}
