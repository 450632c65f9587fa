import { endOf, type Image } from './image.js';
import {
  bytesOf,
  CUT_SHORT,
  digitsOf,
  MORE_FOLLOWS,
  notA,
  RecordFile,
  REMAKE,
  rowsOf,
  sumOf,
  wrongChecksum,
} from './record-file.js';

const RECORD = /^S\d(?:[\da-f]{2}){4,256}$/i;

type Kind = 'header' | 'data' | 'count' | 'end';

/** What each of S0 to S9 is, and how many bytes its address takes. */
const TYPES: readonly (readonly [Kind, number] | undefined)[] = [
  ['header', 2],
  ['data', 2],
  ['data', 3],
  ['data', 4],
  undefined,
  ['count', 2],
  ['count', 3],
  ['end', 4],
  ['end', 3],
  ['end', 2],
];

interface SRecord {
  readonly kind: Kind;
  readonly address: number;
  readonly data: Uint8Array;
}

function checksumOf(bytes: Uint8Array): number {
  return ~sumOf(bytes) & 0xff;
}

/** A record, or what is wrong with it. */
function decodeRecord(line: string): SRecord | string {
  if (!RECORD.test(line)) return notA('an S-record', line);
  const bytes = bytesOf(line, 2);
  const length = bytes.length - 1;
  if (bytes[0] !== length)
    return `the record has ${length} bytes and says ${bytes[0] as number}; ${REMAKE}`;
  const checksum = checksumOf(bytes.subarray(0, -1));
  if (checksum !== bytes.at(-1)) return wrongChecksum(checksum);
  const [kind, width = 0] = TYPES[Number(line[1])] ?? [];
  const spare = length - width - 1;
  if (!kind || spare < 0 || (spare > 0 && (kind === 'count' || kind === 'end')))
    return `there is no ${line.slice(0, 2)} record of ${length} bytes; ${REMAKE}`;
  const address = bytes.subarray(1, 1 + width).reduce((sum, byte) => sum * 256 + byte, 0);
  return { kind, address, data: bytes.subarray(1 + width, -1) };
}

/** Reads Motorola S-records. A file with no start address may end with its count of records. */
export function parseSRecords(path: string, bytes: Uint8Array): Image {
  const file = new RecordFile(path, bytes);
  let count = 0;
  let last: { readonly index: number; readonly kind: Kind } | undefined;
  for (const [line, index] of file.records()) {
    const record = decodeRecord(line);
    if (typeof record === 'string') return file.fail(index, record);
    if (last?.kind === 'end') file.fail(last.index, MORE_FOLLOWS);
    const { kind, address, data } = record;
    last = { index, kind };
    if (kind === 'count' && address !== count)
      file.fail(index, `this counts ${address} data records, and there are ${count}; ${REMAKE}`);
    if (kind !== 'data') continue;
    file.image.add(address, data, index);
    count++;
  }
  if (last?.kind !== 'end' && last?.kind !== 'count') file.fail(undefined, CUT_SHORT);
  return file.image.finish();
}

function lineOf(kind: Kind, width: number, address: number, data: ArrayLike<number> = []): string {
  const record = new Uint8Array(width + data.length + 2);
  record[0] = record.length - 1;
  for (let i = 0; i < width; i++) record[width - i] = address >>> (8 * i);
  record.set(data, 1 + width);
  record[record.length - 1] = checksumOf(record.subarray(0, -1));
  const type = TYPES.findIndex((it) => it?.[0] === kind && it[1] === width);
  return `S${type}${digitsOf(record)}\n`;
}

/** Uses the shortest addresses that reach the end of the image. */
export function* formatSRecords(image: Image): Generator<string> {
  const width = [2, 3].find((bytes) => endOf(image) <= 256 ** bytes) ?? 4;
  yield lineOf('header', 2, 0);
  for (const segment of image)
    for (const { offset, data } of rowsOf(segment)) yield lineOf('data', width, offset, data);
  yield lineOf('end', width, 0);
}
