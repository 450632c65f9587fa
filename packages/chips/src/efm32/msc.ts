import { ms, us } from 'embvm-ts/core';
import { type MemAp, type MemoryStep, StorageError } from 'embvm-ts/hal';
import { FlashController, runsToProgram } from '../driver-kit/mcu-programming.js';

const WRITECTRL = 0x400c_0008;
const WRITECMD = 0x400c_000c;
const ADDRB = 0x400c_0010;
const WDATA = 0x400c_0018;
const STATUS = 0x400c_001c;
const LOCK = 0x400c_003c;

const COMMAND = { loadAddress: 1, erasePage: 2, writeOnce: 8 };
const BUSY = 1;
const BLANK = 0xffff_ffff;
const ERRORS = { LOCKED: 0x02, INVADDR: 0x04, ERASEABORTED: 0x20 };
const UNLOCK = [
  { address: LOCK, write: 0x1b71 },
  { address: WRITECTRL, write: 1 },
];
const RELOCK = [
  { address: WRITECTRL, write: 0 },
  { address: LOCK, write: 0 },
];

/** A word takes 20 us, between a set-up and a hold of the programming voltage. */
const WORD_TIME = us(80);
const LONGEST_ERASE = ms(200);

/**
 * Loads an address once it has been read back. That it was loaded cannot be read, and the address
 * before it may be in another page, so the command can be given twice.
 */
const load = (address: number, times: 1 | 2): MemoryStep[] => [
  { address: ADDRB, write: address, confirm: false },
  { address: ADDRB, expect: address },
  { address: WRITECMD, write: Array<number>(times).fill(COMMAND.loadAddress), increment: false },
];

/** The memory system controller, which erases and programs the flash. */
export class Msc {
  readonly #controller: FlashController;

  constructor(
    private readonly memory: MemAp,
    private readonly driver: string,
    /** Whether the address moves on after each word, within its page. */
    private readonly countsOn: boolean,
  ) {
    const isBusy = (status: number): boolean => (status & BUSY) !== 0;
    this.#controller = new FlashController(memory, driver, {
      address: STATUS,
      isBusy,
      errors: ERRORS,
    });
  }

  async settle(): Promise<void> {
    await this.#controller.whenIdle(LONGEST_ERASE);
  }

  erase(address: number): Promise<void> {
    const erase = { address: WRITECMD, write: COMMAND.erasePage };
    return this.#controller.thenLock(async () => {
      await this.memory.batch([...UNLOCK, ...load(address, 2), erase]);
      await this.#controller.finish(address, LONGEST_ERASE);
    }, RELOCK);
  }

  program(start: number, data: Uint8Array): Promise<void> {
    return this.#controller.thenLock(async () => {
      await this.memory.batch(UNLOCK);
      for (const { address, values } of runsToProgram(start, data, 4)) {
        const steps = values.flatMap((value, i) => this.#stepsFor(address + 4 * i, value, i === 0));
        await this.memory.batch(steps);
        // This controller does not hold the bus: it would have dropped a word that came early.
        if (steps.some(({ read }) => (read?.at(-1) ?? 0) & BUSY))
          throw new StorageError(this.driver, 'timeout', 'its flash was too slow; lower "hz"');
        await this.#controller.finish(start, LONGEST_ERASE);
      }
    }, RELOCK);
  }

  /** Once an address in the page is loaded, no write that goes astray can change another page. */
  #stepsFor(address: number, value: number, isFirst: boolean): MemoryStep[] {
    if (value === BLANK && !this.countsOn) return [];
    return [
      ...(isFirst || !this.countsOn ? load(address, isFirst ? 2 : 1) : []),
      { address: WDATA, write: value, confirm: isFirst },
      { address: WRITECMD, write: COMMAND.writeOnce, confirm: false },
      this.#controller.pause(WORD_TIME),
    ];
  }
}
