import { FLASH_KEYS, KeyLock, WRONG_KEY } from '../model-kit/mcu/key-lock.js';
import { McuModel, type McuModelOptions, unknownPart } from '../model-kit/mcu/mcu-model.js';
import { FLASH, idRegister, stm32Facts } from '../model-kit/mcu/stm32-parts.js';
import {
  ram,
  type Refusal,
  type Region,
  registers,
  rom,
  setValue,
} from '../model-kit/mcu/system-bus.js';

const KIB = 1024;
const FLASH_KIB: Record<string, number> = { B: 128, C: 256, D: 384, E: 512, G: 1024, I: 2048 };
const LINES = [
  { name: /^01.[BC]/, id: 0x1000_6423, ramKib: 64, coreRam: false },
  { name: /^01.[DE]/, id: 0x1000_6433, ramKib: 96, coreRam: false },
  { name: /^11.[CE]/, id: 0x1000_6431, ramKib: 128, coreRam: false },
  { name: /^46.[CE]/, id: 0x1000_6421, ramKib: 128, coreRam: false },
  { name: /^[01][57].[EG]/, id: 0x1007_6413, ramKib: 128, coreRam: true },
  { name: /^[23][79].[EGI]/, id: 0x2001_6419, ramKib: 192, coreRam: true, banks: true },
];
const SECTOR_KIB = [16, 16, 16, 16, 64, 128, 128, 128, 128, 128, 128, 128];
const LARGEST_BANK = 1024 * KIB;
/** In SNB, the second bank's sectors count from here. */
const SECOND_BANK = 16;

const [CORE_RAM, SYSTEM_MEMORY] = [0x1000_0000, 0x1fff_0000];
const [SYSCFG_MEMRMP, FB_MODE] = [0x4001_3800, 1 << 8];
const CONTROLLER = 0x4002_3c00;
const [ACR, KEYR, OPTKEYR, SR, CR, OPTCR, OPTCR1] = [0, 4, 8, 0xc, 0x10, 0x14, 0x18];
const [WRPERR, PGPERR, PGSERR, BSY] = [1 << 4, 1 << 6, 1 << 7, 1 << 16];
const [PG, SER, MER, MER1, STRT, LOCK] = [1, 2, 4, 1 << 15, 1 << 16, 1 << 31];
const [OPTLOCK, OPTSTRT, BFB2, DB1M] = [1, 2, 1 << 4, 1 << 30];
const OPTION_KEYS = [0x0819_2a3b, 0x4c5d_6e7f] as const;
const [LEVEL_0, LEVEL_1, LEVEL_2] = [0xaa, 0x55, 0xcc];
const NO_SECTOR_PROTECTED = 0x0fff_0000;
const USER_OPTIONS = 0xec;

const WRITE_US = 16;
/** Typical erase times in milliseconds, by KiB, for a PSIZE of 8, 16 and 32 bits. */
const ERASE_MS: Record<number, readonly number[]> = {
  16: [400, 300, 250],
  64: [1200, 700, 550],
  128: [2000, 1300, 1000],
  1024: [16_000, 11_000, 8000],
};

function partOf(name: string) {
  const [, rest = ''] = /^STM32F4(.*)/.exec(name.toUpperCase()) ?? [];
  const line = LINES.find((it) => it.name.test(rest));
  if (!line) {
    throw unknownPart(
      name,
      'name an STM32F401, F405, F407, F411, F427, F429 or F446, such as "STM32F411CE"',
    );
  }
  return { ...line, flashKib: FLASH_KIB[rest.charAt(3)] as number };
}

interface Range {
  readonly offset: number;
  readonly length: number;
}

/** Each sector by its number in SNB. */
function sectorsOf(size: number, bankSize: number): Map<number, Range> {
  const sectors = new Map<number, Range>();
  for (let offset = 0, number = 0; offset < size; number++) {
    if (offset === bankSize) number = SECOND_BANK;
    const length = KIB * (SECTOR_KIB[number % SECOND_BANK] as number);
    sectors.set(number, { offset, length });
    offset += length;
  }
  return sectors;
}

const levelOf = (options: number): number => (options >> 8) & 0xff;

