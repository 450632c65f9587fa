import { EmbvmError, hex } from 'embvm-ts/core';
import { type Storage, StorageError } from 'embvm-ts/hal';
import { printNote } from '../output.js';
import { cut, equalBytes, type Image, type Range, rangeOf, totalLength } from './image.js';
import { withProgress } from './progress.js';

/** A chip, for the length of one command. */
export interface Target {
  /** Whether it is a simulated chip with no image to be saved in. */
  readonly forgetful: boolean;
  readonly storage: Storage;
  /** The address of its first byte, in files and messages. */
  readonly base: number;
  /** Where the sector that holds an offset begins, if sectors differ in size. */
  readonly sectorAt?: (offset: number) => number;
  /** The most that one write has in hand, and so the most that an interruption can damage. */
  readonly blockSize: number;
  /** Tells it from the other chips that are worked on from this folder. */
  readonly key: string;
  readonly signal: AbortSignal;
  /** Words a warning for someone who gave no board file. */
  readonly reword?: (message: string) => string;
}

export function warnOf({ storage, reword }: Target, problem: string): void {
  printNote(`warning: ${storage.name}: ${reword?.(problem) ?? problem}`);
}

/** About as much as the progress bar can show. */
const READS_IN_ALL = 64;
const SHORTEST_READ = 1024;

/** Runs `use`, and warns of whatever suggests that the chip is not what the board says. */
export async function withDoubts<T>(
  target: Target,
  use: (target: Target) => Promise<T>,
): Promise<T> {
  const { storage, signal } = target;
  // This has the driver look for mirrors. A layout that is plainly wrong fails the reads in `use`.
  await storage.reach(0, storage.size, { signal }).catch((error: unknown) => {
    if (!(error instanceof StorageError)) throw error;
  });
  let failure = '';
  try {
    return await use(target);
  } catch (error) {
    failure = String(error);
    throw error;
  } finally {
    for (const doubt of storage.doubts?.() ?? [])
      if (!failure.includes(doubt)) warnOf(target, doubt);
  }
}

export function readRanges(
  { storage, signal }: Target,
  ranges: readonly Range[],
  label: string,
): Promise<Image> {
  const total = totalLength(ranges);
  const step = SHORTEST_READ * Math.ceil(total / READS_IN_ALL / SHORTEST_READ);
  return withProgress(label, total, async (advance) => {
    const image = ranges.map(({ offset, length }) => ({ offset, data: new Uint8Array(length) }));
    for (const { offset, data } of cut(image, step)) {
      await storage.read(offset, data.length, { into: data, signal });
      advance(data.length);
    }
    return image;
  });
}

/** Writes the segments in the order given. */
export function writeImage({ storage, signal, blockSize }: Target, image: Image): Promise<void> {
  return withProgress('writing', totalLength(image.map(rangeOf)), async (advance) => {
    for (const { offset, data } of cut(image, blockSize)) {
      await storage.write(offset, data, { signal });
      advance(data.length);
    }
  });
}

/** Reads the chip, and throws unless it holds `image`. `complain` words the error. */
export async function expectImage(
  target: Target,
  image: Image,
  label: string,
  complain: (difference: string) => string,
): Promise<void> {
  const actual = await readRanges(target, image.map(rangeOf), label);
  let count = 0;
  let first: string | undefined;
  for (const [index, { offset, data }] of image.entries()) {
    const held = actual[index]?.data ?? new Uint8Array();
    if (equalBytes(held, data)) continue;
    data.forEach((byte, i) => {
      if (held[i] === byte) return;
      count++;
      first ??= `${hex(target.base + offset + i)}, which holds ${hex(held[i] ?? 0)} and not ${hex(byte)}`;
    });
  }
  if (first === undefined) return;
  throw new EmbvmError(
    complain(count === 1 ? `at ${first}` : `in ${count} bytes, first at ${first}`),
  );
}
