import { DriverError, type DriverOptions, hex } from 'embvm-ts/core';
import { StorageError } from '../storage/storage-error.js';
import {
  Storage,
  type StorageGeometry,
  type StorageJob,
  type StorageRange,
} from '../storage/storage.js';
import { CortexM } from '../swd/cortex-m.js';
import { MemAp } from '../swd/mem-ap.js';
import type { SwdMaster } from '../swd/swd-master.js';
import { ADVICE, askTwice, differenceAt } from './agreeing.js';
import type { McuFamily, McuFlash, McuLock } from './mcu-family.js';
import { memoryMap, spansOf } from './memory-map.js';

/** How to make a {@link Microcontroller}. */
export interface MicrocontrollerOptions extends DriverOptions {
  /** The bus that its debug port is on. */
  readonly bus: SwdMaster;
}

const BLANK = 0xff;
const READ_AT_ONCE = 0x8000;

const isUsed = (byte: number): boolean => byte !== BLANK;

function overlap(a: StorageRange, b: StorageRange): boolean {
  return a.offset < b.offset + b.length && b.offset < a.offset + a.length;
}

/**
 * The flash of a Cortex-M microcontroller, through its debug port. Offset 0 is the start of the
 * flash. `write` erases only the pages that differ, and puts back the rest of each.
 *
 * Starting halts the core, and stopping lets it run on. Once the flash has been changed, the core
 * stays halted until {@link reset}, so that half-written firmware never runs.
 */
export class Microcontroller extends Storage {
  /** All of its memory, by address. */
  readonly memory: MemAp;
  /** Its core. */
  readonly core: CortexM;
  #found: McuFlash | McuLock | undefined;
  #resumeAtStop = false;
  #hidden: readonly StorageRange[] = [];
  /** `quiet` is halted with an idle flash controller, and `fresh` is that since a reset. */
  #condition: 'unknown' | 'quiet' | 'fresh' = 'unknown';

  constructor(
    options: MicrocontrollerOptions,
    /** What it must be. */
    readonly family: McuFamily,
  ) {
    super(options);
    this.memory = new MemAp(options.bus);
    this.core = new CortexM(this.memory);
  }

  /** Whether its read protection is on. All that needs the flash or its layout then fails as `protected`. */
  get readProtected(): boolean {
    return 'lift' in this.#chip;
  }

  /** Its unique ID, in hex. */
  get serial(): string {
    return this.#flash.serial;
  }

  /** What it erases at once, in order. They may differ in length. */
  get sectors(): readonly StorageRange[] {
    return this.#flash.sectors;
  }

  /** Its layout. `eraseSize` is the smallest of the sectors, and `blockSize` the largest. */
  get geometry(): StorageGeometry {
    const { sectors, wordSize } = this.#flash;
    const [first, last] = [sectors[0], sectors.at(-1)] as [StorageRange, StorageRange];
    return {
      size: last.offset + last.length,
      pageSize: wordSize,
      eraseSize: first.length,
      blockSize: last.length,
      erasedValue: BLANK,
    };
  }

  /** Resets the chip, which then runs its firmware from the start. */
  reset(): Promise<void> {
    return this.exclusively({}, async () => {
      await this.#quieten();
      this.#condition = 'unknown';
      await this.core.reset();
      this.#resumeAtStop = true;
    });
  }

  /**
   * Lifts read protection by erasing the whole chip, of which nothing can be saved first. A chip
   * that is not read-protected is left as it is.
   */
  eraseToUnlock(): Promise<void> {
    return this.exclusively({}, async () => {
      const chip = this.#chip;
      if (!('lift' in chip)) return;
      if (typeof chip.lift === 'string') throw this.#refusal(chip);
      await chip.lift();
      await this.onStart();
      if (!this.readProtected) return;
      const message = 'is still read-protected after the erase; turn its power off and on';
      throw new StorageError(this.name, 'protected', message);
    });
  }

