import { ms, us } from 'embvm-ts/core';
import { type McuFamily, type MemAp, StorageError } from 'embvm-ts/hal';
import { checkFlashSize, equalPages, KIB, readSerial } from '../driver-kit/mcu-probing.js';
import { FlashController } from '../driver-kit/mcu-programming.js';
import {
  deviceId,
  FLASH,
  FLASH_ADDRESS,
  freezeWatchdogs,
  lockOf,
  unlockSteps,
} from '../driver-kit/stm32.js';

const FLASH_KIB = 0x1fff_f7e0;
const SERIAL = 0x1fff_f7e8;
const OPTION_BYTES = 0x1fff_f800;
const DBGMCU_CR = 0xe004_2004;
const STOP_WATCHDOGS = 0x300;

/** The largest parts have a second controller, for the flash beyond this. */
const BANK_SIZE = 512 * KIB;
const CONTROLLERS = [0x4002_2000, 0x4002_2040] as const;
const PAGE_ADDRESS = 0x14;
const OBR = 0x4002_201c;
const WRPR = 0x4002_2020;
const OBR_READ_PROTECTED = 0x2;
/** What each bit of WRPR protects. The last bit protects all the rest. */
const BYTES_PER_BIT = 4 * KIB;

const CONTROL = { program: 0x01, pageErase: 0x02, start: 0x40, lock: 0x80 };
const BUSY = 0x01;
const ERRORS = { PGERR: 0x04, WRPRTERR: 0x10 };
const HALFWORD_TIME = us(70);
const LONGEST_ERASE = ms(400);

const LINES: Partial<Record<number, readonly [name: string, pageKib: number, mostKib: number]>> = {
  0x412: ['STM32F10x, low density', 1, 32],
  0x410: ['STM32F10x, medium density', 1, 128],
  0x414: ['STM32F10x, high density', 2, 512],
  0x430: ['STM32F10x, XL density', 2, 1024],
  0x418: ['STM32F105 or F107', 2, 256],
  0x420: ['STM32F100', 1, 128],
  0x428: ['STM32F100, high density', 2, 512],
};

function controllerAt(memory: MemAp, driver: string, base: number): FlashController {
  const isBusy = (status: number): boolean => (status & BUSY) !== 0;
  return new FlashController(memory, driver, {
    address: base + FLASH.status,
    isBusy,
    errors: ERRORS,
  });
}

/** ST's manual calls AR write-only, so a chip may give zero for it. One glitch cannot, twice. */
async function readsBack(memory: MemAp, address: number): Promise<boolean> {
  for (let tries = 0; tries < 2; tries++) {
    await memory.writeWord(address, FLASH_ADDRESS);
    if ((await memory.readWord(address)) !== 0) return true;
  }
  return false;
}

export const STM32F1: McuFamily = {
  name: 'STM32F1',
  flashAddress: FLASH_ADDRESS,
  largestFlash: 2 * BANK_SIZE,

  async recognise(memory) {
    if (!LINES[await deviceId(memory, 'm3')]) return 'other';
    return (await memory.readWord(OBR)) & OBR_READ_PROTECTED ? lockOf('STM32F1') : 'open';
  },

  async open(memory, driver) {
    const line = LINES[await deviceId(memory, 'm3')];
    if (!line) throw new StorageError(driver, 'corrupt', 'its ID changed; check the wiring');
    const [part, pageKib, mostKib] = line;
    const size = checkFlashSize(driver, (await memory.readWord(FLASH_KIB)) & 0xffff, mostKib);
    const sectors = equalPages(size, pageKib * KIB);
    let canConfirm = false;
    const inMode = (
      offset: number,
      mode: number,
      work: (controller: FlashController, base: number) => Promise<void>,
    ): Promise<void> => {
      const base = CONTROLLERS[offset < BANK_SIZE ? 0 : 1];
      const [controller, address] = [controllerAt(memory, driver, base), base + FLASH.control];
      return controller.thenLock(async () => {
        const unlock = await unlockSteps(memory, base, CONTROL.lock);
        await memory.batch([...unlock, { address, write: mode }]);
        await work(controller, base);
      }, [{ address, write: CONTROL.lock }]);
    };
    return {
      part,
      serial: await readSerial(memory, SERIAL, 12),
      sectors,
      wordSize: 2,
      regions: [{ name: 'Options', address: OPTION_BYTES, size: 16 }],
      async writeProtected() {
        const open = await memory.readWord(WRPR);
        return sectors.filter(
          ({ offset }) => !(open & (1 << Math.min(offset / BYTES_PER_BIT, 31))),
        );
      },
      async settle() {
        await freezeWatchdogs(memory, DBGMCU_CR, STOP_WATCHDOGS);
        for (const base of CONTROLLERS.slice(0, Math.ceil(size / BANK_SIZE)))
          await controllerAt(memory, driver, base).whenIdle(LONGEST_ERASE);
      },
      erase(page) {
        const offset = page * pageKib * KIB;
        return inMode(offset, CONTROL.pageErase, async (controller, base) => {
          const [address, write] = [base + PAGE_ADDRESS, FLASH_ADDRESS + offset];
          canConfirm ||= await readsBack(memory, address);
          await memory.batch([
            { address, write },
            ...(canConfirm ? [{ address, expect: write }] : []),
            { address: base + FLASH.control, write: CONTROL.pageErase | CONTROL.start },
          ]);
          await controller.finish(write, LONGEST_ERASE);
        });
      },
      program: (offset, data) =>
        inMode(offset, CONTROL.program, (controller) =>
          controller.store(FLASH_ADDRESS + offset, data, 2, HALFWORD_TIME),
        ),
    };
  },
};
