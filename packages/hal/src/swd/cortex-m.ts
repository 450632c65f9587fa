import { BusError, DriverError, ms, type TransferOptions } from 'embvm-ts/core';
import type { MemAp } from './mem-ap.js';

const CPUID = 0xe000_ed00;
const AIRCR = 0xe000_ed0c;
const DHCSR = 0xe000_edf0;
const DEMCR = 0xe000_edfc;

const DEBUG_KEY = 0xa05f_0000;
const C_DEBUGEN = 0x1;
const C_HALT = 0x2;
const S_HALT = 1 << 17;
/** Set by a reset, and cleared by the first read after it is over. */
const S_RESET_ST = 1 << 25;
const SYSTEM_RESET = 0x05fa_0004;
const VC_CORERESET = 0x1;

const PATIENCE_US = 500_000;
/** How an access can fail while the chip is in reset. */
const DURING_RESET = ['addrNack', 'dataNack', 'busFault'];

/** The debug controls of a Cortex-M core. */
export class CortexM {
  constructor(
    /** The memory that the core sees. */
    readonly memory: MemAp,
  ) {}

  /** The CPUID register. Bits 15 to 4 name the core: 0xc23 is a Cortex-M3, and 0xc24 an M4. */
  readCpuId(options?: TransferOptions): Promise<number> {
    return this.memory.readWord(CPUID, options);
  }

  /** Whether the core is halted. */
  async isHalted(options?: TransferOptions): Promise<boolean> {
    return ((await this.memory.readWord(DHCSR, options)) & S_HALT) !== 0;
  }

  /** Stops the core, and waits until it has stopped. */
  async halt(options?: TransferOptions): Promise<void> {
    await this.memory.writeWord(DHCSR, DEBUG_KEY + C_HALT + C_DEBUGEN, options);
    await this.#until('halt', () => this.isHalted(options), options);
  }

  /** Lets the core run on from where it stopped, as it would with no debugger. */
  resume(options?: TransferOptions): Promise<void> {
    // With debugging left on, a breakpoint instruction would halt it for good.
    return this.memory.batch(
      [{ address: DHCSR, write: [DEBUG_KEY + C_DEBUGEN, DEBUG_KEY], increment: false }],
      options,
    );
  }

  /** Resets the chip, which then runs; or with `halt`, stops before its first instruction. */
  async reset({
    halt = false,
    ...options
  }: TransferOptions & { readonly halt?: boolean } = {}): Promise<void> {
    const { memory } = this;
    // Halted, so that firmware which is half written does not run on meanwhile.
    await this.halt(options);
    const traps = (await memory.readWord(DEMCR, options)) & ~VC_CORERESET;
    const caught = traps | VC_CORERESET;
    await memory.writeWord(DEMCR, caught, options);
    await memory.batch([{ address: DEMCR, expect: caught }], options);
    await memory.writeWord(AIRCR, SYSTEM_RESET, options).catch(passDuringReset);
    let wasReset = false;
    const isOver = async (): Promise<boolean> => {
      const status = await memory.readWord(DHCSR, options).catch(passDuringReset);
      if (status === undefined) return false;
      wasReset ||= (status & S_RESET_ST) !== 0;
      return wasReset && (status & S_RESET_ST) === 0;
    };
    await this.#until('reset', isOver, options);
    await memory.writeWord(DEMCR, traps, options);
    await (halt ? this.halt(options) : this.resume(options));
  }

  async #until(
    verb: string,
    isDone: () => Promise<boolean>,
    options: TransferOptions | undefined,
  ): Promise<void> {
    const { clock, name } = this.memory.bus;
    const end = clock.now() + PATIENCE_US;
    while (!(await isDone())) {
      if (clock.now() > end)
        throw new DriverError(name, `the core did not ${verb}; check the wires and its reset pin`);
      await clock.sleep(ms(1), { signal: options?.signal });
    }
  }
}

function passDuringReset(error: unknown): undefined {
  if (error instanceof BusError && DURING_RESET.includes(error.status)) return undefined;
  throw error;
}
