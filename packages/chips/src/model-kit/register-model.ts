import { hex } from 'embvm-ts/core';
import type { SpiMode } from 'embvm-ts/hal';
import type { ChipModel, I2cTarget, ModelContext, SpiTarget, Verdict } from 'embvm-ts/internal/sim';

/** How a {@link RegisterModel} takes the bytes on its bus. */
export interface RegisterModelFormat {
  /** How many bytes set the pointer. Default: 1. */
  readonly pointerBytes?: 1 | 2;
  /** The bits of those that count. Default: all, but for those that have another job. */
  readonly pointerMask?: number;
  /** How many bytes each register has. Default: 1. */
  readonly valueBytes?: number;
  /** Whether a register's low byte comes first. Default: false. */
  readonly lowByteFirst?: boolean;
  /** Whether the pointer moves on after a register. Default: only if registers have one byte. */
  readonly increments?: boolean;
  /** The address after which the pointer wraps to 0. Default: the highest that it can hold. */
  readonly last?: number;
  /** Whether each value that is written needs an address of its own before it. Default: false. */
  readonly writesInPairs?: boolean;
  /** Its I2C side. */
  readonly i2c?: {
    /** The fastest clock. Default: 400 kHz. */
    readonly maxHz?: number;
    /** A bit of the pointer without which it does not increment. */
    readonly incrementBit?: number;
  };
  /** Its SPI side, where the top bit of the pointer is set to read. */
  readonly spi?: {
    /** The modes that it works in. Default: 0 and 3. */
    readonly modes?: readonly SpiMode[];
    /** The fastest clock. */
    readonly maxHz?: number;
    /** A bit of the pointer without which it does not increment. */
    readonly incrementBit?: number;
    /** Bytes that come before those that are read. Default: 0. */
    readonly dummyBytes?: number;
  };
}

/** One register of a {@link RegisterModel}. */
export interface ModelRegister {
  /** Its value after power-on. Default: 0. */
  readonly reset?: number;
  /** The bits that a write changes. Default: none, and a write is reported unless it has `written`. */
  readonly writable?: number;
  /** How many bytes it has, if not `valueBytes`. */
  readonly bytes?: number;
  /** What it reads as, if not what is stored; it may be negative. This must change nothing. */
  read?(stored: number): number;
  /** Called once it has been read, as to clear a flag. */
  wasRead?(): void;
  /** Called with all the bits that were written, once the writable ones are stored. */
  written?(value: number): void;
}

/**
 * The model of a chip that is a table of registers behind a pointer. A subclass supplies
 * `registers`. Any other address reads as 0, and its use is reported.
 *
 * @example
 * ```ts
 * export class Thermometer extends RegisterModel {
 *   temperatureC = 25;
 *   protected readonly registers = {
 *     0x00: { read: () => Math.round(this.temperatureC) },
 *     0x0f: { reset: 0xa5 },
 *   };
 * }
 * ```
 * @see [A chip that we lack](../../../../docs/writing-a-driver.md)
 */
export abstract class RegisterModel<
  Sim = Readonly<Record<string, unknown>>,
  Options = Readonly<Record<string, unknown>>,
