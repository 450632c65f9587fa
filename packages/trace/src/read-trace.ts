import { decoded, LineSplitter } from './lines.js';
import { isObject, parseFurtherRecord, parseRecord, shown } from './parse-record.js';
import { parseDevices, type TraceDevice } from './trace-devices.js';
import {
  type AnyTraceRecord,
  FORMAT,
  MAX_LINE_LENGTH,
  TraceError,
  type TraceRecord,
  VERSION,
} from './trace-format.js';

/** A trace's contents, whole or in pieces of any size: a Node stream, a `ReadableStream`, an array. */
export type TraceChunks =
  string | Uint8Array | AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

/** How to read a trace. */
export interface ReadTraceOptions {
  /** What errors call the trace. Default: `trace`. */
  readonly name?: string;
  /** Hears the header's `source`, before the first record. */
  readonly onSource?: (source: string) => void;
  /** Hears the header's `devices`, before the first record. A trace need not list any. @internal */
  readonly onDevices?: (devices: readonly TraceDevice[]) => void;
  /** Hears of a line that is left out, such as a torn last one. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

const HEADER = `{"format":"${FORMAT}","version":${VERSION}}`;
const NOT_JSON = Symbol('not JSON');

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return NOT_JSON;
  }
}

function sourceOf(header: unknown, text: string): string {
  if (text.startsWith('\x1f\ufffd'))
    throw new TraceError('this is compressed; unpack it with gunzip');
  if (text.startsWith('PK\x03\x04'))
    throw new TraceError('this is a zip file, as a sigrok session is, and not a trace');
  if (!isObject(header) || header.format !== FORMAT)
    throw new TraceError(`this is not a trace, whose first line is ${HEADER}`);
  if (typeof header.version !== 'number')
    throw new TraceError(`"version" must be a number, as in ${HEADER}`);
  if (header.version !== VERSION)
    throw new TraceError(
      `"version" is ${shown(header.version)}, and only ${VERSION} can be read; a newer embvm-ts may read it`,
    );
  return typeof header.source === 'string' ? header.source : '';
}

/**
 * Reads a trace's I2C and SPI records, one at a time and in bounded memory. Blank lines, other types,
 * and fields that are not known are left out. Hex comes out in lower case.
 *
 * @throws {@link TraceError} at the first bad line, which it names by number.
 * @example
 * ```ts
 * import { createReadStream } from 'node:fs';
 *
 * for await (const record of readTrace(createReadStream('run.jsonl')))
 *   console.log(describeRecord(record));
 * ```
 * @see [Traces](../../../docs/traces.md)
 */
export function readTrace(
  contents: TraceChunks,
  options: ReadTraceOptions = {},
): AsyncGenerator<TraceRecord & { readonly line: number }, void> {
  return readLines(contents, options, parseRecord);
}

/** As {@link readTrace}, with UART, SWD and pin records too. A bad one of those is left out, with a warning. */
export function readAllRecords(
  contents: TraceChunks,
  options: ReadTraceOptions = {},
): AsyncGenerator<AnyTraceRecord & { readonly line: number }, void> {
  return readLines(contents, options, (raw, line, warn) => {
    const record = parseRecord(raw, line);
    try {
      return record ?? (isObject(raw) ? parseFurtherRecord(raw, line) : undefined);
    } catch (error) {
      // Older traces were free to use these types' names for records of their own.
      if (!(error instanceof TraceError)) throw error;
      warn(`was left out: ${error.message}`);
      return undefined;
    }
  });
}

async function* readLines<Parsed>(
  contents: TraceChunks,
  options: ReadTraceOptions,
  parse: (raw: unknown, line: number, warn: (problem: string) => void) => Parsed | undefined,
): AsyncGenerator<Parsed, void> {
  const { name = 'trace', onSource, onWarning = (message) => console.warn(message) } = options;
  const lines = new LineSplitter((line) => {
    throw new TraceError(
      `${name}: line ${line}: it is longer than the limit of ${MAX_LINE_LENGTH} characters; is this a trace?`,
    );
  });
  const seen = { header: false };

  const recordOf = (raw: string, line: number, last: boolean) => {
    // This also takes off a byte-order mark.
    const text = raw.trim();
    if (text === '') return undefined;
    const value = parsed(text);
    try {
      if (!seen.header) {
        const source = sourceOf(value, text);
        seen.header = true;
        onSource?.(source);
        options.onDevices?.(parseDevices((value as { devices?: unknown }).devices));
      } else if (value !== NOT_JSON)
        return parse(value, line, (problem) => onWarning(`${name}: line ${line} ${problem}`));
      // After a power cut, a file can end in zeros.
      else if (last && (text.startsWith('{') || text.startsWith('\0')))
        onWarning(`${name}: line ${line} is cut short, and was left out`);
      else throw new TraceError(`${shown(text)} is not JSON; mend or remove the line`);
      return undefined;
    } catch (error) {
      throw error instanceof TraceError
        ? new TraceError(`${name}: line ${line}: ${error.message}`)
        : error;
    }
  };

  const whole = typeof contents === 'string' || ArrayBuffer.isView(contents);
  for await (const piece of decoded(whole ? [contents] : contents)) {
    for (const text of lines.split(piece)) {
      const record = recordOf(text, lines.number, false);
      if (record) yield record;
    }
  }
  const record = recordOf(lines.rest, lines.number + 1, true);
  if (record) yield record;
  if (!seen.header) throw new TraceError(`${name} is empty; a trace begins with ${HEADER}`);
}
