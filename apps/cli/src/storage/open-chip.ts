import { resolve } from 'node:path';
import type { Board } from 'embvm-ts';
import { EmbvmError, hex } from 'embvm-ts/core';
import { Microcontroller, Storage } from 'embvm-ts/hal';
import { type BoardSpec, type DeviceSpec, suggestName } from 'embvm-ts/runtime';
import { type BoardFlags, loadChosenBoard, refuseWithBoard, withBoard } from '../board-flags.js';
import { flashAt, type Need } from '../implied-board.js';
import { inFlags } from '../in-flags.js';
import { interruptible } from '../interruption.js';
import { UsageError } from '../usage-error.js';
import { type Target, withDoubts } from './chip-access.js';
import { recognisedNeed } from './recognise-mcu.js';

/** A chip's name, or `mcu` for any microcontroller. */
export type StorageChip = 'spi-nor' | 'eeprom24' | 'mcu';

export interface ChipFlags extends BoardFlags {
  readonly device?: string;
  readonly part?: string;
  readonly cs?: number;
  readonly address?: number;
  readonly hz?: number;
}

const EEPROM_ADDRESS = 0x50;

function chooseDevice(spec: BoardSpec, chip: StorageChip, wanted: string | undefined): DeviceSpec {
  const devices = spec.devices.filter(({ chip: { name, family } }) =>
    chip === 'mcu' ? family : name === chip,
  );
  const kind = chip === 'mcu' ? 'microcontroller' : chip;
  const names = devices.map(({ name }) => name);
  if (names.length === 0)
    throw new UsageError(`${spec.source} has no ${kind}; give a board that has one with --board`);
  // Never the first of several: a wrong guess would erase it.
  if (wanted === undefined && names.length > 1)
    throw new UsageError(`${spec.source} has ${names.join(' and ')}; choose one with --device`);
  const device = devices.find(({ name }) => name === (wanted ?? name));
  if (device) return device;
  throw new UsageError(`${spec.source} has no ${kind} "${wanted}"; ${suggestName(wanted, names)}`);
}

async function needOf(chip: StorageChip, flags: ChipFlags): Promise<Need | undefined> {
  refuseWithBoard(flags, ['part', 'cs', 'address', 'hz', 'port']);
  if (flags.board !== undefined) return undefined;
  if (chip === 'mcu') return recognisedNeed(flags);
  const { part, cs = 0, address = EEPROM_ADDRESS, hz } = flags;
  if (chip === 'spi-nor') return { ...flashAt(cs, part === undefined ? {} : { part }), hz };
  if (part === undefined)
    throw new UsageError('an EEPROM cannot say what it is; give its marking, as in --part 24C02');
  const devices = { eeprom0: { chip, part, address } };
  return { bus: 'i2c', hz, devices, place: `--address ${hex(address)}` };
}

export function targetOf(board: Board, storage: Storage, signal: AbortSignal): Target {
  const mcu = storage instanceof Microcontroller ? storage : undefined;
  const { identity } = storage as { identity?: { jedecId?: unknown } };
  const place = [resolve(board.spec.source), storage.name, board.sim ? 'simulated' : 'real'];
  return {
    storage,
    signal,
    forgetful:
      !!board.sim &&
      board.spec.devices.some(({ name, sim }) => name === storage.name && sim.image === undefined),
    base: mcu?.family.flashAddress ?? 0,
    sectorAt: mcu && ((at) => mcu.sectors.findLast(({ offset }) => offset <= at)?.offset ?? 0),
    // A read-protected chip has no layout until it is unlocked.
    get blockSize() {
      return storage.geometry.blockSize ?? storage.geometry.eraseSize;
    },
    get key() {
      const { size, eraseSize } = storage.geometry;
      return JSON.stringify([...place, size, eraseSize, mcu?.serial ?? identity?.jedecId]);
    },
  };
}

/** Opens the board with only its output pins and the chosen chip started, and closes it after `use`. */
export async function withChip<T>(
  chip: StorageChip,
  flags: ChipFlags,
  use: (target: Target) => Promise<T>,
): Promise<T> {
  const need = await needOf(chip, flags);
  const spec = await loadChosenBoard(flags, undefined, need);

  const device = chooseDevice(spec, chip, flags.device);
  // They come first, since one may hold in reset another chip that would have the bus.
  const outputs = spec.devices.filter(({ options }) => options.direction === 'output');
  const devices = [...outputs, device].map(({ name }) => name);
  const drive = device.driver ? undefined : device.name;
  return interruptible((signal) =>
    withBoard(flags, { need, drive, devices }, async (board) => {
      const storage = board.get(Storage, device.name);
      try {
        const target = targetOf(board, storage, signal);
        if (need) Object.assign(target, { reword: (message: string) => inFlags(message, need) });
        return await (chip === 'mcu' ? use(target) : withDoubts(target, use));
      } catch (error) {
        if (error !== signal.reason) throw error;
        throw new EmbvmError(`interrupted; ${device.name} is unchanged`);
      }
    }),
  );
}
