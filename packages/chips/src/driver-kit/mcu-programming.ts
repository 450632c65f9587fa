import { type Duration, hex, us } from 'embvm-ts/core';
import { type MemAp, type MemoryStep, StorageError } from 'embvm-ts/hal';
import { poll } from './poll.js';

/** How a flash controller says what it is doing. */
export interface ControllerStatus {
  readonly address: number;
  isBusy(status: number): boolean;
  /** The bits that say that it refused, each with its name. */
  readonly errors: Readonly<Record<string, number>>;
}

/** Words that follow each other in a flash. */
export interface FlashRun {
  readonly address: number;
  readonly values: readonly number[];
}

const CLOCKS_PER_ACCESS = 46;
const WORDS_AT_ONCE = 256;
/** Programming this many blank words is quicker than confirming a new address. */
const LONGEST_GAP = 8;

/**
 * The upper halves of the addresses at which a write could change a flash, on any of these chips:
 * the flash itself, the information blocks, and the flash controllers.
 */
const NEAR_FLASH = [
  [0x0000, 0x001f],
  [0x0800, 0x081f],
  [0x1000, 0x1000],
  [0x1fff, 0x1fff],
  [0x4001, 0x4002],
] as const;
/** The low bits of the access port's mode, for two halfwords with each write. */
const PACKED_HALFWORDS = { mask: 0x37, value: 0x21 };

/** The words of `data`, but for long stretches of blank ones, a batch at a time. */
export function* runsToProgram(start: number, data: Uint8Array, size: 2 | 4): Generator<FlashRun> {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const blank = 2 ** (8 * size) - 1;
  let run = { address: start, values: [] as number[] };
  for (let at = 0; at < data.length; at += size) {
    const value = size === 4 ? view.getUint32(at, true) : view.getUint16(at, true);
    if (value === blank) continue;
    const gap = (start + at - run.address) / size - run.values.length;
    if (run.values.length > 0 && gap <= LONGEST_GAP && run.values.length + gap < WORDS_AT_ONCE) {
      run.values.push(...Array<number>(gap).fill(blank), value);
      continue;
    }
    if (run.values.length > 0) yield run;
    run = { address: start + at, values: [value] };
  }
  if (run.values.length > 0) yield run;
}

/**
 * Two lost bits turn a write to memory into a write to the access port's address or mode. This says
 * whether the words after this one could then land in another page.
 */
function couldMislead(address: number, value: number, size: 2 | 4): boolean {
  if (size === 2 && address % 4 === 0)
    return (value & PACKED_HALFWORDS.mask) === PACKED_HALFWORDS.value;
  const upper = size === 2 ? value : value >>> 16;
  return NEAR_FLASH.some(([first, last]) => upper >= first && upper <= last);
}

/** A flash controller, driven through its registers. No code runs on the target. */
export class FlashController {
  constructor(
    private readonly memory: MemAp,
    private readonly driver: string,
    private readonly status: ControllerStatus,
  ) {}

  /** Waits until it is not busy, and gives its status. */
  async whenIdle(limit: Duration): Promise<number> {
    const { memory, status } = this;
    let value = 0;
    const patience = { interval: us(limit / 200), limit };
    const isIdle = async (): Promise<boolean> =>
      !status.isBusy((value = await memory.readWord(status.address)));
    if (await poll(memory.bus.clock, patience, isIdle)) return value;
    throw new StorageError(this.driver, 'timeout', 'its flash stayed busy; check its power');
  }

  /** Waits for a change at `address`, and throws if the controller refused it. */
  async finish(address: number, limit: Duration): Promise<void> {
    const value = await this.whenIdle(limit);
    const names = Object.entries(this.status.errors).flatMap(([name, bit]) =>
      value & bit ? [name] : [],
    );
    if (names.length === 0) return;
    const message = `its flash controller reported ${names.join(' and ')} near ${hex(address, 8)}; check its power and protection`;
    throw new StorageError(this.driver, 'refused', message);
  }

  /** Reads of the status that take at least `time`. Unlike a sleep, they need no trip to the probe. */
  pause(time: Duration): MemoryStep & { readonly read: Uint32Array } {
    const read = new Uint32Array(
      Math.ceil((time * this.memory.bus.baudrate) / 1e6 / CLOCKS_PER_ACCESS),
    );
    return { address: this.status.address, read, increment: false, confirm: false };
  }

  /**
   * Programs a flash that is written like memory. It would hold the bus for a word that came early,
   * but each WAIT costs some probes a trip over USB, so words are spaced by `wordTime`.
   */
  async store(address: number, data: Uint8Array, size: 2 | 4, wordTime: Duration): Promise<void> {
    for (const run of runsToProgram(address, data, size)) {
      const steps: MemoryStep[] = [];
      let write: number[] | undefined;
      for (const [i, value] of run.values.entries()) {
        const at = run.address + i * size;
        // Each step begins by setting its address and confirming it.
        if (!write) steps.push({ address: at, size, write: (write = []), spacing: wordTime });
        write.push(value);
        if (couldMislead(at, value, size)) write = undefined;
      }
      await this.memory.batch(steps);
      await this.finish(run.address, us(100 * wordTime));
    }
  }

  /** Runs `work`, and then `lock`, whose own failure must not hide that of the work. */
  async thenLock(work: () => Promise<void>, lock: readonly MemoryStep[]): Promise<void> {
    try {
      await work();
    } catch (error) {
      // Its registers must be left alone while it is busy. The next change begins with a reset.
      await this.whenIdle(us(0))
        .then(() => this.memory.batch(lock))
        .catch(() => undefined);
      throw error;
    }
    await this.memory.batch(lock);
  }
}
