import {
  ELF_MAGIC,
  firstRecords,
  formatHex,
  formatSRecords,
  parseElf,
  parseHex,
  parseSRecords,
} from 'embvm-ts/internal/images';
import { extname } from 'node:path';
import type { Image } from '../image.js';
import { IMAGE_FORMATS, type ImageFormat } from './format-names.js';
import { formatTiTxt, parseTiTxt } from './ti-txt.js';
import { parseUf2, UF2_MAGIC } from './uf2.js';

export interface Format {
  /** Its name in a sentence. */
  readonly title: string;
  readonly extensions: readonly string[];
  /** What a binary file begins with. */
  readonly magic?: string;
  /** Matches the first records of a text file, a line each. */
  readonly opening?: RegExp;
  /** Gives the addresses as the file has them. `path` is for errors. */
  readonly decode: (path: string, bytes: Uint8Array) => Image;
  readonly encode?: (image: Image) => Uint8Array | Generator<string>;
}

/** More than one, so that a file whose first record is damaged is still known, and refused. */
const RECORDS_LOOKED_AT = 3;

export const FORMATS: Readonly<Record<ImageFormat, Format>> = {
  raw: {
    title: 'raw bytes',
    extensions: ['.bin'],
    decode: (_, data) => (data.length > 0 ? [{ offset: 0, data }] : []),
    // It has no addresses, so the image must be one segment.
    encode: (image) => image[0]?.data ?? new Uint8Array(),
  },
  hex: {
    title: 'Intel HEX',
    extensions: ['.hex', '.ihex', '.ihx'],
    opening: /^:[\da-f]{8}/im,
    decode: parseHex,
    encode: formatHex,
  },
  srec: {
    title: 'S-records',
    extensions: ['.srec', '.s19', '.s28', '.s37', '.mot'],
    opening: /^S\d[\da-f]{8,}$/im,
    decode: parseSRecords,
    encode: formatSRecords,
  },
  'ti-txt': {
    title: 'TI-TXT',
    extensions: [],
    opening: /^@[\da-f]{1,8}\n[\da-f]{2}\b/im,
    decode: parseTiTxt,
    encode: formatTiTxt,
  },
  elf: { title: 'ELF', extensions: ['.elf', '.axf'], magic: ELF_MAGIC, decode: parseElf },
  uf2: { title: 'UF2', extensions: ['.uf2'], magic: UF2_MAGIC, decode: parseUf2 },
};

export function formatByName(path: string): ImageFormat | undefined {
  const extension = extname(path).toLowerCase();
  return IMAGE_FORMATS.find((name) => FORMATS[name].extensions.includes(extension));
}

export function formatByContents(bytes: Buffer): ImageFormat | undefined {
  const records = firstRecords(bytes, RECORDS_LOOKED_AT).join('\n');
  return IMAGE_FORMATS.find((name) => {
    const { magic, opening } = FORMATS[name];
    return magic ? bytes.toString('latin1', 0, magic.length) === magic : opening?.test(records);
  });
}
