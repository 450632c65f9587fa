import { EmbvmError, hex } from 'embvm-ts/core';
import type { SwdTarget } from 'embvm-ts/internal/sim';
import { bitsReached } from '../cells.js';
import { StorageModel, type StorageModelOptions } from '../storage-model.js';
import { AhbAp } from './ahb-ap.js';
import { CoreDebug } from './core-debug.js';
import { type AccessPort, DebugPort } from './debug-port.js';
import { guarded, ram, type Region, registers } from './system-bus.js';

/** @internal */
export interface McuModelOptions extends StorageModelOptions {
  readonly part: string;
  readonly readProtected?: boolean | 'permanent';
}

/** @internal */
export interface McuFacts {
  readonly flashKib: number;
  readonly ramKib: number;
  /** Default: the ports of a Cortex-M4, which an M3 has too from its second revision. */
  readonly debugPortId?: number;
  readonly accessPortId?: number;
  readonly startsInJtag: boolean;
  readonly maxHz: number;
  readonly cpuId: number;
  readonly designer: number;
  readonly partNumber: number;
  /** How often a word may be programmed between erases. */
  readonly writesPerWord?: number;
}

const RAM_START = 0x2000_0000;
const PERIPHERALS = [0x4000_0000, 0x2000_0000] as const;

/** The error for a part that has no model. `advice` says which have. @internal */
export function unknownPart(name: string, advice: string): EmbvmError {
  return new EmbvmError(`${JSON.stringify(name)} is not a simulated part; ${advice}`);
}

/**
 * A Cortex-M microcontroller as a debugger sees it: its debug port, memory, core debug registers
 * and flash controller. It runs no code. `peek`, `poke` and its image are of the main flash.
 */
export abstract class McuModel extends StorageModel {
  /** Its SWD side. */
  readonly swd: SwdTarget;
  /** Each erase of the main flash that has begun, oldest first. */
  readonly erases: { readonly offset: number; readonly length: number }[] = [];
  /** How often it has been reset, by the debugger or by a power cut. */
  resets = 0;

  /** @internal */
  protected readonly ram: Uint8Array;
  /** Whether the debugger is kept from the flash. It follows the stored setting only at a reset. @internal */
  protected locked = false;
  readonly #port: DebugPort;
  readonly #memory: AhbAp;
  readonly #core: CoreDebug;
  readonly #writesPerWord: number;
  readonly #writes: Uint8Array;
  #regions: readonly Region[] | undefined;

