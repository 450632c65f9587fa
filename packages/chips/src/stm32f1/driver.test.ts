import { expect, test } from '@jest/globals';
import { toHex } from 'embvm-ts/core';
import { firmware, openMcu } from '../driver-kit/mcu.fixture.js';

const BANK = 512 * 1024;

test('a write across the two banks of an STM32F103ZF goes through the controller of each', async () => {
  await using board = await openMcu('stm32f1', { part: 'STM32F103ZF' });
  const { mcu, model, sim } = board;
  model.poke(BANK - 8, firmware(16));
  const expected = model.peek(BANK - 8, 16);
  expected.set([1, 2, 3, 4], 6);
  await mcu.write(BANK - 2, [1, 2, 3, 4]);
  expect([mcu.size, toHex(model.peek(BANK - 8, 16))]).toEqual([768 * 1024, toHex(expected)]);
  expect([model.erases.map(({ offset }) => offset), sim.diagnostics]).toEqual([
    [BANK - 2048, BANK],
    [],
  ]);
  // Both are locked again.
  for (const control of [0x4002_2010, 0x4002_2050])
    expect(await mcu.memory.readWord(control)).toBe(0x80);
});

test('a chip whose page address cannot be read back is erased all the same', async () => {
  const prepare = (model) => {
    const regions = model.regions.bind(model);
    model.regions = () =>
      regions().map((region) => ({
        ...region,
        read: (at, size) => (region.start + at === 0x4002_2014 ? 0 : region.read(at, size)),
      }));
  };
  await using board = await openMcu('stm32f1', {}, { prepare });
  board.model.poke(2048, [0]);
  await board.mcu.erase(2048, 1024);
  expect(await board.mcu.memory.readWord(0x4002_2014)).toBe(0);
  expect(board.model.erases).toEqual([{ offset: 2048, length: 1024 }]);
});
