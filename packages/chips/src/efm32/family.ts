import { ms, seconds } from 'embvm-ts/core';
import { type McuFamily, type MemAp, StorageError, type SwdMaster } from 'embvm-ts/hal';
import {
  AP_IDR,
  checkFlashSize,
  equalPages,
  KIB,
  RAM_ADDRESS,
  readSerial,
  unlessRefused,
} from '../driver-kit/mcu-probing.js';
import { poll } from '../driver-kit/poll.js';
import { Msc } from './msc.js';

const USER_DATA = 0x0fe0_0000;
const LOCK_BITS = 0x0fe0_4000;
const INFO = { pageSize: 0x0fe0_81e4, serial: 0x0fe0_81f0, sizes: 0x0fe0_81f8, part: 0x0fe0_81fc };
const LARGEST_KIB = 1024;

/** The authentication access port, which takes the MEM-AP's place on a locked chip. */
const AAP = { command: 0x0, key: 0x4, status: 0x8, id: 0x16e6_0001 };
const AAP_KEY = 0xcfac_c118;
const AAP_COMMAND = { erase: 1, reset: 2 };
const AAP_BUSY = 1;

const GECKO = 71;
const GIANT_GECKO = 72;
/** A Giant Gecko before this revision gives a wrong page size. */
const FIRST_TRUE_PAGE_SIZE = 18;
const LINES: Partial<Record<number, { readonly name: string; readonly pageSize: number }>> = {
  [GECKO]: { name: 'EFM32G', pageSize: 512 },
  [GIANT_GECKO]: { name: 'EFM32GG', pageSize: 4096 },
  73: { name: 'EFM32TG', pageSize: 512 },
  74: { name: 'EFM32LG', pageSize: 2048 },
  75: { name: 'EFM32WG', pageSize: 2048 },
  76: { name: 'EFM32ZG', pageSize: 1024 },
  77: { name: 'EFM32HG', pageSize: 1024 },
};

const lineOf = (part: number): number => (part >>> 16) & 0xff;

async function eraseDevice(bus: SwdMaster, driver: string): Promise<void> {
  // A command runs when the key is taken away again.
  const command = async (value: number): Promise<void> => {
    await bus.writeAp(0, AAP.key, AAP_KEY);
    await bus.writeAp(0, AAP.command, value);
    await bus.writeAp(0, AAP.key, 0);
  };
  await command(AAP_COMMAND.erase);
  const isDone = async (): Promise<boolean> => !((await bus.readAp(0, AAP.status)) & AAP_BUSY);
  if (!(await poll(bus.clock, { interval: ms(10), limit: seconds(2) }, isDone)))
    throw new StorageError(driver, 'timeout', 'the erase did not end; check its power');
  // The port may vanish before it has answered. Whether the chip is open is checked afterwards.
  await command(AAP_COMMAND.reset).catch(() => undefined);
  await bus.clock.sleep(ms(100));
}

async function pageSizeOf(memory: MemAp, part: number, usual: number): Promise<number> {
  if (lineOf(part) !== GIANT_GECKO || part >>> 24 < FIRST_TRUE_PAGE_SIZE) return usual;
  return 2 ** ((((await memory.readWord(INFO.pageSize)) >>> 24) + 10) & 0xff);
}

export const EFM32: McuFamily = {
  name: 'EFM32',
  flashAddress: 0,
  largestFlash: LARGEST_KIB * KIB,

  async recognise(memory, driver) {
    if ((await unlessRefused(memory.bus.readAp(0, AP_IDR))) === AAP.id)
      return { part: 'EFM32', lift: () => eraseDevice(memory.bus, driver) };
    const part = (await unlessRefused(memory.readWord(INFO.part))) ?? 0;
    return LINES[lineOf(part)] && (part & 0xffff) < 1000 ? 'open' : 'other';
  },

  async open(memory, driver) {
    const [part, sizes] = [await memory.readWord(INFO.part), await memory.readWord(INFO.sizes)];
    const line = LINES[lineOf(part)];
    if (!line) throw new StorageError(driver, 'corrupt', 'its ID changed; check the wiring');
    const size = checkFlashSize(driver, sizes & 0xffff, LARGEST_KIB);
    const pageSize = await pageSizeOf(memory, part, line.pageSize);
    const sectors = equalPages(size, pageSize);
    const msc = new Msc(memory, driver, lineOf(part) !== GECKO);
    return {
      part: `${line.name}${part & 0xffff}F${size / KIB}`,
      serial: await readSerial(memory, INFO.serial, 8),
      sectors,
      wordSize: 4,
      regions: [
        { name: 'User data', address: USER_DATA, size: Math.min(pageSize, 2 * KIB) },
        { name: 'RAM', address: RAM_ADDRESS, size: (sizes >>> 16) * KIB },
      ],
      async writeProtected() {
        const bits = await memory.read(LOCK_BITS, Math.ceil(sectors.length / 8));
        return sectors.filter((_, page) => !((bits[page >> 3] ?? 0) & (1 << (page & 7))));
      },
      settle: () => msc.settle(),
      erase: (page) => msc.erase(page * pageSize),
      program: (offset, data) => msc.program(offset, data),
    };
  },
};
