import { FLASH_KEYS, KeyLock, WRONG_KEY } from '../model-kit/mcu/key-lock.js';
import { McuModel, type McuModelOptions, unknownPart } from '../model-kit/mcu/mcu-model.js';
import { FLASH, idRegister, stm32Facts } from '../model-kit/mcu/stm32-parts.js';
import {
  getValue,
  type Refusal,
  type Region,
  registers,
  rom,
  setValue,
} from '../model-kit/mcu/system-bus.js';

/** The flash and the RAM in KiB, by the letter of the part number. */
const SIZES: Record<string, readonly [number, number]> = {
  4: [16, 6],
  6: [32, 10],
  8: [64, 20],
  B: [128, 20],
  C: [256, 48],
  D: [384, 64],
  E: [512, 64],
  F: [768, 96],
  G: [1024, 96],
};

const [SYSTEM_MEMORY, OPTION_BYTES] = [0x1fff_f000, 0x1fff_f800];
const FPEC = 0x4002_2000;
const [ACR, KEYR, OPTKEYR, SR, CR, AR, OBR, WRPR] = [0, 4, 8, 0xc, 0x10, 0x14, 0x1c, 0x20];
/** The flash beyond this is a second bank, with a KEYR, SR, CR and AR of its own. */
const BANK_SIZE = 512 * 1024;
const SECOND_BANK_REGISTERS = 0x40;
const [BSY, PGERR, WRPRTERR, EOP] = [1, 4, 0x10, 0x20];
const [PG, PER, MER, OPTPG, OPTER, STRT, LOCK, OPTWRE] = [1, 2, 4, 0x10, 0x20, 0x40, 0x80, 0x200];
const MODES = PG | PER | MER | OPTPG | OPTER;
const [RDP, USER, DATA0, DATA1, WRP0] = [0, 2, 4, 6, 8];
/** The option byte, with its complement, that leaves the flash readable. */
const UNPROTECTED = 0x5aa5;
/** What each bit of WRPR protects. The last has all the rest. */
const PROTECTION_UNIT = 4096;

const [WRITE_US, ERASE_US] = [52.5, 22_000];

function partOf(name: string) {
  const [, line, letter = ''] = /^STM32F10([1-357])[CRTVZ](.)/.exec(name.toUpperCase()) ?? [];
  const sizes = SIZES[letter];
  if (!sizes) throw unknownPart(name, 'name an STM32F101 to F107, such as "STM32F103C8"');
  const [flashKib, ramKib] = sizes;
  if (Number(line) >= 5) return { flashKib, ramKib: 64, id: 0x1001_6418, pageSize: 2048 };
  if (flashKib > 512) return { flashKib, ramKib, id: 0x1000_6430, pageSize: 2048 };
  if (flashKib > 128) return { flashKib, ramKib, id: 0x1003_6414, pageSize: 2048 };
  return { flashKib, ramKib, id: flashKib > 32 ? 0x2003_6410 : 0x1000_6412, pageSize: 1024 };
}

const withComplement = (byte: number): number => (byte & 0xff) | ((~byte & 0xff) << 8);

/** The registers of one bank. */
class Bank {
  readonly lock = new KeyLock(FLASH_KEYS);
  mode = 0;
  address = 0;
  flags = 0;

  constructor(
    readonly start: number,
    readonly end: number,
  ) {}
}

/** An STM32F1, with one bank of flash, or two if it has more than 512 KiB. */
export class Stm32f1Model extends McuModel {
  readonly #part: ReturnType<typeof partOf>;
  readonly #options = new Uint8Array(16);
  /** The option bytes as they were at the last reset. */
  #loaded = new Uint8Array(16);
  readonly #optionLock = new KeyLock(FLASH_KEYS);
  #banks = this.#freshBanks();
  /** The bank that was last given work, which alone says that it is busy. */
  #working: Bank | undefined;

