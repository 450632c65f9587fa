import type { StorageRange } from '../storage/storage.js';
import type { MemAp } from '../swd/mem-ap.js';

/** A part of a microcontroller's memory map. */
export interface McuRegion {
  /** A word or two, as in `RAM`. */
  readonly name: string;
  /** Its first address. */
  readonly address: number;
  /** Its bytes. */
  readonly size: number;
}

/** A chip whose read protection is on. */
export interface McuLock {
  /** As much of the part's name as it still tells. */
  readonly part: string;
  /** Erases the whole chip, which lifts the protection; or else the words that say why that is not done. */
  readonly lift: (() => Promise<void>) | string;
}

/** A chip that can be read, and its flash controller. Offsets count from the start of the flash. */
export interface McuFlash {
  /** The part's name. */
  readonly part: string;
  /** Its unique ID, in hex. */
  readonly serial: string;
  /** What it erases at once, in order and with no gaps. Each begins at a multiple of its length. */
  readonly sectors: readonly StorageRange[];
  /** The bytes that it programs at once. */
  readonly wordSize: number;
  /** Its memories other than the flash. */
  readonly regions: readonly McuRegion[];
  /** The ranges that cannot be changed. */
  writeProtected(): Promise<StorageRange[]>;
  /** The ranges that its firmware keeps from being read, until the next reset. */
  hidden?(): Promise<StorageRange[]>;
  /** The other sectors that an erase could hit, if the chip gives no way to confirm its address. */
  strays?(sector: number): StorageRange[];
  /** Readies a halted chip, which may have been reset, or left in the middle of an erase. */
  settle(): Promise<void>;
  /** Erases one of `sectors`, by its index. */
  erase(sector: number): Promise<void>;
  /** Programs a whole sector, which is erased. */
  program(offset: number, data: Uint8Array): Promise<void>;
}

/** Microcontrollers that have one kind of flash controller. */
export interface McuFamily {
  /** As in `STM32F1`. */
  readonly name: string;
  /** Where the flash begins. */
  readonly flashAddress: number;
  /** The most flash that any of them has. */
  readonly largestFlash: number;
  /** Whether the target is one of them, and can be read. It only reads, and the core may be running. */
  recognise(memory: MemAp, driver: string): Promise<McuLock | 'open' | 'other'>;
  /** Finds the layout of one that is open and halted. `driver` is for errors. */
  open(memory: MemAp, driver: string): Promise<McuFlash>;
}
