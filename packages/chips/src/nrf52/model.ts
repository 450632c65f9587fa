import type { AccessPort } from '../model-kit/mcu/debug-port.js';
import { McuModel, type McuModelOptions, unknownPart } from '../model-kit/mcu/mcu-model.js';
import {
  clearBits,
  type Refusal,
  type Region,
  registers,
  rom,
  setValue,
} from '../model-kit/mcu/system-bus.js';

const PARTS = [
  { number: 0x52810, flashKib: 192, ramKib: 24, romPart: 0x00a, writeUs: 41 },
  { number: 0x52832, flashKib: 512, ramKib: 64, romPart: 0x006, writeUs: 67.5 },
  { number: 0x52833, flashKib: 512, ramKib: 128, romPart: 0x00d, writeUs: 42.5, acl: true },
  { number: 0x52840, flashKib: 1024, ramKib: 256, romPart: 0x008, writeUs: 41, acl: true },
];
const PAGE_SIZE = 4096;

const [FICR, UICR] = [0x1000_0000, 0x1000_1000];
const APPROTECT = 0x208;
const NVMC = 0x4001_e000;
const [READY, READYNEXT, CONFIG] = [0x400, 0x408, 0x504];
const [ERASEPAGE, ERASEALL, ERASEPCR0, ERASEUICR] = [0x508, 0x50c, 0x510, 0x514];
/** Eight regions, each with an address, a size, its permissions and a spare word. */
const [ACL, ACL_WORDS, ACL_NO_READING] = [0x4001_e800, 32, 4];
const [WRITE_ENABLED, ERASE_ENABLED] = [1, 2];

const CTRL_AP = { reset: 0x0, eraseAll: 0x4, erasing: 0x8, unprotected: 0xc, id: 0xfc };
const CTRL_AP_ID = 0x0288_0000;

const [ERASE_US, ERASE_ALL_US] = [85_000, 169_000];

function partOf(name: string): (typeof PARTS)[number] {
  const nameOf = ({ number }: { number: number }): string => `nRF${number.toString(16)}`;
  const part = PARTS.find((it) => name.toUpperCase().startsWith(nameOf(it).toUpperCase()));
  if (part) return part;
  throw unknownPart(name, `use ${PARTS.map(nameOf).join(', ')}`);
}

/** A Nordic nRF52, of a revision that is unprotected when blank. */
export class Nrf52Model extends McuModel {
  readonly #part: (typeof PARTS)[number];
  readonly #uicr = new Uint8Array(PAGE_SIZE).fill(0xff);
  readonly #acl = new Uint32Array(ACL_WORDS);
  #config = 0;
  #heldInReset = false;
  #eraseAll = 0;

