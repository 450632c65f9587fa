import {
  type Bytes,
  DriverBase,
  DriverError,
  type DriverOptions,
  DriverType,
  hex,
  isUint8Array,
  Mutex,
  toBytes,
} from 'embvm-ts/core';
import { checkCount } from '../count.js';
import { StorageError } from './storage-error.js';

/** How a memory is laid out. Sizes are in bytes. */
export interface StorageGeometry {
  /** How much it holds. */
  readonly size: number;
  /** What it stores in one step: a page, or a card's block. */
  readonly pageSize: number;
  /** The least that it erases. */
  readonly eraseSize: number;
  /**
   * The most that a write has in hand at once, and so the most that a power cut can damage: a
   * multiple of `eraseSize`, which is the default.
   */
  readonly blockSize?: number;
  /** What an erased byte reads as. */
  readonly erasedValue: number;
}

/** A range of a memory. */
export interface StorageRange {
  /** Its first byte. */
  readonly offset: number;
  /** How many bytes. */
  readonly length: number;
}

/** What every storage operation takes. */
export interface StorageOptions {
  /**
   * Aborting it rejects with its reason, at the next point where stopping harms no byte outside
   * the range.
   */
  readonly signal?: AbortSignal;
}

/** How to read. */
export interface StorageReadOptions extends StorageOptions {
  /** A buffer of yours to read into, from its start. */
  readonly into?: Uint8Array;
}

/** How to write. */
export interface StorageWriteOptions extends StorageOptions {
  /**
   * Whether to read the data back. Default: true for EEPROM and flash, which can fail without a
   * sign, and false for cards, which acknowledge each block. Unless it is false, flash is also read
   * twice before an erase that takes neighbours with it.
   */
  readonly verify?: boolean;
}

/** An operation under way, as a driver's hooks see it. */
export interface StorageJob {
  /** What the caller said of reading the data back, if anything. */
  readonly verify: boolean | undefined;
  /** Throws if the caller aborted or the driver is stopping. Call it wherever stopping is safe. */
  checkpoint(): void;
}

const COMPARED_AT_ONCE = 0x1_0000;

/**
 * EEPROM, flash or a memory card, as an array of bytes: any range can be read, written or erased,
 * and the bytes around it are kept. Operations run one at a time, in the order called. A range
 * that does not fit rejects with a `RangeError`, before the chip is touched.
 *
 * @example
 * ```ts
 * const flash = board.get(Storage);
 * await flash.write(0x1000, [1, 2, 3, 4]);
 * console.log(await flash.read(0x1000, 4));
 * ```
 * @see [Dumping flash with a CH341A](../../../../docs/dumping-flash.md)
 */
export abstract class Storage extends DriverBase {
  readonly #mutex = new Mutex();

  constructor(options: DriverOptions) {
    super({ ...options, type: DriverType.Storage });
  }

  /** Its layout. Flash and cards know it once they have started. */
  abstract get geometry(): StorageGeometry;

  /** How many bytes it holds. */
  get size(): number {
    return this.geometry.size;
  }

  /** Reads `length` bytes. */
  async read(
    offset: number,
    length: number,
    options: StorageReadOptions = {},
  ): Promise<Uint8Array> {
    this.#checkRange(offset, length);
    const { into = new Uint8Array(length) } = options;
    if (!isUint8Array(into) || into.length < length)
      throw new RangeError(`into must be a Uint8Array of at least ${length} bytes`);
    const data = into.subarray(0, length);
    if (length > 0) await this.exclusively(options, (job) => this.onRead(offset, data, job));
    return data;
  }

  /** Stores `data`, erasing where the chip needs it. Leave `data` alone until this settles. */
  async write(offset: number, data: Bytes, options: StorageWriteOptions = {}): Promise<void> {
    const bytes = toBytes(data);
    await this.change(offset, bytes.length, options, (job) => this.onWrite(offset, bytes, job));
  }

  /** Sets a range to `geometry.erasedValue`. */
  async erase(offset: number, length: number, options: StorageWriteOptions = {}): Promise<void> {
    await this.change(offset, length, options, async (job) => {
      const { eraseSize, erasedValue } = this.geometry;
      const end = offset + length;
      const wholeStart = Math.min(Math.ceil(offset / eraseSize) * eraseSize, end);
      const wholeEnd = Math.max(end - (end % eraseSize), wholeStart);
      const blank = (from: number, to: number): Promise<void> =>
        this.onWrite(from, new Uint8Array(to - from).fill(erasedValue), job);
      if (offset < wholeStart) await blank(offset, wholeStart);
      if (wholeStart < wholeEnd) await this.onErase(wholeStart, wholeEnd - wholeStart, job);
      if (wholeEnd < end) await blank(wholeEnd, end);
    });
  }