  /** @internal */
  protected constructor(options: McuModelOptions, facts: McuFacts) {
    super(options, 1024 * facts.flashKib, 0xff);
    const { report } = this;
    this.ram = new Uint8Array(1024 * facts.ramKib);
    this.#writesPerWord = facts.writesPerWord ?? Infinity;
    this.#writes = new Uint8Array(facts.writesPerWord ? this.size / 4 : 0);
    this.#core = new CoreDebug({
      ...facts,
      report,
      vector: (index) => this.#flashValue(4 * index, 4),
      resetSystem: () => this.resetSystem(),
    });
    this.#memory = new AhbAp({
      id: facts.accessPortId ?? 0x2477_0011,
      report,
      regions: () => (this.#regions ??= this.#allRegions()),
      isEnabled: () => this.reachesMemory?.() ?? true,
    });
    this.swd = this.#port = new DebugPort({
      ...facts,
      id: facts.debugPortId ?? 0x2ba0_1477,
      report,
      isEnabled: () => this.answers?.() ?? true,
      accessPort: (index) => this.ownPort?.(index) ?? (index === 0 ? this.#memory : undefined),
    });
  }

  /** Whether the debugger has stopped its core. */
  get halted(): boolean {
    return this.#core.halted;
  }

  /** Whether its flash is kept from the debugger. */
  get readProtected(): boolean {
    return this.locked;
  }

  /** The power is back: its RAM is lost, and the debugger must connect again. */
  powerOn(): void {
    this.ram.fill(0);
    this.#port.powerOn();
    this.#memory.powerOn();
    this.#core.powerOn();
    this.resetSystem();
  }

  /** Its flash, its information blocks and its flash controller. @internal */
  protected abstract regions(): Region[];

  /** Resets its flash controller, and takes up the stored protection. @internal */
  protected abstract onReset(): void;

  /** The maker's own access port, if one is at this index now. @internal */
  protected ownPort?(index: number): AccessPort | undefined;

  /** Whether its MEM-AP is enabled. @internal */
  protected reachesMemory?(): boolean;

  /** Whether its debug port is enabled. @internal */
  protected answers?(): boolean;

  /** @internal */
  protected resetSystem(): void {
    this.work.cutShort();
    this.resets++;
    this.onReset();
    this.#core.reset();
  }

  /** The main flash at an address. Any access waits while the flash is busy. @internal */
  protected flashAt(start: number, write: Region['write']): Region {
    const read: Region['read'] = (offset, size) => this.#flashValue(offset, size);
    return this.unlessLocked(this.whenIdle({ start, length: this.size, read, write }));
  }

  /** A region that read protection turns into bus errors. @internal */
  protected unlessLocked(region: Region): Region {
    return guarded(region, () => (this.locked ? 'error' : undefined));
  }

  /** A region in the flash's own array, which holds the bus while that is busy. @internal */
  protected whenIdle(region: Region): Region {
    return guarded(region, () => (this.work.busy ? 'stall' : undefined));
  }

  /** Begins to clear the bits of the main flash that are clear in `value`. @internal */
  protected program(offset: number, value: number, size: number, duration: number): void {
    this.#checkHalted();
    const writes = (this.#writes[offset >> 2] ?? 0) + 1;
    if (writes > this.#writesPerWord)
      this.report(`a word was programmed more than ${this.#writesPerWord} times with no erase`);
    else this.#writes[offset >> 2] = writes;
    this.busyFor(duration, (progress) => {
      for (let at = offset, rest = value; at < offset + size; at++, rest >>>= 8)
        this.cells.program(at, (progress < 1 ? rest | ~bitsReached(at, progress) : rest) & 0xff);
    });
  }

  /** Begins to erase some of the main flash. `then` is called if it runs to its end. @internal */
  protected erase(offset: number, length: number, duration: number, then?: () => void): void {
    if (!this.locked && length < this.size) this.#checkHalted();
    this.erases.push({ offset, length });
    this.busyFor(duration, (progress) => {
      if (progress < 1) {
        for (let at = offset; at < Math.min(offset + length, this.cells.extent); at++) {
          const byte = this.cells.get(at);
          if (byte !== 0xff) this.cells.set(at, byte | bitsReached(at, progress));
        }
        return;
      }
      this.cells.erase(offset, length);
      this.#writes.fill(0, offset / 4, (offset + length) / 4);
      then?.();
    });
  }

  /** @internal */
  protected busyFor(duration: number, finish: (progress: number) => void): void {
    this.work.begin({ min: duration, typical: duration, max: duration }, finish);
  }

  /** Reports a register that is not modelled, which reads as 0. @internal */
  protected unmodelled(address: number): number {
    this.report(`the register at ${hex(address, 8)} is not modelled`);
    return 0;
  }

  #checkHalted(): void {
    if (!this.halted) this.report('the flash was changed while the core was running from it');
  }

  #flashValue(offset: number, size: number): number {
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 256 + this.cells.get(offset + i);
    return value;
  }

  #allRegions(): Region[] {
    const other = (offset: number): number => this.unmodelled(PERIPHERALS[0] + offset);
    return [
      ...this.regions(),
      ram(RAM_START, this.ram),
      this.#core.region,
      registers(...PERIPHERALS, other, (offset) => void other(offset)),
    ];
  }
}
