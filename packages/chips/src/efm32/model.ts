import type { AccessPort } from '../model-kit/mcu/debug-port.js';
import { McuModel, type McuModelOptions, unknownPart } from '../model-kit/mcu/mcu-model.js';
import {
  clearBits,
  getValue,
  ram,
  type Region,
  registers,
  rom,
  setValue,
} from '../model-kit/mcu/system-bus.js';

export { McuModel } from '../model-kit/mcu/mcu-model.js';

const FAMILIES = {
  G: { id: 71, pageSize: 512, cpuId: 0x412f_c230, sizes: [16, 32, 64, 128], ramKib: 16 },
  GG: { id: 72, pageSize: 4096, cpuId: 0x412f_c231, sizes: [512, 1024], ramKib: 128 },
  TG: { id: 73, pageSize: 512, cpuId: 0x412f_c231, sizes: [16, 32], ramKib: 4 },
  LG: { id: 74, pageSize: 2048, cpuId: 0x412f_c231, sizes: [64, 128, 256], ramKib: 32 },
  WG: { id: 75, pageSize: 2048, cpuId: 0x410f_c241, sizes: [64, 128, 256], ramKib: 32 },
};

const [USER_DATA, LOCK_BITS, DEVICE_INFO] = [0x0fe0_0000, 0x0fe0_4000, 0x0fe0_8000];
const RAM_AS_CODE = 0x1000_0000;
const [USER_LOCK_WORD, DEBUG_LOCK_WORD] = [4 * 126, 4 * 127];

const MSC = 0x400c_0000;
const [WRITECTRL, WRITECMD, ADDRB, WDATA, STATUS, LOCK] = [0x08, 0x0c, 0x10, 0x18, 0x1c, 0x3c];
const [LADDRIM, ERASEPAGE, WRITEEND, WRITEONCE] = [1, 2, 4, 8];
const [BUSY, LOCKED, INVADDR, WDATAREADY] = [1, 2, 4, 8];
const WREN = 1;
const UNLOCK_KEY = 0x1b71;

const [AAP_CMD, AAP_CMDKEY, AAP_STATUS, AAP_IDR] = [0x00, 0x04, 0x08, 0xfc];
const [DEVICEERASE, SYSRESETREQ] = [1, 2];
const [AAP_KEY, AAP_ID] = [0xcfac_c118, 0x16e6_0001];

const [WRITE_US, ERASE_US, DEVICE_ERASE_US] = [20, 20_400, 40_800];

function partOf(name: string) {
  const [, letters, number, size] = /^EFM32(G|GG|TG|LG|WG)(\d{3})F(\d+)/i.exec(name) ?? [];
  const family = letters && FAMILIES[letters.toUpperCase() as keyof typeof FAMILIES];
  if (!family || !family.sizes.includes(Number(size))) {
    throw unknownPart(name, 'name an EFM32G, GG, TG, LG or WG, such as "EFM32G232F128"');
  }
  const flashKib = Number(size);
  const ramKib = family === FAMILIES.G && flashKib <= 32 ? 8 : family.ramKib;
  return { ...family, number: Number(number), flashKib, ramKib };
}

/** A Silicon Labs EFM32 of series 0, with a Cortex-M3 or M4. */
export class Efm32Model extends McuModel {
  readonly #part: ReturnType<typeof partOf>;
  readonly #userData: Uint8Array;
  readonly #lockBits: Uint8Array;
  #registersLocked = true;
  #writeControl = 0;
  #addressBuffer = 0;
  #address = 0;
  #data: number | undefined;
  #flags = 0;
  #aapOpen = false;
  #aapCommand = 0;