  /** @internal */
  constructor(options: McuModelOptions) {
    const part = partOf(options.part);
    const ports = { debugPortId: 0x1ba0_1477, accessPortId: 0x1477_0011 };
    super(options, { ...stm32Facts(part, 0x411f_c231), ...ports });
    this.#part = part;
    for (let at = USER; at < this.#options.length; at += 2)
      setValue(
        this.#options,
        at,
        withComplement(at >= WRP0 && options.writeProtected ? 0 : 0xff),
        2,
      );
    setValue(this.#options, RDP, options.readProtected ? withComplement(0) : UNPROTECTED, 2);
    this.onReset();
  }

  /** @internal */
  protected regions(): Region[] {
    const system = new Uint8Array(2048).fill(0xff);
    setValue(system, 0x7e0, this.#part.flashKib, 2);
    system.set([0x55, 0xff, 0x6e, 0x06, 0x49, 0x87, 0x52, 0x50, 0x17, 0x33, 0x12, 0x87], 0x7e8);
    return [
      this.flashAt(FLASH, (offset, value, size) => this.#program(offset, value, size)),
      this.flashAt(0, () => 'error'),
      registers(
        FPEC,
        0x400,
        (offset) => this.#read(offset),
        (offset, value) => this.#write(offset, value),
      ),
      this.unlessLocked(rom(SYSTEM_MEMORY, system)),
      this.whenIdle({
        ...rom(OPTION_BYTES, this.#options),
        write: (offset, value, size) => this.#programOption(offset, value, size),
      }),
      idRegister(this.#part),
    ];
  }

  /** @internal */
  protected onReset(): void {
    this.#loaded = this.#options.slice();
    this.locked = getValue(this.#loaded, RDP, 2) !== UNPROTECTED;
    this.#banks = this.#freshBanks();
    this.#optionLock.reset();
  }

  #freshBanks(): [Bank, Bank] {
    return [new Bank(0, Math.min(this.size, BANK_SIZE)), new Bank(BANK_SIZE, this.size)];
  }

  /** The bank that a register belongs to, and that register's offset in the first bank. */
  #registerAt(offset: number): [Bank, number] {
    const twin = offset - SECOND_BANK_REGISTERS;
    const isSecond = this.size > BANK_SIZE && [KEYR, SR, CR, AR].includes(twin);
    return isSecond ? [this.#banks[1], twin] : [this.#banks[0], offset];
  }

  #option(at: number): number {
    return this.#loaded[at] as number;
  }

  #read(at: number): number {
    const [bank, offset] = this.#registerAt(at);
    if (offset === SR)
      return this.work.busy && bank === this.#working ? BSY | (bank.flags & ~EOP) : bank.flags;
    if (offset === CR) {
      const hasOptions = bank.start === 0 && this.#optionLock.open;
      return bank.mode | (bank.lock.open ? 0 : LOCK) | (hasOptions ? OPTWRE : 0);
    }
    if (offset === OBR) {
      const user = this.#option(USER) | (this.#option(DATA0) << 8) | (this.#option(DATA1) << 16);
      return (user << 2) | (Number(this.locked) << 1);
    }
    if (offset === WRPR)
      return [0, 1, 2, 3].reduce((bits, i) => bits | (this.#option(WRP0 + 2 * i) << (8 * i)), 0);
    if (offset === AR) return bank.address;
    return offset === ACR ? 0x30 : this.unmodelled(FPEC + offset);
  }

  #write(at: number, value: number): Refusal | undefined {
    const [bank, offset] = this.#registerAt(at);
    if (offset === KEYR || offset === OPTKEYR) {
      const lock = offset === KEYR ? bank.lock : this.#optionLock;
      if (lock.open || (offset === OPTKEYR && !bank.lock.open) || lock.enter(value)) return;
      this.report(WRONG_KEY);
      return 'error';
    }
    if (offset === SR) bank.flags &= ~value;
    else if (offset !== CR && offset !== AR) this.unmodelled(FPEC + offset);
    else if (this.work.busy) this.report('CR or AR was written while the flash was busy');
    else if (offset === AR) bank.address = value;
    else if (bank.lock.open) this.#control(bank, value);
    else if (value & MODES) this.report('CR was written while locked');
    return undefined;
  }

  #control(bank: Bank, value: number): void {
    bank.mode = value & MODES;
    if (value & STRT) this.#start(bank);
    if (bank.start === 0 && !(value & OPTWRE)) this.#optionLock.lock();
    if (value & LOCK) bank.lock.lock();
  }

  #isProtected(offset: number): boolean {
    const bit = Math.min(31, Math.floor(offset / PROTECTION_UNIT));
    return !((this.#read(WRPR) >>> bit) & 1);
  }

  #start(bank: Bank): void {
    this.#working = bank;
    const { pageSize } = this.#part;
    const offset = bank.address - FLASH - (bank.address % pageSize);
    if (bank.mode === OPTER && this.#optionLock.open) {
      this.busyFor(ERASE_US, () => this.#options.fill(0xff));
    } else if (bank.mode === MER) {
      if (this.#read(WRPR) !== ~0) return void (bank.flags |= WRPRTERR);
      this.erase(bank.start, bank.end - bank.start, ERASE_US);
    } else if (bank.mode === PER && offset >= bank.start && offset < bank.end) {
      if (this.locked || this.#isProtected(offset)) return void (bank.flags |= WRPRTERR);
      this.erase(offset, pageSize, ERASE_US);
    } else return this.report('STRT needs MER alone, PER with AR in its bank, or OPTER unlocked');
    bank.flags |= EOP;
  }

  #program(offset: number, value: number, size: number): Refusal | undefined {
    const bank = (this.#working = this.#banks[offset < BANK_SIZE ? 0 : 1]);
    if (bank.mode !== PG || !bank.lock.open || size !== 2) {
      this.report('the flash takes only halfwords, and only with PG alone set');
      return 'error';
    }
    const erased = (this.cells.get(offset) & this.cells.get(offset + 1)) === 0xff;
    if (this.#isProtected(offset)) bank.flags |= WRPRTERR;
    else if (!erased && value !== 0) bank.flags |= PGERR;
    else {
      this.program(offset, value, size, WRITE_US);
      bank.flags |= EOP;
    }
    return undefined;
  }

  #programOption(offset: number, value: number, size: number): Refusal | undefined {
    const bank = (this.#working = this.#banks[0]);
    if (bank.mode !== OPTPG || !this.#optionLock.open || size !== 2) return 'error';
    if (getValue(this.#options, offset, 2) !== 0xffff) return void (bank.flags |= WRPRTERR);
    const stored = withComplement(value);
    const store = (): void => setValue(this.#options, offset, stored, 2);
    if (offset === RDP && stored === UNPROTECTED && this.locked)
      this.erase(0, this.size, ERASE_US, store);
    else this.busyFor(WRITE_US, (progress) => progress === 1 && store());
    bank.flags |= EOP;
    return undefined;
  }
}
