import type { Command } from 'commander';
import { type Board, diskFiles, loadBoard, openBoard, type OpenBoardOptions } from 'embvm-ts';
import { EmbvmError, RegistryError } from 'embvm-ts/core';
import {
  type BoardDescription,
  type BoardSpec,
  type BusType,
  type DeviceSpec,
  parseBoardFile,
  channelsOf,
  suggestName,
} from 'embvm-ts/runtime';
import { DEFAULT_EXAMPLE, type Example } from '../../examples/dist/index.js';
import { inputName, STDIN } from './files.js';
import { impliedBoard, type Need } from './implied-board.js';
import { errorInFlags } from './in-flags.js';
import { printNote, printResult } from './output.js';
import { record, type RecordingFlags } from './recording.js';
import { noteSimulation } from './simulation-note.js';
import { readWholeFile } from './storage/whole-file.js';
import { UsageError } from './usage-error.js';
import { type Extensions, loadExtensions } from './user-module.js';

/** The flags that every command takes. */
export interface BoardFlags extends RecordingFlags {
  readonly board?: string;
  readonly platform?: string;
  readonly emulated?: boolean;
  readonly use?: readonly string[];
}

export function addBoardFlags(command: Command): Command {
  command
    .option(
      '--board <file>',
      "the board file (default: the example's, or one that suits the command)",
    )
    .option('--platform <name>', 'run on this platform, not the one that the board names')
    .option('--emulated', 'run the USB driver against an emulated bridge and simulated chips');
  return addUseFlag(command);
}

export function addUseFlag(command: Command): Command {
  return command.option(
    '--use <module>',
    'load chips or platforms of your own (repeatable)',
    (name, names: string[] | undefined) => [...(names ?? []), name],
  );
}

/** What a command says of its board, besides how to open it. */
export interface BoardChoice {
  /** The example whose board is the default. */
  readonly example?: Example;
  /** What to make a board for, if there is no `--board`. */
  readonly need?: Need;
  /** A device whose driver is wanted, although the board file leaves that to its application. */
  readonly drive?: string;
}

interface Choice extends Extensions, Pick<OpenBoardOptions, 'files'> {
  readonly board: BoardDescription | string;
  readonly source: string;
}

/** A command may load its board twice, and standard input can be read only once. */
let pipedBoard: BoardDescription | undefined;
let simulationNoted = false;

function withDriver(board: BoardDescription, name: string | undefined): BoardDescription {
  const device = name === undefined ? undefined : board.devices?.[name];
  if (name === undefined || !device) return board;
  return { ...board, devices: { ...board.devices, [name]: { ...device, driver: true } } };
}

async function choose(flags: BoardFlags, { example, need, drive }: BoardChoice): Promise<Choice> {
  const extensions = await loadExtensions(flags.use);
  const path = flags.board;
  if (path === undefined) {
    if (need) return { ...impliedBoard(need, flags), ...extensions };
    const { name, board } = example ?? DEFAULT_EXAMPLE;
    return { board, source: `the board of ${name}`, ...extensions };
  }
  if (need) refuseWithBoard(flags, ['port']);
  const source = inputName(path);
  if (path === STDIN) {
    pipedBoard ??= parseBoardFile(readWholeFile(STDIN), source);
    return { board: withDriver(pipedBoard, drive), source, ...extensions };
  }
  if (drive === undefined) return { board: path, source, ...extensions };
  const board = withDriver(parseBoardFile(readWholeFile(path), source), drive);
  return { board, source, files: diskFiles(path), ...extensions };
}

/** Refuses flags that stand in for a board file, if there is one: which was meant cannot be known. */
export function refuseWithBoard(flags: BoardFlags, names: readonly string[]): void {
  const given = names.find((name) => name in flags);
  if (given !== undefined && flags.board !== undefined)
    throw new UsageError(`--${given} is for use without --board; say it in the board file`);
}

/** The devices that are known to be there. On real hardware, only a board file can say. */
export function knownDevices(board: Board, flags: BoardFlags): readonly DeviceSpec[] {
  return flags.board !== undefined || board.sim ? board.spec.devices : [];
}

/** The board that the flags choose, checked but not opened. */
export async function loadChosenBoard(
  flags: BoardFlags,
  example?: Example,
  need?: Need,
): Promise<BoardSpec> {
  const { board, ...options } = await choose(flags, { example, need });
  return loadBoard(board, options).catch((error: unknown) => {
    if (error instanceof EmbvmError && flags.board === undefined)
      error.message = errorInFlags(error, options.source, need);
    throw error;
  });
}

interface Opening extends BoardChoice, OpenBoardOptions {
  /** Leaves out the models' warnings, for a command that asks chips for what they may not have. */
  readonly probing?: boolean;
}

/** Opens the board that the flags choose, records it if they say so, and closes it after `use`. */
export async function withBoard<T>(
  flags: BoardFlags,
  { example, need, drive, probing, ...options }: Opening,
  use: (board: Board) => Promise<T>,
): Promise<T> {
  const { board: description, ...chosen } = await choose(flags, { example, need, drive });
  let finishRecording: (() => Promise<void>) | undefined;
  let board: Board | undefined;
  try {
    board = await openBoard(description, {
      print: printResult,
      ...chosen,
      platform: flags.platform,
      emulated: flags.emulated,
      ...options,
      beforeStart(booting) {
        if (!probing)
          booting.sim?.diagnostics$.subscribe(({ source, message }) =>
            printNote(`warning: ${source}: ${message}`),
          );
        if (flags.emulated && booting.hardware.name === 'sim')
          printNote(
            'warning: --emulated does nothing on sim; add --platform ft232h or another bridge',
          );
        // On real hardware, the chips of an implied board are there only if the command drives them.
        const isGuess = need && flags.board === undefined && !booting.sim;
        const present = booting.spec.devices.filter(
          ({ name }) => !isGuess || (options.devices?.includes(name) ?? true),
        );
        finishRecording = record(booting, flags, present);
        options.beforeStart?.(booting);
      },
    });
    if (board.sim && !simulationNoted) {
      simulationNoted = true;
      const platform = board.hardware.name === 'sim' ? flags.platform : board.hardware.name;
      await board.sim.clock.hold(noteSimulation({ ...flags, platform }));
    }
    return await use(board);
  } catch (error) {
    if (!(error instanceof EmbvmError) || flags.board !== undefined) throw error;
    error.message = errorInFlags(error, chosen.source, need);
    if (!(error instanceof RegistryError)) throw error;
    throw new UsageError(`${error.message} This is ${chosen.source}; give your own with --board.`, {
      cause: error,
    });
  } finally {
    try {
      await board?.close();
    } finally {
      await finishRecording?.();
    }
  }
}

/** The name of the bus that `--bus` chooses, or else of the board's first of that type. */
export function chooseBus(
  { source, buses, devices }: BoardSpec,
  type: BusType,
  wanted: string | undefined,
): string {
  const names = buses.filter((bus) => bus.type === type).map(({ name }) => name);
  for (const device of devices.filter(({ driver }) => driver)) {
    const { kind, count = 0 } = channelsOf(device) ?? {};
    if (kind === type) for (let i = 0; i < count; i++) names.push(`${device.name}.${i}`);
  }
  const name = wanted ?? names[0];
  if (name === undefined)
    throw new UsageError(
      `${source} has no ${type.toUpperCase()} bus; give a board that has one with --board`,
    );
  if (!names.includes(name))
    throw new UsageError(
      `${source} has no ${type.toUpperCase()} bus "${name}"; ${suggestName(name, names)}`,
    );
  return name;
}