> implements ChipModel {
  readonly i2c: I2cTarget;
  readonly spi: SpiTarget;
  /** The registers, by address. */
  protected abstract readonly registers: Readonly<Record<number, ModelRegister | undefined>>;
  /** How it takes the bytes on its bus. @internal */
  protected readonly format: RegisterModelFormat;
  /** The address of the register that is read or written next. */
  protected pointer = 0;
  /** The clock's time when it last got its power. @internal */
  protected poweredAt: number;

  readonly #stored = new Map<number, number>();
  #phase: 'pointer' | 'write' | 'read' | 'idle' = 'idle';
  #gathered: number[] = [];
  #increments = true;
  /** Which byte of the register is read next. Dummy bytes count up to 0. */
  #position = 0;
  #latched = 0;

  constructor(
    /** The device, the clock and the pins. */
    protected readonly context: ModelContext<Options, Sim>,
    format: RegisterModelFormat = {},
  ) {
    const { i2c = {}, spi = {} } = (this.format = format);
    this.poweredAt = context.clock.now();
    this.i2c = {
      maxHz: i2c.maxHz ?? 400_000,
      start: (address, dir) => {
        if (!this.acknowledges(address)) return false;
        this.#begin(dir === 'read' ? 'read' : 'pointer');
        return true;
      },
      write: (byte) => {
        this.#take(byte, 'i2c');
        return true;
      },
      read: () => {
        const byte = this.#peek();
        this.#advance();
        return byte;
      },
      witness: (byte) => this.witness?.(byte, this.#position) ?? 0xff,
    };
    this.spi = {
      modes: spi.modes ?? [0, 3],
      maxHz: spi.maxHz,
      select: () => this.#begin('pointer'),
      output: () => (this.#phase === 'read' && this.#position >= 0 ? this.#peek() : undefined),
      input: (byte) => (this.#phase === 'read' ? this.#advance() : this.#take(byte, 'spi')),
      deselect: () => (this.#phase = 'idle'),
      witness: (byte) => this.witness?.(byte, this.#position) ?? 0xff,
    };
  }

  /** Microseconds since it last got its power. */
  protected get uptimeUs(): number {
    return this.context.clock.now() - this.poweredAt;
  }

  /** Puts every register back to its `reset`. A subclass that has more state resets that too. */
  powerOn(): void {
    this.resetRegisters();
    this.pointer = 0;
    this.poweredAt = this.context.clock.now();
    this.#phase = 'idle';
  }

  /** What is stored at an address. */
  get(address: number): number {
    return this.#stored.get(address) ?? this.registers[address]?.reset ?? 0;
  }

  /** Stores a value, as the chip itself would: whatever is writable, and with no hook. */
  set(address: number, value: number): void {
    const count = 256 ** this.#width(address);
    this.#stored.set(address, ((value % count) + count) % count);
  }

  /** Puts every register back to its `reset`, as a soft reset does. */
  protected resetRegisters(): void {
    this.#stored.clear();
  }

  /** Called when it is addressed or selected: the time to finish conversions, and to latch results. */
  protected catchUp?(): void;

  /** In a trace check: what to make of the real chip's next byte at the pointer. Default: all must match. */
  protected witness?(byte: number, position: number): Verdict;

  /** Whether it answers to an I2C address now. */
  protected acknowledges(address: number): boolean {
    return address === this.context.device.address;
  }

  /** Moves the pointer to where the controller said. @internal */
  protected point(address: number): void {
    this.pointer = address;
  }

  /** Where the pointer goes after the register at `address`. */
  protected next(address: number): number {
    const { valueBytes = 1, increments = valueBytes === 1, pointerBytes = 1 } = this.format;
    if (!increments || !this.#increments) return address;
    return address >= (this.format.last ?? 256 ** pointerBytes - 1) ? 0 : address + 1;
  }

  #width(address: number): number {
    return this.registers[address]?.bytes ?? this.format.valueBytes ?? 1;
  }

  #begin(phase: 'pointer' | 'read'): void {
    this.#phase = phase;
    this.#gathered = [];
    this.#position = 0;
    this.catchUp?.();
  }

  #take(byte: number, bus: 'i2c' | 'spi'): void {
    if (this.#phase === 'idle') return;
    const { pointerBytes = 1, lowByteFirst } = this.format;
    const isPointer = this.#phase === 'pointer';
    if (this.#gathered.push(byte) < (isPointer ? pointerBytes : this.#width(this.pointer))) return;
    const bytes = this.#gathered.splice(0);
    if (lowByteFirst && !isPointer) bytes.reverse();
    const value = bytes.reduce((sum, next) => sum * 256 + next, 0);
    if (isPointer) this.#takePointer(value, bus);
    else this.#store(value);
  }

  #takePointer(value: number, bus: 'i2c' | 'spi'): void {
    const { pointerBytes = 1, pointerMask = 0xffff, spi } = this.format;
    const { incrementBit = 0 } = this.format[bus] ?? {};
    const readBit = bus === 'spi' ? 256 ** pointerBytes / 2 : 0;
    this.#increments = (value & incrementBit) === incrementBit;
    this.#phase = value & readBit ? 'read' : 'write';
    if (value & readBit) this.#position = 0 - (spi?.dummyBytes ?? 0);
    this.point(value & pointerMask & ~readBit & ~incrementBit);
  }

  #store(value: number): void {
    const address = this.pointer;
    const register = this.#registerAt(address);
    const writable = register?.writable ?? 0;
    this.pointer = this.next(address);
    if (this.format.writesInPairs) this.#phase = 'pointer';
    if (register && register.writable === undefined && !register.written)
      this.context.report(`register ${hex(address)} is written, but is read-only`);
    this.set(address, (this.get(address) & ~writable) | (value & writable));
    register?.written?.(value);
  }

  /** The bytes of one register belong together, so those after the first come from the latch. */
  #value(): number {
    if (this.#position > 0) return this.#latched;
    const stored = this.get(this.pointer);
    return this.registers[this.pointer]?.read?.(stored) ?? stored;
  }

  #peek(): number {
    const last = this.#width(this.pointer) - 1;
    const place = this.format.lowByteFirst ? this.#position : last - this.#position;
    return Math.floor(this.#value() / 256 ** place) & 0xff;
  }

  #advance(): void {
    const address = this.pointer;
    if (this.#position === 0) this.#latched = this.#value();
    if (++this.#position < this.#width(address)) return;
    this.#position = 0;
    this.pointer = this.next(address);
    this.#registerAt(address)?.wasRead?.();
  }

  #registerAt(address: number): ModelRegister | undefined {
    const register = this.registers[address];
    if (!register) this.context.report(`register ${hex(address)} is reserved, or is not modelled`);
    return register;
  }
}