/** An STM32F4, with one bank of flash, or two if it has 2 MiB or its option DB1M is set. */
export class Stm32f4Model extends McuModel {
  readonly #part: ReturnType<typeof partOf>;
  #bankSize = LARGEST_BANK;
  #sectors = new Map<number, Range>();
  readonly #lock = new KeyLock(FLASH_KEYS);
  readonly #optionLock = new KeyLock(OPTION_KEYS);
  /** OPTCR and OPTCR1: as they are in flash, and as they have been written. */
  #stored: [number, number];
  #options: [number, number] = [0, 0];
  #sealed = false;
  #mapping = 0;
  #control = 0;
  #flags = 0;

  /** @internal */
  constructor(options: McuModelOptions) {
    const part = partOf(options.part);
    super(options, stm32Facts(part, 0x410f_c241));
    this.#part = part;
    const { readProtected, writeProtected } = options;
    const level = readProtected === 'permanent' ? LEVEL_2 : readProtected ? LEVEL_1 : LEVEL_0;
    const sectors = writeProtected ? 0 : NO_SECTOR_PROTECTED;
    this.#stored = [sectors | (level << 8) | USER_OPTIONS, sectors];
    this.onReset();
  }

  /** @internal */
  protected regions(): Region[] {
    const system = new Uint8Array(0x7a30).fill(0xff);
    system.set([0x2f, 0, 0x41, 0, 0x0b, 0x51, 0x34, 0x33, 0x38, 0x37, 0x36, 0x32], 0x7a10);
    setValue(system, 0x7a22, this.#part.flashKib, 2);
    const flash = this.flashAt(FLASH, (offset, value, size) => {
      this.#program(offset, value, size);
    });
    const controller = registers(
      CONTROLLER,
      0x400,
      (offset) => this.#read(offset),
      (offset, value) => this.#write(offset, value),
    );
    return [
      {
        ...flash,
        read: (offset, size) => flash.read(this.#mapped(offset), size),
        write: (offset, value, size) => flash.write(this.#mapped(offset), value, size),
      },
      this.flashAt(0, () => 'error'),
      {
        ...controller,
        write: (offset, value, size) =>
          (offset & ~3) === CR
            ? this.#writePartOfControl(offset - CR, value, size)
            : controller.write(offset, value, size),
      },
      registers(
        SYSCFG_MEMRMP,
        this.#part.banks ? 4 : 0,
        () => this.#mapping,
        (_, value) => void (this.#mapping = value & FB_MODE),
      ),
      this.unlessLocked(rom(SYSTEM_MEMORY, system)),
      ram(CORE_RAM, new Uint8Array(this.#part.coreRam ? 64 * KIB : 0)),
      idRegister(this.#part),
    ];
  }

  /** @internal */
  protected onReset(): void {
    this.#options = [...this.#stored];
    this.locked = levelOf(this.#stored[0]) !== LEVEL_0;
    this.#sealed = levelOf(this.#stored[0]) === LEVEL_2;
    this.#lock.reset();
    this.#optionLock.reset();
    this.#control = this.#flags = this.#mapping = 0;
    const isSplit = this.size === LARGEST_BANK && this.#stored[0] & DB1M;
    this.#bankSize = isSplit ? LARGEST_BANK / 2 : LARGEST_BANK;
    this.#sectors = sectorsOf(this.size, this.#bankSize);
  }

  /** @internal */
  protected override answers(): boolean {
    return !this.#sealed;
  }

  /** FB_MODE swaps the addresses of the banks, but not the numbers of their sectors. */
  #mapped(offset: number): number {
    return this.#mapping && this.size > this.#bankSize ? offset ^ this.#bankSize : offset;
  }

  #writePartOfControl(byte: number, value: number, size: number): Refusal | undefined {
    const kept = this.#control & ~((2 ** (8 * size) - 1) << (8 * byte));
    return this.#write(CR, kept | (value << (8 * byte)));
  }

  #read(offset: number): number {
    if (offset === SR) return this.#flags | (this.work.busy ? BSY : 0);
    if (offset === CR) return this.#control | (this.#lock.open ? 0 : LOCK);
    if (offset === OPTCR) return this.#options[0] | (this.#optionLock.open ? 0 : OPTLOCK);
    if (offset === OPTCR1) return this.#options[1];
    return offset === ACR ? 0 : this.unmodelled(CONTROLLER + offset);
  }

  #write(offset: number, value: number): Refusal | undefined {
    if (offset === KEYR || offset === OPTKEYR) {
      if ((offset === KEYR ? this.#lock : this.#optionLock).enter(value)) return undefined;
      this.report(WRONG_KEY);
      return 'error';
    }
    if (offset === SR) this.#flags &= ~value;
    else if (offset < CR || offset > OPTCR1) this.unmodelled(CONTROLLER + offset);
    else if (this.work.busy) return 'stall';
    else if (offset !== CR) this.#writeOptions(offset, value);
    else if (this.#lock.open) {
      this.#control = value & ~(STRT | LOCK);
      if (value & STRT) this.#start();
      if (value & LOCK) this.#lock.lock();
    } else if (value & (PG | SER | MER | MER1)) this.report('CR was written while locked');
    return undefined;
  }

  get #parallelism(): number {
    return (this.#control >> 8) & 3;
  }

  #eraseUs(length: number): number {
    const kib = length / KIB;
    const [times, share] = kib in ERASE_MS ? [ERASE_MS[kib], 1] : [ERASE_MS[1024], kib / 1024];
    return 1000 * Math.min(1, share) * (times?.[Math.min(2, this.#parallelism)] as number);
  }

  #isProtected(offset: number, length: number): boolean {
    if (this.locked) return true;
    const [first, second] = this.#stored;
    if ((first & second & NO_SECTOR_PROTECTED) === NO_SECTOR_PROTECTED) return false;
    return [...this.#sectors].some(([number, sector]) => {
      const overlaps = sector.offset < offset + length && offset < sector.offset + sector.length;
      const bits = number < SECOND_BANK ? first : second;
      return overlaps && !((bits >> (16 + (number % SECOND_BANK))) & 1);
    });
  }

  #start(): void {
    const mode = this.#control & (PG | SER | MER | (this.size > this.#bankSize ? MER1 : 0));
    if (mode & PG || mode === 0 || (mode & SER && mode !== SER)) {
      this.#flags |= PGSERR;
      return this.report('STRT needs either SER or MER, without PG');
    }
    const [from, to] = [mode & MER ? 0 : this.#bankSize, mode & MER1 ? Infinity : this.#bankSize];
    const range =
      mode === SER
        ? this.#sectors.get((this.#control >> 3) & 0x1f)
        : { offset: from, length: Math.min(to, this.size) - from };
    if (!range || this.#isProtected(range.offset, range.length)) this.#flags |= WRPERR;
    else this.erase(range.offset, range.length, this.#eraseUs(range.length));
  }

  #program(offset: number, value: number, size: number): void {
    if (!this.#lock.open || (this.#control & (PG | SER | MER)) !== PG) this.#flags |= PGSERR;
    else if (size !== 1 << this.#parallelism) this.#flags |= PGPERR;
    else if (this.#isProtected(offset, size)) this.#flags |= WRPERR;
    else this.program(offset, value, size, WRITE_US);
  }

  #writeOptions(offset: number, value: number): void {
    if (!this.#optionLock.open) return;
    if (offset === OPTCR1) return void (this.#options[1] = value & NO_SECTOR_PROTECTED);
    const banking = this.#part.banks ? BFB2 | DB1M : 0;
    this.#options[0] = value & (NO_SECTOR_PROTECTED | 0xff00 | USER_OPTIONS | banking);
    if (value & OPTLOCK) this.#optionLock.lock();
    if (!(value & OPTSTRT)) return;
    const wanted: [number, number] = [...this.#options];
    const store = (): void => void (this.#stored = wanted);
    if (levelOf(wanted[0]) === LEVEL_0 && levelOf(this.#stored[0]) !== LEVEL_0)
      this.erase(0, this.size, this.#eraseUs(this.size), store);
    else this.busyFor(this.#eraseUs(16 * KIB), (progress) => progress === 1 && store());
  }
}
