import { seconds, us } from 'embvm-ts/core';
import { type McuFamily, type MemAp, StorageError } from 'embvm-ts/hal';
import { checkFlashSize, KIB, readSerial } from '../driver-kit/mcu-probing.js';
import { FlashController } from '../driver-kit/mcu-programming.js';
import {
  deviceId,
  FLASH,
  FLASH_ADDRESS,
  freezeWatchdogs,
  lockOf,
  unlockSteps,
} from '../driver-kit/stm32.js';
import { type Sector, sectorsOf } from './sectors.js';

const OTP = 0x1fff_7800;
const SERIAL = 0x1fff_7a10;
/** The size in KiB is its upper half. */
const FLASH_KIB = 0x1fff_7a20;
const OPTION_BYTES = 0x1fff_c000;
const DBGMCU_APB1_FZ = 0xe004_2008;
const STOP_WATCHDOGS = 0x1800;

const BASE = 0x4002_3c00;
/** One for each bank. From bit 16 up, a zero protects a sector against writing. */
const OPTCR = [0x4002_3c14, 0x4002_3c18] as const;
const UNPROTECTED_LEVEL = 0xaa;
const OPTCR_BOOT_SECOND_BANK = 1 << 4;
const OPTCR_DUAL_BANK = 1 << 30;
/** Turns the sectors' bits round: a one then protects a sector against reading. */
const OPTCR_SPRMOD = 1 << 31;
/** An STM32F413's last two sectors share a bit. */
const LAST_SECTOR_BIT = 14;
const STM32F413 = 0x463;

const SYSCFG_MEMRMP = 0x4001_3800;
const MEMRMP_BANKS_SWAPPED = 1 << 8;

const CONTROL = { program: 0x1, sectorErase: 0x2, words: 0x200, lock: 2 ** 31 };
/** STRT, written apart from the lower half of CR, so that it cannot change the sector's number. */
const START = { address: BASE + FLASH.control + 2, size: 2, write: 1 } as const;
const SECOND_BANK = 0x10;
const BUSY = 0x1_0000;
const ERRORS = { OPERR: 0x02, WRPERR: 0x10, PGAERR: 0x20, PGPERR: 0x40, PGSERR: 0x80 };
const WORD_TIME = us(16);
const LONGEST_ERASE = seconds(8);

const TWO_BANKS_KIB = 2048;
const LINES: Partial<Record<number, readonly [name: string, mostKib: number]>> = {
  // The first STM32F40x give the ID of the STM32F2, whose core is another.
  0x411: ['STM32F405, F407, F415 or F417', 1024],
  0x413: ['STM32F405, F407, F415 or F417', 1024],
  0x419: ['STM32F427, F429, F437 or F439', TWO_BANKS_KIB],
  0x421: ['STM32F446', 512],
  0x423: ['STM32F401', 256],
  0x431: ['STM32F411', 512],
  0x433: ['STM32F401', 512],
  0x434: ['STM32F469 or F479', TWO_BANKS_KIB],
  0x441: ['STM32F412', 1024],
  0x458: ['STM32F410', 128],
  [STM32F413]: ['STM32F413 or F423', 1536],
};

/** Whether any sector can only be executed. */
async function hidesSectors(memory: MemAp, id: number, options: number): Promise<boolean> {
  if (!(options & OPTCR_SPRMOD)) return false;
  const second = LINES[id]?.[1] === TWO_BANKS_KIB ? await memory.readWord(OPTCR[1]) : 0;
  return ((options | second) & (id === STM32F413 ? 0x7fff_0000 : 0x0fff_0000)) !== 0;
}

