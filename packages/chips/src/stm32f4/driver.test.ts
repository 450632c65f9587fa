import { expect, test } from '@jest/globals';
import { seconds } from 'embvm-ts/core';
import { openMcu } from '../driver-kit/mcu.fixture.js';
import { STM32F4 } from './family.js';

// The layouts and option bits are those of RM0090.

const KIB = 1024;
const [OPTKEYR, OPTCR, OPTCR1, MEMRMP] = [0x4002_3c08, 0x4002_3c14, 0x4002_3c18, 0x4001_3800];
const [BFB2, DB1M, SPRMOD] = [1 << 4, 1 << 30, 2 ** 31];

/** Sets option bytes, as ST's programmer would, and stops the driver. */
async function withOptions(part, bits, secondBank = 0x0fff_0000) {
  const board = await openMcu('stm32f4', { part });
  const { mcu, clock } = board;
  await mcu.memory.batch([
    { address: OPTKEYR, write: [0x0819_2a3b, 0x4c5d_6e7f], increment: false },
    { address: OPTCR1, write: secondBank },
    { address: OPTCR, write: 0x0fff_aaee | bits },
  ]);
  await clock.sleep(seconds(1));
  await mcu.core.reset();
  await mcu.stop();
  return board;
}

test.each([
  ['STM32F429ZI', 0, 7],
  ['STM32F429ZG', DB1M, 3],
])('the second bank of an %s begins with small sectors again', async (part, bits, large) => {
  await using board = await withOptions(part, bits);
  const { mcu, model, sim } = board;
  await mcu.start();
  const bank = [16, 16, 16, 16, 64, ...Array(large).fill(128)];
  expect(mcu.sectors.map(({ length }) => length / KIB)).toEqual([...bank, ...bank]);
  expect(await mcu.reach(70 * KIB, 1)).toContainEqual({ offset: 64 * KIB, length: 64 * KIB });
  const offset = mcu.size / 2 + 16 * KIB;
  model.poke(offset, [0, 7]);
  await mcu.write(offset, [1]);
  expect([...model.peek(offset, 3)]).toEqual([1, 7, 0xff]);
  expect([model.erases, sim.diagnostics]).toEqual([[{ offset, length: 16 * KIB }], []]);
});

test("the second bank's protection is found in OPTCR1", async () => {
  await using board = await withOptions('STM32F429ZG', DB1M, 0x0ffd_0000);
  await board.mcu.start();
  expect(await board.mcu.describeChip()).toMatchObject({
    Protected: 'against writing, 0x08084000 to 0x08087fff',
  });
});

test.each([
  ['STM32F429ZI', BFB2, 'swaps its two banks'],
  ['STM32F429ZE', DB1M, 'less than 1 MiB'],
])('an %s with the options %i is refused, and runs on', async (part, bits, words) => {
  await using board = await withOptions(part, bits);
  await expect(board.mcu.start()).rejects.toThrow(words);
  expect(board.model.halted).toBe(false);
});

test('a chip whose firmware has swapped its banks is refused, since a reset swaps them back', async () => {
  await using board = await withOptions('STM32F429ZI', 0);
  const { mcu, model } = board;
  model.poke(1024 * KIB, [1, 0, 0, 0]);
  await mcu.memory.writeWord(MEMRMP, 0x100);
  expect(await mcu.memory.readWord(0x0800_0000)).toBe(1);
  await expect(mcu.start()).rejects.toThrow('swaps its two banks');
});

test.each([
  ['no sector', 0x419, 0, 0, true],
  ['a sector of the second bank', 0x419, 0, 1 << 16, false],
  ["an STM32F413's last sector", 0x463, 1 << 30, 0, false],
])('with PCROP on %s, whether it is open is found', async (_, id, first, second, isOpen) => {
  const registers = {
    [0xe000_ed00]: 0x410f_c241,
    [0xe004_2000]: id,
    [OPTCR]: SPRMOD + first + 0xaaed,
    [OPTCR1]: second,
  };
  const memory = { readWord: async (address) => registers[address] };
  expect((await STM32F4.recognise(memory, 'mcu0')) === 'open').toBe(isOpen);
});