  /**
   * Rejects with a {@link StorageError} if the chip says that any of the range is protected.
   * `write` and `erase` ask this themselves. An EEPROM cannot say, and fails when written.
   */
  async checkWritable(offset: number, length: number): Promise<void> {
    await this.change(offset, length, {}, () => Promise.resolve());
  }

  /**
   * Everything that a change to the range could damage if it were cut short, or if the chip were
   * not quite what it is taken for. This is what a backup must hold. The ranges may overlap.
   *
   * It only reads, and rejects with a {@link StorageError} if that shows the layout to be wrong.
   */
  async reach(
    offset: number,
    length: number,
    options: StorageOptions = {},
  ): Promise<StorageRange[]> {
    this.#checkRange(offset, length);
    if (length === 0) return [];
    const further = await this.exclusively(options, async () => this.onReach?.(offset, length));
    const { eraseSize } = this.geometry;
    return [{ offset, length }, ...(further ?? [])].map((range) => {
      const start = range.offset - (range.offset % eraseSize);
      const end = Math.ceil((range.offset + range.length) / eraseSize) * eraseSize;
      return { offset: start, length: Math.min(end, this.size) - start };
    });
  }

  /** What suggests, so far, that the chip is not what it is taken for, in words for its user. */
  doubts?(): string[];

  /** What the chip says of itself, as labels and texts for its user. */
  describeChip?(): Promise<Record<string, string>>;

  /** Lifts the chip's write protection, if it is of a kind that has any. */
  unprotect?(): Promise<void>;

  /** Fills `into`, which is not empty and fits. */
  protected abstract onRead(offset: number, into: Uint8Array, job: StorageJob): Promise<void>;

  /** Stores `data`, which is not empty and fits, and keeps the bytes around it. */
  protected abstract onWrite(offset: number, data: Uint8Array, job: StorageJob): Promise<void>;

  /** Erases a range that begins and ends at multiples of `geometry.eraseSize`. */
  protected abstract onErase(offset: number, length: number, job: StorageJob): Promise<void>;

  /** Throws if any of the range is protected. */
  protected onCheckWritable?(offset: number, length: number): Promise<void> | void;

  /** Gives what a change to the range could damage beyond its own erase units. */
  protected onReach?(offset: number, length: number): Promise<StorageRange[]> | StorageRange[];

  /** Runs `work` once every earlier operation has ended. */
  protected exclusively<T>(
    { signal, verify }: StorageWriteOptions,
    work: (job: StorageJob) => Promise<T>,
  ): Promise<T> {
    const checkpoint = (): void => {
      signal?.throwIfAborted();
      if (this.state === 'stopping')
        throw new DriverError(this.name, 'was stopped before the operation had finished');
      this.requireStarted();
    };
    return this.#mutex.run(() => {
      checkpoint();
      return work({ verify, checkpoint });
    });
  }

  /** Runs `work` in its turn, if the range fits, is not empty and is not protected. */
  protected async change(
    offset: number,
    length: number,
    options: StorageWriteOptions,
    work: (job: StorageJob) => Promise<void>,
  ): Promise<void> {
    this.#checkRange(offset, length);
    if (length === 0) return;
    await this.exclusively(options, async (job) => {
      await this.onCheckWritable?.(offset, length);
      await work(job);
    });
  }

  /**
   * Reads a range back, and throws unless it holds `expected`: the bytes, or one byte throughout.
   * `advice` ends the message.
   */
  protected async confirm(
    offset: number,
    length: number,
    expected: Uint8Array | number,
    advice: string,
  ): Promise<void> {
    const buffer = new Uint8Array(Math.min(length, COMPARED_AT_ONCE));
    for (let done = 0; done < length; done += buffer.length) {
      const actual = buffer.subarray(0, length - done);
      await this.onRead(offset + done, actual, { verify: false, checkpoint: () => undefined });
      for (let i = 0; i < actual.length; i++) {
        const wanted = typeof expected === 'number' ? expected : expected[done + i];
        if (actual[i] === wanted) continue;
        const found = `${hex(offset + done + i)} reads ${hex(actual[i] ?? 0)}`;
        const message = `${found} where ${hex(wanted ?? 0)} was stored; ${advice}`;
        throw new StorageError(this.name, 'corrupt', message);
      }
    }
  }

  /** Lets the operation in progress reach a safe point. Those behind it are refused. */
  protected override async beforeStop(): Promise<void> {
    await this.#mutex.drain();
  }

  #checkRange(offset: number, length: number): void {
    this.requireStarted();
    if (checkCount(offset, 'offset') + checkCount(length, 'length') <= this.size) return;
    throw new RangeError(
      `${this.name}: ${length} bytes at ${hex(offset)} do not fit; it holds ${this.size} bytes`,
    );
  }
}