  readonly #controlPort: AccessPort = {
    read: (register) => {
      if (register === CTRL_AP.reset) return Number(this.#heldInReset);
      if (register === CTRL_AP.eraseAll) return this.#eraseAll;
      if (register === CTRL_AP.erasing) return Number(this.work.busy);
      if (register === CTRL_AP.unprotected) return Number(!this.locked);
      return register === CTRL_AP.id ? CTRL_AP_ID : 0;
    },
    write: (register, value) => {
      if (register === CTRL_AP.reset) {
        if (value & 1 || this.#heldInReset) this.resetSystem();
        this.#heldInReset = (value & 1) === 1;
      } else if (register === CTRL_AP.eraseAll) {
        // Only a change from 0 to 1 starts it.
        if (value & ~this.#eraseAll & 1) {
          this.work.cutShort();
          this.ram.fill(0);
          this.#eraseEverything();
        }
        this.#eraseAll = value & 1;
      }
      return undefined;
    },
  };

  /** @internal */
  constructor(options: McuModelOptions) {
    const part = partOf(options.part);
    super(options, {
      ...part,
      startsInJtag: false,
      maxHz: 8_000_000,
      cpuId: 0x410f_c241,
      designer: 0x244,
      partNumber: part.romPart,
      writesPerWord: 2,
    });
    this.#part = part;
    if (options.readProtected) this.#uicr[APPROTECT] = 0;
    this.onReset();
  }

  /** The power is back: its RAM is lost, and the debugger must connect again. */
  override powerOn(): void {
    this.#heldInReset = false;
    this.#eraseAll = 0;
    super.powerOn();
  }

  /** @internal */
  protected regions(): Region[] {
    const { number, flashKib, ramKib, writeUs, acl } = this.#part;
    const ficr = new Uint8Array(PAGE_SIZE).fill(0xff);
    const put = (at: number, ...words: number[]): void =>
      words.forEach((word, i) => setValue(ficr, at + 4 * i, word, 4));
    put(0x010, PAGE_SIZE, this.size / PAGE_SIZE);
    put(0x060, 0x8c3a_51e7, 0x1d94_f602);
    // The part, the variant "AAB0", the package, the RAM and the flash.
    put(0x100, number, 0x4141_4230, 0x2000, ramKib, flashKib);
    const uicr = this.#uicr;
    const flash = this.flashAt(0, (offset, value, size) =>
      this.#ifWritable(size, () => this.program(offset, value, size, writeUs)),
    );
    return [
      { ...flash, read: (offset, size) => (this.#isHidden(offset) ? 0 : flash.read(offset, size)) },
      registers(
        ACL,
        acl ? 4 * ACL_WORDS : 0,
        (offset) => this.#acl[offset / 4] as number,
        (offset, value) => void (this.#acl[offset / 4] ||= value),
      ),
      registers(
        NVMC,
        0x1000,
        (offset) => this.#read(offset),
        (offset, value) => {
          this.#write(offset, value);
        },
      ),
      rom(FICR, ficr),
      this.whenIdle({
        ...rom(UICR, uicr),
        write: (offset, value, size) =>
          this.#ifWritable(size, () => this.busyFor(writeUs, () => clearBits(uicr, offset, value))),
      }),
    ];
  }

  /** @internal */
  protected onReset(): void {
    this.locked = this.#uicr[APPROTECT] !== 0xff;
    this.#config = 0;
    this.#acl.fill(0);
  }

  /** @internal */
  protected override ownPort(index: number): AccessPort | undefined {
    return index === 1 ? this.#controlPort : undefined;
  }

  /** @internal */
  protected override reachesMemory(): boolean {
    return !this.locked && !this.#heldInReset;
  }

  #isHidden(offset: number): boolean {
    const acl = this.#acl;
    for (let at = 0; at < ACL_WORDS; at += 4) {
      if (!((acl[at + 2] as number) & ACL_NO_READING)) continue;
      const into = offset - (acl[at] as number);
      if (into >= 0 && into < (acl[at + 1] as number)) return true;
    }
    return false;
  }

  #ifWritable(size: number, write: () => void): Refusal | undefined {
    if (size === 4 && this.#config === WRITE_ENABLED) write();
    else this.report('the flash takes only whole words, and only while CONFIG enables writing');
    return size === 4 ? undefined : 'error';
  }

  #read(offset: number): number {
    if (offset === READY || offset === READYNEXT) return Number(!this.work.busy);
    return offset === CONFIG ? this.#config : this.unmodelled(NVMC + offset);
  }

  #write(offset: number, value: number): void {
    if (offset < CONFIG || offset > ERASEUICR) return void this.unmodelled(NVMC + offset);
    if (this.work.busy) return this.report('the flash controller was written while it was busy');
    if (offset === CONFIG) return void (this.#config = value & 3);
    if (this.#config !== ERASE_ENABLED) return this.report('an erase came without CONFIG = 2');
    if (offset === ERASEPAGE || offset === ERASEPCR0) {
      if (value % PAGE_SIZE === 0 && value < this.size) this.erase(value, PAGE_SIZE, ERASE_US);
      else this.report('ERASEPAGE needs the first address of a page of the flash');
    } else if (value & 1 && offset === ERASEALL) this.#eraseEverything();
    else if (value & 1) this.busyFor(ERASE_US, () => this.#uicr.fill(0xff));
  }

  #eraseEverything(): void {
    this.erase(0, this.size, ERASE_ALL_US, () => this.#uicr.fill(0xff));
  }
}
