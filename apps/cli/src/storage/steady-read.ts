import { EmbvmError } from 'embvm-ts/core';
import { readRanges, type Target, warnOf } from './chip-access.js';
import type { Image, Range } from './image.js';
import { fingerprint } from './journal.js';

const MOST_PASSES = 5;
const ADVICE = 'check the clip or the wiring, or lower "hz"';

/** The byte that fills an image, if it is one that a wire with no chip on it would give. */
export function blankValueOf(image: Image): '00' | 'ff' | undefined {
  const isAll = (value: number): boolean =>
    image.every(({ data }) => data.every((byte) => byte === value));
  if (isAll(0xff)) return 'ff';
  return isAll(0) ? '00' : undefined;
}

/** Reads a range again and again, until two whole passes agree. */
export async function readSteadily(target: Target, range: Range): Promise<Image> {
  const { name } = target.storage;
  const seen = new Set<string>();
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    const image = await readRanges(target, [range], pass === 1 ? 'reading' : 'checking');
    if (seen.add(fingerprint(image)).size === pass) continue;
    if (pass === 2) return image;
    // A clip that has come off gives the same thing every time.
    if (blankValueOf(image))
      throw new EmbvmError(
        `${name}: reads differ, and then are blank. Nothing was saved; ${ADVICE}`,
      );
    warnOf(target, `reads differ, and it took ${pass} for two to agree; ${ADVICE}`);
    return image;
  }
  throw new EmbvmError(
    `${name}: ${MOST_PASSES} reads all differ. Nothing was saved; ${ADVICE}. --no-verify saves one read as it comes`,
  );
}
