// What the text formats share: encodings, line ends, comments, titles and the wording of errors.
import { toHex, UsageError } from 'embvm-ts/core';
import type { Segment } from './image.js';
import { ImageBuilder } from './image-builder.js';

const COMMENT = /^(?:[;#]|\/\/)/;
/** A line from its first mark on. Old tools end a text file with Ctrl-Z, or pad it with zeros. */
// eslint-disable-next-line no-control-regex -- Those two are what it is about.
const LINE = /[^\s\0\x1a][^\r\n]*/g;
const PADDING = /* @__PURE__ */ new Set([' ', '\t', '\0', '\x1a']);
// eslint-disable-next-line no-control-regex -- A title has none of them.
const BINARY = /[\0-\x08\x0e-\x1f]/;
/** The start of a record, a record run on from a title, a record with no mark, and TI-TXT's data. */
const RECORD_SHAPES = [
  /^(?::[\da-f]|:$|@[\da-f]+$|S\d[\da-f]*$)/i,
  /(?::|S\d)[\da-f]{10}/i,
  /^[\da-f]{10,}$/i,
  /^[\da-f]{2}(?:\s+[\da-f]{2})*$/i,
];
const SHORTEST_RECORD = 11;
const LONGEST_TITLE = 1000;
const ROW_BYTES = 16;

export const REMAKE = 'the file is damaged, so make it again';
export const CUT_SHORT =
  'there is no end record, so the file may have been cut short; make it again';
export const MORE_FOLLOWS =
  'more records follow this end record; merge the files with a tool, or write each in turn';

export function notA(what: string, line: string): string {
  const shown = JSON.stringify(line.length > 24 ? `${line.slice(0, 24)}...` : line);
  return `${shown} is not ${what}; if the file is a raw image, add --format raw`;
}

export function wrongChecksum(right: number): string {
  return `the checksum should be ${digitsOf(Uint8Array.of(right))}; ${REMAKE}`;
}

export function sumOf(bytes: Uint8Array): number {
  let sum = 0;
  for (const byte of bytes) sum += byte;
  return sum;
}

/** Decodes a record's digits from `start` on, which are known to be hex. */
export function bytesOf(record: string, start: number): Uint8Array {
  const nibble = (code: number): number => (code & 15) + (code > 64 ? 9 : 0);
  const bytes = new Uint8Array((record.length - start) >> 1);
  for (let i = 0, at = start; i < bytes.length; i++, at += 2)
    bytes[i] = (nibble(record.charCodeAt(at)) << 4) | nibble(record.charCodeAt(at + 1));
  return bytes;
}

export function digitsOf(bytes: Uint8Array): string {
  return toHex(bytes).toUpperCase();
}

/** A segment in pieces of one line each. */
export function* rowsOf({ offset, data }: Segment): Generator<Segment> {
  for (let at = 0; at < data.length; at += ROW_BYTES)
    yield { offset: offset + at, data: data.subarray(at, at + ROW_BYTES) };
}

/** Editors on Windows save UTF-16. Text of this kind begins with ASCII, so a zero gives it away. */
function decode(bytes: Uint8Array): string {
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder(bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** A damaged record must not pass for a title, or its data would be left out in silence. */
function isTitle(line: string): boolean {
  if (line.length > LONGEST_TITLE || BINARY.test(line)) return false;
  const nearlyAllHex = line.length >= SHORTEST_RECORD && line.replace(/[\da-f]/gi, '').length <= 2;
  return !nearlyAllHex && !RECORD_SHAPES.some((shape) => shape.test(line));
}

/** The lines that are not blank, comments or titles, one at a time, each with where it begins. */
function* recordsOf(text: string): Generator<[record: string, index: number]> {
  let begun = false;
  for (const { 0: line, index } of text.matchAll(LINE)) {
    if (COMMENT.test(line)) continue;
    let end = line.length;
    while (PADDING.has(line.charAt(end - 1))) end--;
    const record = line.slice(0, end).trimEnd();
    begun ||= !isTitle(record);
    if (begun) yield [record, index];
  }
}

/** The first lines that would be taken as records, as far as the file is text. */
export function firstRecords(bytes: Uint8Array, count: number): string[] {
  const records = [];
  for (const [record] of recordsOf(decode(bytes.subarray(0, 0x1_0000))))
    if (records.push(record) === count || BINARY.test(record)) break;
  return records;
}

/** A text file that is being read into an image. */
export class RecordFile {
  readonly image: ImageBuilder;
  readonly #text: string;

  constructor(
    private readonly path: string,
    bytes: Uint8Array,
  ) {
    this.#text = decode(bytes);
    this.image = new ImageBuilder(this.#text.length >> 1, (at, problem) => this.fail(at, problem));
  }

  *records(): Generator<[record: string, index: number]> {
    let any = false;
    for (const record of recordsOf(this.#text)) {
      any = true;
      yield record;
    }
    if (!any)
      throw new UsageError(
        `${this.path} holds no data in records; check the file, or add --format raw if it is a raw image`,
      );
  }

  /** Throws, naming the line that begins at `index`. */
  fail(index: number | undefined, problem: string): never {
    const place = index === undefined ? '' : `, line ${this.#lineNumberAt(index)}`;
    throw new UsageError(`${this.path}${place}: ${problem}`);
  }

  #lineNumberAt(index: number): number {
    const text = this.#text;
    let number = 1;
    for (let i = 0; i < index; i++)
      if (text[i] === '\n' || (text[i] === '\r' && text[i + 1] !== '\n')) number++;
    return number;
  }
}
