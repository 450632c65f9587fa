// Formats of firmware images, with nothing of Node in them. The command line has further ones.
export { ELF_MAGIC, parseElf } from './elf.js';
export { ImageBuilder } from './image-builder.js';
export { cut, endOf, type Image, type Segment } from './image.js';
export { formatHex, parseHex } from './intel-hex.js';
export * from './record-file.js';
export { formatSRecords, parseSRecords } from './s-record.js';
