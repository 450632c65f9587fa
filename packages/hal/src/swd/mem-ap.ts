import { BusError, hex, type TransferOptions } from 'embvm-ts/core';
import { selectStep } from './debug-port.js';
import { accessesFor } from './memory-accesses.js';
import { checkRange, type MemoryStep, outOfLanes, valuesOf } from './memory-step.js';
import type { SwdMaster } from './swd-master.js';

const WORDS_AT_ONCE = 8192;

/**
 * A target's memory, through a MEM-AP. It remembers nothing of the port's registers, so any number
 * of these can share a bus.
 */
export class MemAp {
  constructor(
    /** The bus. */
    readonly bus: SwdMaster,
    /** The number of the access port. */
    readonly ap = 0,
  ) {
    selectStep(ap, 0);
  }

  /**
   * Makes these accesses in order, as one operation of the bus. None follows one that is refused.
   * Each address is read back, and a write waits for that answer; a wrong one is a `busFault`.
   */
  async batch(steps: readonly MemoryStep[], options?: TransferOptions): Promise<void> {
    const wire = accessesFor(this.ap, steps, this.bus.baudrate);
    await this.bus.request({ ...options, steps: wire }).catch((error: unknown) => {
      throw error instanceof BusError && error.status === 'dataNack'
        ? refusal(error, steps)
        : error;
    });
    for (const step of steps) if ((step.size ?? 4) < 4) outOfLanes(step);
  }

  /** Reads the word at a multiple of 4. */
  async readWord(address: number, options?: TransferOptions): Promise<number> {
    const read = new Uint32Array(1);
    await this.batch([{ address, read }], options);
    return read[0] as number;
  }

  /** Writes the word at a multiple of 4. */
  writeWord(address: number, value: number, options?: TransferOptions): Promise<void> {
    return this.batch([{ address, write: value }], options);
  }

  /** Reads bytes at any address, by reading the whole words that hold them. */
  async read(address: number, length: number, options?: TransferOptions): Promise<Uint8Array> {
    checkRange(address, length, 1);
    const skip = address % 4;
    const words = new Uint32Array(length && Math.ceil((skip + length) / 4));
    for (let i = 0; i < words.length; i += WORDS_AT_ONCE) {
      const read = words.subarray(i, i + WORDS_AT_ONCE);
      await this.batch([{ address: address - skip + 4 * i, read }], options);
    }
    const bytes = new Uint8Array(length);
    for (let i = 0, at = skip; i < length; i++, at++)
      bytes[i] = (words[at >>> 2] as number) >>> (8 * (at & 3));
    return bytes;
  }

  /** Writes bytes at any address of RAM. Flash takes its chip's driver. */
  async write(address: number, data: Uint8Array, options?: TransferOptions): Promise<void> {
    checkRange(address, data.length, 1);
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const steps: MemoryStep[] = [];
    for (let at = 0; at < data.length;) {
      const count = Math.min((data.length - at) >>> 2, WORDS_AT_ONCE);
      const size = (address + at) % 4 === 0 && count > 0 ? 4 : 1;
      const write =
        size === 4
          ? Uint32Array.from({ length: count }, (_, i) => view.getUint32(at + 4 * i, true))
          : data.subarray(at, at + 4 - ((address + at) % 4));
      steps.push({ address: address + at, write, size });
      at += size * write.length;
      if (write.length === WORDS_AT_ONCE || at === data.length)
        await this.batch(steps.splice(0), options);
    }
  }
}

/** A FAULT comes an access or two late, so this names all the memory that was asked for. */
function refusal(error: BusError, steps: readonly MemoryStep[]): BusError {
  let [first, last] = [Infinity, 0];
  for (const step of steps) {
    const { address, size = 4, increment = true } = step;
    first = Math.min(first, address);
    last = Math.max(last, address + (increment ? size * (valuesOf(step).length - 1) : 0));
  }
  const where =
    last > first ? `between ${hex(first, 8)} and ${hex(last, 8)}` : `at ${hex(first, 8)}`;
  const { status, bus, transferred } = error;
  return new BusError(
    `${bus}: the target refused an access ${where}; nothing is there, or it is protected`,
    { status, bus, transferred, cause: error },
  );
}
