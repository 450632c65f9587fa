import { ms, seconds, us } from 'embvm-ts/core';
import {
  type McuFamily,
  type MemAp,
  StorageError,
  type StorageRange,
  type SwdMaster,
} from 'embvm-ts/hal';
import {
  AP_IDR,
  checkFlashSize,
  equalPages,
  KIB,
  RAM_ADDRESS,
  readSerial,
  unlessRefused,
} from '../driver-kit/mcu-probing.js';
import { FlashController } from '../driver-kit/mcu-programming.js';
import { poll } from '../driver-kit/poll.js';

const FICR = {
  pages: 0x1000_0014,
  serial: 0x1000_0060,
  part: 0x1000_0100,
  ramKib: 0x1000_010c,
};
const UICR = 0x1000_1000;
const PAGE_SIZE = 4 * KIB;
const LARGEST_KIB = 1024;

const NVMC = { ready: 0x4001_e400, config: 0x4001_e504, erasePage: 0x4001_e508 };
const MODE = { read: 0, write: 1, erase: 2 };
const WORD_TIME = us(68);
const LONGEST_ERASE = ms(500);

/** Each region has an address, a size, its permissions and a spare word. */
const ACL = { address: 0x4001_e800, regions: 8, noReading: 0x4 };
const PARTS_WITH_ACL = [0x52820, 0x52833, 0x52840];

/** Nordic's own access port, which answers even on a protected chip. */
const CTRL_AP = { port: 1, id: 0x0288_0000, reset: 0x0, eraseAll: 0x4, erasing: 0x8, open: 0xc };

async function eraseAll(bus: SwdMaster, driver: string): Promise<void> {
  const { port } = CTRL_AP;
  await bus.writeAp(port, CTRL_AP.eraseAll, 0);
  await bus.writeAp(port, CTRL_AP.eraseAll, 1);
  const isDone = async (): Promise<boolean> => (await bus.readAp(port, CTRL_AP.erasing)) === 0;
  if (!(await poll(bus.clock, { interval: ms(10), limit: seconds(15) }, isDone)))
    throw new StorageError(driver, 'timeout', 'the erase did not end; check its power');
  await bus.writeAp(port, CTRL_AP.reset, 1);
  await bus.writeAp(port, CTRL_AP.reset, 0);
  await bus.writeAp(port, CTRL_AP.eraseAll, 0);
  await bus.clock.sleep(ms(100));
}

/**
 * The write that names a page also erases it, so its address cannot be confirmed. These are the pages
 * that it can turn into, if SWDIO sticks low over an even number of the ones in it and its parity bit.
 */
function strays(page: number): StorageRange[] {
  const ones = Array.from({ length: 32 - Math.clz32(page) }, (_, bit) => page & (1 << bit)).filter(
    Boolean,
  );
  if (ones.length % 2 === 1) ones.push(0);
  const pages = new Set<number>();
  for (let first = 0; first < ones.length; first++)
    for (let end = first + 2; end <= ones.length; end += 2)
      pages.add(ones.slice(first, end).reduce((rest, one) => rest - one, page));
  return [...pages]
    .sort((a, b) => a - b)
    .map((other) => ({ offset: other * PAGE_SIZE, length: PAGE_SIZE }));
}

/** A debugger may get zeros there, with no error. */
async function hiddenByAcl(memory: MemAp): Promise<StorageRange[]> {
  const read = new Uint32Array(4 * ACL.regions);
  await memory.batch([{ address: ACL.address, read }]);
  return Array.from({ length: ACL.regions }, (_, i) => read.subarray(4 * i)).flatMap(
    ([offset = 0, length = 0, permissions = 0]) =>
      permissions & ACL.noReading && length > 0 ? [{ offset, length }] : [],
  );
}

export const NRF52: McuFamily = {
  name: 'nRF52',
  flashAddress: 0,
  largestFlash: LARGEST_KIB * KIB,

  async recognise({ bus }, driver) {
    if ((await unlessRefused(bus.readAp(CTRL_AP.port, AP_IDR))) !== CTRL_AP.id) return 'other';
    if ((await bus.readAp(CTRL_AP.port, CTRL_AP.open)) & 1) return 'open';
    return { part: 'nRF52', lift: () => eraseAll(bus, driver) };
  },

  async open(memory, driver) {
    const pages = await memory.readWord(FICR.pages);
    const size = checkFlashSize(driver, (pages * PAGE_SIZE) / KIB, LARGEST_KIB);
    const nvmc = new FlashController(memory, driver, {
      address: NVMC.ready,
      isBusy: (ready) => (ready & 1) === 0,
      errors: {},
    });
    const inMode = (mode: number, work: () => Promise<void>): Promise<void> =>
      nvmc.thenLock(
        () => memory.writeWord(NVMC.config, mode).then(work),
        [{ address: NVMC.config, write: MODE.read }],
      );
    const part = await memory.readWord(FICR.part);
    return {
      part: `nRF${part.toString(16)}`,
      serial: await readSerial(memory, FICR.serial, 8),
      sectors: equalPages(size, PAGE_SIZE),
      wordSize: 4,
      regions: [
        { name: 'UICR', address: UICR, size: PAGE_SIZE },
        { name: 'RAM', address: RAM_ADDRESS, size: (await memory.readWord(FICR.ramKib)) * KIB },
      ],
      // Firmware can protect pages, but only until the reset that comes before a change.
      writeProtected: () => Promise.resolve([]),
      ...(PARTS_WITH_ACL.includes(part) && { hidden: () => hiddenByAcl(memory) }),
      strays,
      async settle() {
        await nvmc.whenIdle(LONGEST_ERASE);
      },
      erase: (page) =>
        inMode(MODE.erase, async () => {
          await memory.writeWord(NVMC.erasePage, page * PAGE_SIZE);
          await nvmc.finish(page * PAGE_SIZE, LONGEST_ERASE);
        }),
      program: (offset, data) => inMode(MODE.write, () => nvmc.store(offset, data, 4, WORD_TIME)),
    };
  },
};
