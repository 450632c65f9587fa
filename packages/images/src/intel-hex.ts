import { cut, type Image } from './image.js';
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

const RECORD = /^:(?:[\da-f]{2}){5,260}$/i;
const RecordType = { Data: 0, End: 1, SegmentAddress: 2, LinearAddress: 4 } as const;
/** How many bytes each type of record after the data record carries. */
const FIXED_LENGTHS = [undefined, 0, 2, 4, 2, 4];
/** A length, an address and a type come before the data, and a checksum after it. */
const [HEADER, FRAMING] = [4, 5];
const BANK = 0x1_0000;

function checksumOf(bytes: Uint8Array): number {
  return -sumOf(bytes) & 0xff;
}

function wordAt(bytes: Uint8Array, at: number): number {
  return ((bytes[at] as number) << 8) | (bytes[at + 1] as number);
}

/** The bytes of a record, or what is wrong with it. */
function decodeRecord(record: string): Uint8Array | string {
  if (!RECORD.test(record)) return notA('an Intel HEX record', record);
  const bytes = bytesOf(record, 1);
  const [length, address, type] = [bytes.length - FRAMING, wordAt(bytes, 1), bytes[3] as number];
  if (bytes[0] !== length)
    return `the record has ${length} data bytes and says ${bytes[0] as number}; ${REMAKE}`;
  if (type !== RecordType.Data && FIXED_LENGTHS[type] !== length)
    return `there is no record of type ${type} with ${length} bytes; make the file again`;
  const checksum = checksumOf(bytes.subarray(0, -1));
  if (checksum !== bytes.at(-1)) return wrongChecksum(checksum);
  if (type !== RecordType.Data && address !== 0)
    return `a record of type ${type} must have the address 0000; make the file again`;
  if (address + length > BANK)
    return 'the data runs past address FFFF, where tools disagree on what follows; split the record';
  return bytes;
}

/** It is not left to a library: nrf-intel-hex needs some fifty times the size of the data in memory. */
export function parseHex(path: string, bytes: Uint8Array): Image {
  const file = new RecordFile(path, bytes);
  let base = 0;
  let last: { readonly index: number; readonly type: number } | undefined;
  for (const [line, index] of file.records()) {
    if (last?.type === RecordType.End && line.startsWith(':')) file.fail(last.index, MORE_FOLLOWS);
    const record = decodeRecord(line);
    if (typeof record === 'string') return file.fail(index, record);
    const type = record[3] as number;
    last = { index, type };
    if (type === RecordType.Data)
      file.image.add(base + wordAt(record, 1), record.subarray(HEADER, -1), index);
    else if (type === RecordType.SegmentAddress) base = wordAt(record, HEADER) * 0x10;
    else if (type === RecordType.LinearAddress) base = wordAt(record, HEADER) * BANK;
  }
  if (last && last.type !== RecordType.End) file.fail(undefined, CUT_SHORT);
  return file.image.finish();
}

function lineOf(type: number, address: number, data: ArrayLike<number>): string {
  const record = new Uint8Array(data.length + FRAMING);
  record.set([data.length, address >> 8, address & 0xff, type]);
  record.set(data, HEADER);
  record[record.length - 1] = checksumOf(record.subarray(0, -1));
  return `:${digitsOf(record)}\n`;
}

export function* formatHex(image: Image): Generator<string> {
  let lastBank;
  for (const piece of cut(image, BANK)) {
    const bank = Math.floor(piece.offset / BANK);
    if (bank !== lastBank) yield lineOf(RecordType.LinearAddress, 0, [bank >> 8, bank & 0xff]);
    lastBank = bank;
    for (const { offset, data } of rowsOf(piece))
      yield lineOf(RecordType.Data, offset % BANK, data);
  }
  yield lineOf(RecordType.End, 0, []);
}
