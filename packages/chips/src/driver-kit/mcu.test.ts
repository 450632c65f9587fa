import { describe, expect, test } from '@jest/globals';
import { ms, toHex } from 'embvm-ts/core';
import { firmware, openMcu } from './mcu.fixture.js';

const KIB = 1024;
const reasonOf = (work) => work.catch(({ reason }) => reason);

describe.each([
  ['efm32', 512],
  ['stm32f1', KIB],
  ['stm32f4', 16 * KIB],
  ['nrf52', 4 * KIB],
])('%s', (chip, page) => {
  test.each([1_000_000, 8_000_000])(
    'at %i Hz, a write across a boundary erases the page that differs and keeps its neighbours',
    async (hz) => {
      await using board = await openMcu(chip, {}, { hz });
      const { mcu, model } = board;
      model.poke(page - 100, firmware(300));
      const expected = model.peek(0, 3 * page);
      expected.set([1, 2, 3], page + 1);
      await mcu.write(page - 5, expected.slice(page - 5, page + 4));
      expect(toHex(model.peek(0, 3 * page))).toBe(toHex(expected));
      expect([model.erases, board.sim.diagnostics]).toEqual([[{ offset: page, length: page }], []]);
    },
  );

  test('the core runs on after a read, and after a write only once it is reset', async () => {
    await using board = await openMcu(chip);
    const { mcu, model } = board;
    await mcu.read(0, 4);
    expect(model.halted).toBe(true);
    await mcu.stop();
    expect([model.halted, model.resets]).toEqual([false, 0]);
    await mcu.start();
    await mcu.write(0, [1]);
    await mcu.restart();
    await mcu.stop();
    expect(model.halted).toBe(true);
    await mcu.start();
    await mcu.reset();
    expect(model.halted).toBe(false);
  });

  test('a read-protected chip is reported, and neither halted nor erased', async () => {
    await using board = await openMcu(chip, { readProtected: true });
    const { mcu, model } = board;
    expect(await mcu.describeChip()).toMatchObject({ Protected: 'against reading' });
    for (const work of [mcu.read(0, 4), mcu.write(0, [1]), mcu.erase(0, 4), mcu.reset()])
      expect(await reasonOf(work)).toBe('protected');
    expect([model.readProtected, model.halted, model.erases]).toEqual([true, false, []]);
  });

  test('unlocking leaves an open chip alone', async () => {
    await using board = await openMcu(chip);
    await board.mcu.eraseToUnlock();
    expect(board.model.erases).toEqual([]);
  });

  test('it recognises its own family and no other', async () => {
    await using own = await openMcu(chip);
    const answers = {};
    for (const other of ['efm32', 'stm32f1', 'stm32f4', 'nrf52'])
      for (const readProtected of [false, true]) {
        await using board = await openMcu(other, { readProtected });
        const access = await own.mcu.family.recognise(board.mcu.memory, 'mcu0');
        if (access !== 'other') (answers[other] ??= []).push(access === 'open');
      }
    expect(answers).toEqual({ [chip]: [true, false] });
  });
});

test.each(['efm32', 'nrf52'])(
  'unlocking an %s erases it, and it can then be written',
  async (chip) => {
    await using board = await openMcu(chip, { readProtected: true });
    const { mcu, model } = board;
    model.poke(0, [1, 2, 3, 4]);
    await mcu.eraseToUnlock();
    await mcu.write(1, [9]);
    expect([toHex(model.peek(0, 4)), board.sim.diagnostics]).toEqual(['ff09ffff', []]);
  },
);

test.each(['stm32f1', 'stm32f4'])(
  'an %s is not unlocked, since that writes option bytes',
  async (chip) => {
    await using board = await openMcu(chip, { readProtected: true });
    await expect(board.mcu.eraseToUnlock()).rejects.toThrow('option bytes');
    expect([board.model.readProtected, board.model.erases]).toEqual([true, []]);
  },
);

test.each(['efm32', 'stm32f1', 'stm32f4'])(
  'a write-protected %s refuses before it is reset',
  async (chip) => {
    await using board = await openMcu(chip, { writeProtected: true });
    await expect(board.mcu.write(0, [1])).rejects.toThrow(/write-protected from 0x0[08]000000 to/);
    expect(board.model.resets).toBe(0);
  },
);

// The layouts are those of the reference manuals.
test.each([
  ['efm32', 'EFM32GG990F1024', 1024 * KIB, 4 * KIB],
  ['efm32', 'EFM32LG990F256', 256 * KIB, 2 * KIB],
  ['efm32', 'EFM32TG840F32', 32 * KIB, 512],
  ['stm32f1', 'STM32F103RE', 512 * KIB, 2 * KIB],
  ['stm32f1', 'STM32F103ZG', 1024 * KIB, 2 * KIB],
  ['nrf52', 'nRF52840', 1024 * KIB, 4 * KIB],
])('%s: the last page of an %s is erased', async (chip, part, size, length) => {
  await using board = await openMcu(chip, { part });
  board.model.poke(size - 1, [0]);
  await board.mcu.erase(size - length, length);
  expect([board.mcu.size, board.model.erases]).toEqual([size, [{ offset: size - length, length }]]);
});

test('a chip that lost its power between two writes is halted and reset again', async () => {
  await using board = await openMcu('stm32f1');
  const { mcu, model, sim } = board;
  await mcu.write(0, [1]);
  sim.faults.inject({ kind: 'powerCut', device: 'mcu0', duration: ms(1) });
  await board.clock.sleep(ms(50));
  await expect(mcu.write(0, [2])).rejects.toThrow('no target answered');
  await mcu.write(0, [2]);
  expect([model.peek(0, 1)[0], sim.diagnostics]).toEqual([2, []]);
});
