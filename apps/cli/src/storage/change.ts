import { messageOf } from 'embvm-ts/core';
import { Microcontroller, type StorageGeometry } from 'embvm-ts/hal';
import { printNote, printResult } from '../output.js';
import type { Target } from './chip-access.js';
import { type ImageFlags, loadImage } from './image-file.js';
import type { Image } from './image.js';
import { removeJournal } from './journal.js';
import { type ChipFlags, type StorageChip, withChip } from './open-chip.js';
import { chosenRange, placed } from './placement.js';
import { update } from './update.js';
import { counted, described } from './wording.js';

export interface ChangeFlags extends ChipFlags, ImageFlags {
  readonly backup?: boolean;
  readonly unprotect?: boolean;
  readonly unlock?: boolean;
}

/** Gives the image for a chip of `size` bytes, or throws if it does not fit. */
type ImageFor = (target: Target, size?: number) => Image;

/** Returns whether it erased the chip. */
async function unlock(target: Target, imageFor: ImageFor): Promise<boolean> {
  const { storage } = target;
  if (!(storage instanceof Microcontroller && storage.readProtected)) return false;
  // Its size is hidden, but an image for another family must not cost it its firmware.
  imageFor(target, storage.family.largestFlash);
  target.signal.throwIfAborted();
  await storage.eraseToUnlock();
  printResult(`Unlocked ${storage.name}, which erased all of it`);
  return true;
}

/** The write has succeeded by now, and new firmware may well turn the debug port off. */
async function restart(mcu: Microcontroller): Promise<void> {
  await mcu.reset().catch((error: unknown) => {
    const problem = messageOf(error);
    printNote(`warning: ${mcu.name} may not be running; turn its power off and on (${problem})`);
  });
}

function unitOf(chip: StorageChip, { eraseSize, blockSize }: StorageGeometry): string {
  return chip === 'spi-nor' || (chip === 'mcu' && blockSize !== eraseSize) ? 'sector' : 'page';
}

async function change(
  chip: StorageChip,
  flags: ChangeFlags,
  verb: string,
  imageFor: ImageFor,
): Promise<void> {
  const { target, image, sectors, changed } = await withChip(chip, flags, async (target) => {
    const { storage } = target;
    const erased = flags.unlock === true && (await unlock(target, imageFor));
    const image = imageFor(target);
    if (flags.unprotect) await storage.unprotect?.();
    const outcome = await update(target, image, flags.backup !== false && !erased);
    // Even if nothing changed: a write that was cut off at its very end left the core halted.
    if (storage instanceof Microcontroller) await restart(storage);
    return { target, image, ...outcome };
  });
  // Only now, since a simulated chip saves its image as the board closes.
  removeJournal(target);
  if (changed > 0 && target.forgetful)
    printNote(
      `warning: ${target.storage.name} is simulated and keeps nothing; give it "sim": { "image": FILE } in a board file`,
    );
  const units = counted(sectors, unitOf(chip, target.storage.geometry));
  printResult(
    changed === 0
      ? `${target.storage.name} already holds these ${described(image, target.base)}; nothing was changed`
      : `${verb} and verified ${described(image, target.base)}; ${changed} of ${units} changed`,
  );
}

export async function write(chip: StorageChip, flags: ChangeFlags, path: string): Promise<void> {
  const loaded = loadImage(path, flags);
  await change(chip, flags, 'Wrote', (target, size) => placed(target, path, loaded, size));
}

export function erase(chip: StorageChip, flags: ChangeFlags): Promise<void> {
  return change(chip, flags, 'Erased', (target, sizeIfLocked) => {
    if (sizeIfLocked !== undefined) return [];
    const { offset, length } = chosenRange(target, flags);
    return [{ offset, data: new Uint8Array(length).fill(target.storage.geometry.erasedValue) }];
  });
}
