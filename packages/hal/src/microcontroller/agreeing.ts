import { hex } from 'embvm-ts/core';
import { StorageError } from '../storage/storage-error.js';

// Parity misses two wrong bits in a word, so whatever a change rests on is read twice.

export const ADVICE = 'check its power and wiring, or lower "hz"';

/** What a chip says of itself, if it says the same twice. */
export async function askTwice<T>(driver: string, ask: () => Promise<T>): Promise<T> {
  const [first, second] = [await ask(), await ask()];
  if (JSON.stringify(first) === JSON.stringify(second)) return second;
  throw new StorageError(driver, 'corrupt', `its ID was read differently twice; ${ADVICE}`);
}

/** The first difference between the bytes at an address and those expected, in words. */
export function differenceAt(
  address: number,
  actual: Uint8Array,
  expected: Uint8Array,
): string | undefined {
  const at = actual.findIndex((byte, i) => byte !== expected[i]);
  if (at < 0) return undefined;
  return `${hex(address + at, 8)} reads ${hex(actual[at] ?? 0)}, and not the ${hex(expected[at] ?? 0)}`;
}
