import type { McuFacts } from './mcu-model.js';
import { type Region, registers } from './system-bus.js';

// What the models of the STM32F1 and STM32F4 have in common.

export const FLASH = 0x0800_0000;
const DBGMCU_IDCODE = 0xe004_2000;

/** An STM32, with what its DBGMCU_IDCODE reads as. */
export interface Stm32Part {
  readonly id: number;
  readonly flashKib: number;
  readonly ramKib: number;
}

export function stm32Facts({ id, flashKib, ramKib }: Stm32Part, cpuId: number): McuFacts {
  const port = { startsInJtag: true, maxHz: 24_000_000 };
  return { flashKib, ramKib, cpuId, ...port, designer: 0x020, partNumber: id & 0xfff };
}

export function idRegister({ id }: Stm32Part): Region {
  return registers(
    DBGMCU_IDCODE,
    4,
    () => id,
    () => undefined,
  );
}
