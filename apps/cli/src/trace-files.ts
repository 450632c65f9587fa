import {
  type AnyTraceRecord,
  readAllRecords,
  readTrace,
  type ReadTraceOptions,
  type TraceChunks,
  TraceError,
  type TraceRecord,
  traceToVcd,
} from 'embvm-ts/trace';
import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, realpath, rename, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { checkWritable, fileError, inputName, isStream, outputName, STDIN } from './files.js';
import { isStdout, printNote, STDOUT, writeAll } from './output.js';
import { UsageError } from './usage-error.js';

/** Small, so that a chunk is garbage before the collector would move it to the old generation. */
const CHUNK_BYTES = 16_384;

/** A trace that cannot be read is bad input, and so is a file that cannot be opened. */
export function asUsageError(path: string, error: unknown): unknown {
  if (error instanceof TraceError) return new UsageError(error.message, { cause: error });
  return error instanceof Error && 'syscall' in error ? fileError(path, error) : error;
}

/** The I2C and SPI records of a trace file. */
export function readTraceFile(path: string): AsyncGenerator<TraceRecord> {
  return readWith(readTrace, path, false, inputName(path));
}

interface WholeTraceOptions extends Pick<ReadTraceOptions, 'name' | 'onDevices'> {
  /** Does not mention the lines that are left out. */
  readonly quiet?: boolean;
}

/** Its records of every type. */
export function readWholeTraceFile(
  path: string,
  { quiet = false, name = inputName(path), onDevices }: WholeTraceOptions = {},
): AsyncGenerator<AnyTraceRecord> {
  return readWith(
    (contents, options) => readAllRecords(contents, { ...options, onDevices }),
    path,
    quiet,
    name,
  );
}

async function* readWith<Parsed>(
  read: (contents: TraceChunks, options: ReadTraceOptions) => AsyncIterable<Parsed>,
  path: string,
  quiet: boolean,
  name: string,
): AsyncGenerator<Parsed> {
  try {
    yield* read(
      path === STDIN ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES }),
      {
        name,
        onWarning: (message) => (quiet ? undefined : printNote(`warning: ${message}`)),
      },
    );
  } catch (error) {
    throw asUsageError(path, error);
  }
}

/** Converts a trace file. */
export async function writeVcdFile(
  trace: string,
  output: string,
  signal?: AbortSignal,
  name = trace,
): Promise<void> {
  let readings = 0;
  async function* records(): AsyncGenerator<AnyTraceRecord> {
    for await (const record of readWholeTraceFile(trace, { quiet: readings++ > 0, name })) {
      signal?.throwIfAborted();
      yield record;
    }
  }
  await writeTextFile(output, traceToVcd(records), signal);
}

/** Writes text as it comes. A file that is there already stays until the new one is whole. */
export async function writeTextFile(
  output: string,
  pieces: AsyncIterable<string>,
  signal?: AbortSignal,
): Promise<void> {
  checkWritable(output);
  const target = await realpath(output).catch(() => output);
  const draft = isStream(output) ? undefined : `${target}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    if (isStdout(output)) for await (const text of pieces) writeAll(STDOUT, text);
    else await pipeline(pieces, createWriteStream(draft ?? output), { signal });
    if (draft) await rename(draft, target);
  } catch (error) {
    if (draft) await rm(draft, { force: true });
    throw asUsageError(outputName(output), error);
  }
}

/** Gives `use` a file that can be read again and again: a pipe is first copied to one. */
export async function withRereadable(
  path: string,
  signal: AbortSignal,
  use: (file: string) => Promise<void>,
): Promise<void> {
  if (!isStream(path)) return use(path);
  // Unlike a pipe, a device such as /dev/zero may never end.
  if (path !== STDIN && !(await stat(path)).isFIFO())
    throw new UsageError(`${path} can be read only once; save it to a file first`);
  const scratch = await mkdtemp(join(tmpdir(), 'embvm-'));
  const copy = join(scratch, 'copy');
  try {
    const source = path === STDIN ? process.stdin : createReadStream(path);
    await pipeline(source, createWriteStream(copy), { signal });
    await use(copy);
  } catch (error) {
    throw asUsageError(inputName(path), error);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
