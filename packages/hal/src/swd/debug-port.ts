import type { SwdStep } from './swd-plan.js';

/** The registers of the debug port. */
export const DP = { id: 0x0, abort: 0x0, control: 0x4, select: 0x8, readBuffer: 0xc } as const;

/** What to write to ABORT. */
export const ABORT = { access: 0x01, overrun: 0x10, errors: 0x1e } as const;

/** Bits of CTRL/STAT. */
export const CONTROL = {
  detectOverrun: 0x01,
  writeDataError: 0x80,
  powerUp: 0x5000_0000,
  poweredUp: 0xa000_0000,
} as const;

export const NOISE = 'shorten the wires, or lower "hz"';

export function writeStep(port: SwdStep['port'], address: number, value: number): SwdStep {
  return { port, address, dir: 'write', data: Uint32Array.of(value) };
}

export function readStep(port: SwdStep['port'], address: number): SwdStep {
  return { port, address, dir: 'read', data: new Uint32Array(1) };
}

/** Points the next accesses at the bank that holds a register of an access port. */
export function selectStep(ap: number, register: number): SwdStep {
  if (!(Number.isInteger(ap) && ap >= 0 && ap <= 0xff))
    throw new RangeError(`an access port is a number from 0 to 255; got ${String(ap)}`);
  if (!(register >= 0 && register <= 0xfc && register % 4 === 0))
    throw new RangeError(`a register is a multiple of 4, up to 0xfc; got ${String(register)}`);
  return writeStep('dp', DP.select, (ap << 24) | (register & 0xf0));
}

export function checkWord(value: number, bits = 32): number {
  if (Number.isInteger(value) && value >= -(2 ** (bits - 1)) && value < 2 ** bits) return value;
  throw new RangeError(`a value must be a whole number of ${bits} bits; got ${String(value)}`);
}
