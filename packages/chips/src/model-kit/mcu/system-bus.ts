/** Why an access did not take place: a bus `error`, or a `stall` until the flash is free. */
export type Refusal = 'error' | 'stall';

/** A stretch of a microcontroller's address space. Values are in the low bits, whatever the address. */
export interface Region {
  readonly start: number;
  readonly length: number;
  read(offset: number, size: number): number | Refusal;
  write(offset: number, value: number, size: number): Refusal | undefined;
}

export function getValue(bytes: Uint8Array, offset: number, size: number): number {
  let value = 0;
  for (let i = size - 1; i >= 0; i--) value = value * 256 + (bytes[offset + i] as number);
  return value;
}

export function setValue(bytes: Uint8Array, offset: number, value: number, size: number): void {
  for (let i = 0; i < size; i++) bytes[offset + i] = value >>> (8 * i);
}

/** Clears the bits of a word that are clear in `value`, as programming does. */
export function clearBits(bytes: Uint8Array, offset: number, value: number): void {
  setValue(bytes, offset, getValue(bytes, offset, 4) & value, 4);
}

/** The region, but for the accesses that `refusal` turns away. */
export function guarded(region: Region, refusal: () => Refusal | undefined): Region {
  return {
    ...region,
    read: (offset, size) => refusal() ?? region.read(offset, size),
    write: (offset, value, size) => refusal() ?? region.write(offset, value, size),
  };
}

/** Memory that only its flash controller, if anything, can change. */
export function rom(start: number, bytes: Uint8Array): Region {
  return {
    start,
    length: bytes.length,
    read: (offset, size) => getValue(bytes, offset, size),
    write: () => 'error',
  };
}

export function ram(start: number, bytes: Uint8Array): Region {
  return {
    ...rom(start, bytes),
    write: (offset, value, size) => {
      setValue(bytes, offset, value, size);
    },
  };
}

/** Registers of 32 bits, which can be read in part but only written whole. */
export function registers(
  start: number,
  length: number,
  read: (offset: number) => number,
  write: (offset: number, value: number) => Refusal | undefined,
): Region {
  return {
    start,
    length,
    read: (offset, size) => (read(offset & ~3) >>> (8 * (offset & 3))) % 2 ** (8 * size),
    write: (offset, value, size) => (size === 4 ? write(offset, value) : 'error'),
  };
}
