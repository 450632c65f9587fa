import { type Duration, hex } from 'embvm-ts/core';
import { checkWord } from './debug-port.js';

/** A run of accesses to the target's memory. It has one of `write`, `read` and `expect`. */
export interface MemoryStep {
  /** Where the first goes: a multiple of `size`. */
  readonly address: number;
  /** The value to write, or one for each access. */
  readonly write?: number | ArrayLike<number>;
  /** A buffer to fill, with one value for each access. */
  readonly read?: Uint32Array;
  /** The word that must be there. If it is not, the batch fails before its next confirmed write. */
  readonly expect?: number;
  /** The bytes in each access. Default: 4. */
  readonly size?: 1 | 2 | 4;
  /** False to make every access at the same address, as when polling. Default: true. */
  readonly increment?: boolean;
  /** The least time from each access to the next. It passes on the wire, with no trip to the probe. */
  readonly spacing?: Duration;
  /**
   * False not to read the address back, which saves a write a trip to the probe. It is for an
   * access that could do no harm at another address. Default: true.
   */
  readonly confirm?: boolean;
}

export function checkRange(address: number, length: number, size: number): void {
  if (!(Number.isInteger(length) && length >= 0))
    throw new RangeError(`a length is a whole number, 0 or more; got ${String(length)}`);
  if (!(Number.isInteger(address) && address >= 0 && address + length <= 2 ** 32))
    throw new RangeError(`${length} bytes at ${String(address)} are not within 32 bits of address`);
  if (address % size !== 0) throw new RangeError(`${hex(address, 8)} is not a multiple of ${size}`);
}

/** The words to write, or the buffer to read into. */
export function valuesOf({ write, read, expect, size = 4 }: MemoryStep): Uint32Array {
  if (![1, 2, 4].includes(size)) throw new RangeError(`size is 1, 2 or 4; got ${String(size)}`);
  if ([write, read, expect].filter((given) => given !== undefined).length !== 1)
    throw new TypeError('a step needs one of write, read and expect');
  if (expect !== undefined && size !== 4) throw new RangeError('expect is for a whole word');
  if (write === undefined) return read ?? Uint32Array.of(checkWord(expect as number));
  const values = typeof write === 'object' ? write : [write];
  return Uint32Array.from(values, (value) => checkWord(value, 8 * size));
}

/** A value narrower than a word travels in the byte lanes of its address. */
function shiftOf({ address, size = 4, increment = true }: MemoryStep, index: number): number {
  return 8 * ((address + (increment ? index * size : 0)) % 4);
}

/** The other lanes hold ones, so that a small value does not look like an address in a flash at 0. */
export function inLanes(step: MemoryStep, values: Uint32Array): void {
  const mask = 2 ** (8 * (step.size ?? 4)) - 1;
  values.forEach((value, i) => (values[i] = ~((~value & mask) << shiftOf(step, i))));
}

export function outOfLanes(step: MemoryStep): void {
  const { read, size = 4 } = step;
  read?.forEach((value, i) => (read[i] = (value >>> shiftOf(step, i)) & (2 ** (8 * size) - 1)));
}