/** For a part that can have two. It refuses a flash whose addresses may not be those of its sectors. */
async function countBanks(memory: MemAp, driver: string, size: number): Promise<number> {
  const refusal = (problem: string): StorageError =>
    new StorageError(driver, 'unsupported', `${problem}. Its memory can be read by address`);
  const options = await memory.readWord(OPTCR[0]);
  if (size <= 1024 * KIB && !(options & OPTCR_DUAL_BANK)) return 1;
  if (size < 1024 * KIB)
    throw refusal('is set to two banks (DB1M), which a part of less than 1 MiB should not be');
  const mapping = await memory.readWord(SYSCFG_MEMRMP);
  if (options & OPTCR_BOOT_SECOND_BANK || mapping & MEMRMP_BANKS_SWAPPED)
    throw refusal(
      "swaps its two banks (BFB2 or FB_MODE), so a write could erase the wrong one; use ST's programmer",
    );
  return 2;
}

export const STM32F4: McuFamily = {
  name: 'STM32F4',
  flashAddress: FLASH_ADDRESS,
  largestFlash: TWO_BANKS_KIB * KIB,

  async recognise(memory) {
    const id = await deviceId(memory, 'm4');
    if (!LINES[id]) return 'other';
    const options = await memory.readWord(OPTCR[0]);
    const isOpen =
      ((options >> 8) & 0xff) === UNPROTECTED_LEVEL && !(await hidesSectors(memory, id, options));
    return isOpen ? 'open' : lockOf('STM32F4');
  },

  async open(memory, driver) {
    const line = LINES[await deviceId(memory, 'm4')];
    if (!line) throw new StorageError(driver, 'corrupt', 'its ID changed; check the wiring');
    const [part, mostKib] = line;
    const size = checkFlashSize(driver, (await memory.readWord(FLASH_KIB)) >>> 16, mostKib);
    const banks = mostKib === TWO_BANKS_KIB ? await countBanks(memory, driver, size) : 1;
    const sectors = sectorsOf(size, banks);
    const controller = new FlashController(memory, driver, {
      address: BASE + FLASH.status,
      isBusy: (status) => (status & BUSY) !== 0,
      errors: ERRORS,
    });
    const control = BASE + FLASH.control;
    const inMode = (mode: number, work: () => Promise<void>): Promise<void> =>
      controller.thenLock(async () => {
        const unlock = await unlockSteps(memory, BASE, CONTROL.lock);
        await memory.batch([...unlock, { address: control, write: mode }]);
        await work();
      }, [{ address: control, write: CONTROL.lock }]);
    return {
      part,
      serial: await readSerial(memory, SERIAL, 12),
      sectors: sectors.map(({ offset, length }) => ({ offset, length })),
      wordSize: 4,
      regions: [
        { name: 'OTP', address: OTP, size: 528 },
        { name: 'Options', address: OPTION_BYTES, size: 16 },
      ],
      async writeProtected() {
        const read = new Uint32Array(banks);
        await memory.batch([{ address: OPTCR[0], read }]);
        const protecting = (read[0] ?? 0) & OPTCR_SPRMOD ? 1 : 0;
        const bitOf = ({ bank, number }: Sector): number =>
          ((read[bank] ?? 0) >>> (16 + Math.min(number, LAST_SECTOR_BIT))) & 1;
        return sectors.filter((sector) => bitOf(sector) === protecting);
      },
      async settle() {
        await freezeWatchdogs(memory, DBGMCU_APB1_FZ, STOP_WATCHDOGS);
        await controller.whenIdle(LONGEST_ERASE);
      },
      erase(index) {
        const { offset, bank, number } = sectors[index] as Sector;
        const mode = CONTROL.sectorErase | CONTROL.words | ((bank * SECOND_BANK + number) << 3);
        return inMode(mode, async () => {
          await memory.batch([{ address: control, expect: mode }, START]);
          await controller.finish(FLASH_ADDRESS + offset, LONGEST_ERASE);
        });
      },
      program: (offset, data) =>
        inMode(CONTROL.program | CONTROL.words, () =>
          controller.store(FLASH_ADDRESS + offset, data, 4, WORD_TIME),
        ),
    };
  },
};