  /** Its part, memory map and protection. */
  override describeChip(): Promise<Record<string, string>> {
    return this.exclusively({}, async () => {
      if (this.readProtected) return { Part: this.#chip.part, Protected: 'against reading' };
      const [flash, { flashAddress }] = [this.#flash, this.family];
      const locked = spansOf(flashAddress, await flash.writeProtected());
      return {
        Part: flash.part,
        Serial: flash.serial,
        ...memoryMap(flashAddress, flash),
        Protected: locked ? `against writing, ${locked}` : 'no',
      };
    });
  }

  /** Checks what the chip is, and halts it unless it is read-protected. */
  protected async onStart(): Promise<void> {
    const { family, memory, core } = this;
    [this.#condition, this.#resumeAtStop] = ['unknown', false];
    await memory.bus.connect();
    const access = await askTwice(this.name, () => family.recognise(memory, this.name));
    if (access === 'other') {
      const message = `the target is no ${family.name}; "embvm mcu id", with no board, says what it is`;
      throw new StorageError(this.name, 'absent', message);
    }
    if (access !== 'open') return void (this.#found = access);
    this.#resumeAtStop = !(await core.isHalted());
    try {
      await core.halt();
      this.#found = await askTwice(this.name, () => family.open(memory, this.name));
    } catch (error) {
      await this.onStop();
      throw error;
    }
  }

  /** Lets the core run on, if it was running, is unchanged and can still be reached. */
  protected async onStop(): Promise<void> {
    if (!this.#resumeAtStop) return;
    const resume = (): Promise<void> => this.core.resume();
    // The bus connects afresh after a failure.
    await resume()
      .catch(resume)
      .catch(() => undefined);
  }

  /** Reads with the core halted, since some chips give zeros while they sleep. */
  protected async onRead(offset: number, into: Uint8Array, job: StorageJob): Promise<void> {
    await this.#quieten();
    for (let done = 0; done < into.length; done += READ_AT_ONCE) {
      job.checkpoint();
      const length = Math.min(READ_AT_ONCE, into.length - done);
      into.set(await this.#read({ offset: offset + done, length }), done);
    }
  }

  /** Works a sector at a time. */
  protected async onWrite(offset: number, data: Uint8Array, job: StorageJob): Promise<void> {
    for (const [index, sector] of this.sectors.entries()) {
      if (!overlap(sector, { offset, length: data.length })) continue;
      job.checkpoint();
      await this.#quieten();
      const held = await this.#read(sector);
      const wanted = held.slice();
      const start = Math.max(offset, sector.offset);
      const piece = data.subarray(start - offset, sector.offset + sector.length - offset);
      wanted.set(piece, start - sector.offset);
      const [verify, hasNeighbours] = [job.verify !== false, piece.length < held.length];
      const differs = wanted.some((byte, i) => byte !== held[i]);
      if (differs) await this.#freshen();
      // A neighbour that was misread would be put back wrong, whatever the caller says of its own bytes.
      if (differs ? hasNeighbours : verify)
        await this.#expect(sector, held, 'at the first reading, so it was not erased');
      if (!differs) continue;
      await this.#rewrite(index, sector, held, wanted);
      if (verify || hasNeighbours) await this.#expect(sector, wanted, 'that was stored');
    }
  }

  /** Sectors that are blank already are left alone. */
  protected onErase(offset: number, length: number, job: StorageJob): Promise<void> {
    return this.onWrite(offset, new Uint8Array(length).fill(BLANK), job);
  }

  /** Asks the chip, before anything is erased. */
  protected override async onCheckWritable(offset: number, length: number): Promise<void> {
    await this.#quieten();
    const locked = await this.#flash.writeProtected();
    const inTheWay = locked.filter((range) => overlap(range, { offset, length }));
    if (inTheWay.length === 0) return;
    const message = `is write-protected from ${spansOf(this.family.flashAddress, inTheWay)}; leave that range as it is, or lift the protection with its vendor's tool`;
    throw new StorageError(this.name, 'protected', message);
  }

  /** The whole of each sector that the range touches, and any that its erase could hit instead. */
  protected override onReach(offset: number, length: number): StorageRange[] {
    return this.sectors.flatMap((sector, index) =>
      overlap(sector, { offset, length }) ? [sector, ...(this.#flash.strays?.(index) ?? [])] : [],
    );
  }

  get #chip(): McuFlash | McuLock {
    if (this.#found) return this.#found;
    throw new DriverError(this.name, 'does not know its chip yet; await start() first');
  }

  get #flash(): McuFlash {
    const chip = this.#chip;
    if ('lift' in chip) throw this.#refusal(chip);
    return chip;
  }

  #refusal({ part, lift }: McuLock): StorageError {
    const remedy =
      typeof lift === 'string'
        ? lift
        : 'eraseToUnlock() or --unlock lifts that, by erasing all of its firmware for good';
    const message = `this ${part} is read-protected, and was left as it is; ${remedy}`;
    return new StorageError(this.name, 'protected', message);
  }

  /** The chip may have lost its power since the last operation, and be running again. */
  async #quieten(): Promise<void> {
    if (this.#condition !== 'unknown' && (await this.core.isHalted())) return;
    await this.#bringTo('quiet', () => this.core.halt());
  }

  /** The firmware may have left DMA running, caches on, or the controller's clock off. */
  async #freshen(): Promise<void> {
    if (this.#condition !== 'fresh')
      await this.#bringTo('fresh', () => this.core.reset({ halt: true }));
  }

  async #bringTo(condition: 'quiet' | 'fresh', halt: () => Promise<void>): Promise<void> {
    const flash = this.#flash;
    this.#condition = 'unknown';
    await halt();
    await flash.settle();
    this.#hidden = (await flash.hidden?.()) ?? [];
    this.#condition = condition;
  }

  async #read(range: StorageRange): Promise<Uint8Array> {
    const { flashAddress } = this.family;
    const hidden = this.#hidden.filter((other) => overlap(other, range));
    if (hidden.length === 0) return this.memory.read(flashAddress + range.offset, range.length);
    const message = `its firmware keeps ${spansOf(flashAddress, hidden)} from being read; leave that range out`;
    throw new StorageError(this.name, 'protected', message);
  }

  /** It has no checkpoint, since the rest of the sector is only in memory. */
  async #rewrite(
    index: number,
    { offset }: StorageRange,
    held: Uint8Array,
    wanted: Uint8Array,
  ): Promise<void> {
    const [flash, { flashAddress }] = [this.#flash, this.family];
    [this.#condition, this.#resumeAtStop] = ['unknown', false];
    const used = held.findIndex(isUsed);
    if (used >= 0) {
      await flash.erase(index);
      if ((await this.#read({ offset: offset + used, length: 1 })).some(isUsed)) {
        const strays = spansOf(flashAddress, flash.strays?.(index) ?? []);
        const instead = strays && `, and a page among ${strays} may have been`;
        const message = `${hex(flashAddress + offset, 8)} was not erased${instead}; ${ADVICE}`;
        throw new StorageError(this.name, 'corrupt', message);
      }
    }
    if (wanted.some(isUsed)) await flash.program(offset, wanted);
    this.#condition = 'fresh';
  }

  async #expect(sector: StorageRange, expected: Uint8Array, when: string): Promise<void> {
    const address = this.family.flashAddress + sector.offset;
    const difference = differenceAt(address, await this.#read(sector), expected);
    if (difference)
      throw new StorageError(this.name, 'corrupt', `${difference} ${when}; ${ADVICE}`);
  }
}