  /** A locked chip has this in place of its MEM-AP. */
  readonly #aap: AccessPort = {
    read: (register) =>
      register === AAP_IDR ? AAP_ID : Number(register === AAP_STATUS && this.work.busy),
    write: (register, value) => {
      this.#writeAap(register, value);
    },
  };

  /** @internal */
  constructor(options: McuModelOptions) {
    const part = partOf(options.part);
    super(options, {
      ...part,
      startsInJtag: true,
      maxHz: 14_000_000,
      designer: 0x673,
      partNumber: 0x001,
      writesPerWord: 2,
    });
    this.#part = part;
    this.#userData = new Uint8Array(Math.min(part.pageSize, 2048)).fill(0xff);
    this.#lockBits = new Uint8Array(part.pageSize).fill(0xff);
    if (options.writeProtected) this.#lockBits.fill(0, 0, this.size / part.pageSize / 8);
    if (options.readProtected) setValue(this.#lockBits, DEBUG_LOCK_WORD, 0, 4);
    this.onReset();
  }

  /** @internal */
  protected regions(): Region[] {
    const { id, number, flashKib, ramKib, pageSize } = this.#part;
    const info = new Uint8Array(512).fill(0xff);
    // The original Gecko does not say its page size.
    if (id !== FAMILIES.G.id) info[0x1e7] = Math.log2(pageSize) - 10;
    setValue(info, 0x1f0, 0x5261_7a3c, 4);
    setValue(info, 0x1f4, 0x2400_1b04, 4);
    setValue(info, 0x1f8, flashKib | (ramKib << 16), 4);
    setValue(info, 0x1fc, number | (id << 16) | (20 << 24), 4);
    return [
      this.flashAt(0, () => 'error'),
      registers(
        MSC,
        0x400,
        (offset) => this.#read(offset),
        (offset, value) => {
          this.#write(offset, value);
        },
      ),
      this.whenIdle(rom(USER_DATA, this.#userData)),
      this.whenIdle(rom(LOCK_BITS, this.#lockBits)),
      rom(DEVICE_INFO, info),
      ram(RAM_AS_CODE, this.ram),
    ];
  }

  /** @internal */
  protected onReset(): void {
    this.locked = (getValue(this.#lockBits, DEBUG_LOCK_WORD, 4) & 0xf) !== 0xf;
    this.#registersLocked = true;
    this.#writeControl = this.#addressBuffer = this.#address = this.#flags = this.#aapCommand = 0;
    this.#data = undefined;
    this.#aapOpen = false;
  }

  /** @internal */
  protected override ownPort(index: number): AccessPort | undefined {
    return this.locked && index === 0 ? this.#aap : undefined;
  }

  #read(offset: number): number {
    if (offset === STATUS)
      return (
        (this.work.busy ? BUSY : 0) | this.#flags | (this.#data === undefined ? WDATAREADY : 0)
      );
    if (offset === WRITECTRL) return this.#writeControl;
    if (offset === ADDRB) return this.#addressBuffer;
    if (offset === LOCK) return Number(this.#registersLocked);
    return offset === WRITECMD || offset === WDATA ? 0 : this.unmodelled(MSC + offset);
  }

  #write(offset: number, value: number): void {
    if (offset === LOCK) this.#registersLocked = (value & 0xffff) !== UNLOCK_KEY;
    else if (offset === ADDRB) this.#addressBuffer = value;
    else if (offset === WDATA) this.#data = value;
    else if (offset !== WRITECTRL && offset !== WRITECMD) this.unmodelled(MSC + offset);
    else if (this.#registersLocked) this.report('the flash controller was written while locked');
    else if (offset === WRITECTRL) this.#writeControl = value & 0x3;
    else this.#command(value);
  }

  #command(command: number): void {
    if (command & ~(LADDRIM | ERASEPAGE | WRITEEND | WRITEONCE))
      return this.report(
        'of WRITECMD, only LADDRIM, ERASEPAGE, WRITEEND and WRITEONCE are modelled',
      );
    if (this.work.busy) return this.report('a command came while the flash was busy, and was lost');
    if (command & LADDRIM) this.#load(this.#addressBuffer);
    if (!(command & (ERASEPAGE | WRITEONCE))) return;
    if (!(this.#writeControl & WREN)) return this.report('a write or erase came without WREN');
    if (this.#flags) return;
    if (command & ERASEPAGE) this.#erasePage();
    else this.#writeWord();
  }

  #load(address: number): void {
    const isClear = (bit: number): boolean =>
      !((this.#lockBits[bit >> 3] as number) & (1 << (bit & 7)));
    const page = this.#infoPage(address);
    this.#address = address;
    if (address < this.size)
      this.#flags = isClear(Math.floor(address / this.#part.pageSize)) ? LOCKED : 0;
    else if (page === this.#userData) this.#flags = isClear(8 * USER_LOCK_WORD) ? LOCKED : 0;
    else this.#flags = page ? 0 : INVADDR;
  }

  #infoPage(address: number): Uint8Array | undefined {
    if (address >= USER_DATA && address < USER_DATA + this.#userData.length) return this.#userData;
    const inLockBits = address >= LOCK_BITS && address < LOCK_BITS + this.#lockBits.length;
    return inLockBits ? this.#lockBits : undefined;
  }

  #erasePage(): void {
    const { pageSize } = this.#part;
    const page = this.#infoPage(this.#address);
    if (!page) this.erase(this.#address - (this.#address % pageSize), pageSize, ERASE_US);
    else if (page === this.#lockBits) this.report('only a device erase clears the lock bits');
    else this.busyFor(ERASE_US, (progress) => page.fill(0xff, 0, progress * page.length));
  }

  #writeWord(): void {
    const { id, pageSize } = this.#part;
    const [address, value] = [this.#address, this.#data];
    if (value === undefined) return this.report('WRITEONCE came before WDATA was written');
    if (address % 4 !== 0) return this.report('ADDRB must be a multiple of 4 for a write');
    this.#data = undefined;
    const page = this.#infoPage(address);
    if (page) {
      const at = address % page.length;
      this.busyFor(WRITE_US, () => clearBits(page, at, value));
    } else this.program(address, value, 4, WRITE_US);
    // The original Gecko needs LADDRIM for every word; the others count on, within the page.
    if (id !== FAMILIES.G.id)
      this.#address = address - (address % pageSize) + ((address + 4) % pageSize);
  }

  /** A command takes effect when the key is taken away again. */
  #writeAap(register: number, value: number): void {
    if (register === AAP_CMD && this.#aapOpen) this.#aapCommand |= value;
    if (register !== AAP_CMDKEY) return;
    this.#aapOpen = value === AAP_KEY;
    if (this.#aapOpen) return;
    const command = this.#aapCommand;
    this.#aapCommand = 0;
    if (command & DEVICEERASE && !this.work.busy) {
      this.ram.fill(0);
      this.erase(0, this.size, DEVICE_ERASE_US, () => this.#lockBits.fill(0xff));
    }
    if (command & SYSRESETREQ) this.resetSystem();
  }
}
