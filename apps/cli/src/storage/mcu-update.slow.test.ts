import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import { ms, us } from 'embvm-ts/core';
import {
  findPacket,
  tapSwdio,
} from '../../../../packages/chips/src/driver-kit/mcu-glitch.fixture.js';
import { firmware, openMcu } from '../../../../packages/chips/src/driver-kit/mcu.fixture.js';
import { scratchFolder } from '../cli.fixture.js';
import { targetOf } from './open-chip.js';
import { update } from './update.js';

const scratch = scratchFolder();
const home = process.cwd();

beforeEach(() => {
  for (const stream of [process.stdout, process.stderr])
    jest.spyOn(stream, 'write').mockImplementation(() => true);
});

afterEach(() => {
  jest.restoreAllMocks();
  process.chdir(home);
});

async function bench(chip) {
  process.chdir(mkdtempSync(join(scratch, 'run-')));
  const board = await openMcu(chip, {}, { hz: 1_000_000 });
  const target = targetOf(board, board.mcu, new AbortController().signal);
  return Object.assign(board, { write: (image) => update(target, image, true) });
}

/** Patches two pages, with `fault` at that time. Says how long the first try took, and if it failed. */
async function patch(chip, fault, at) {
  await using board = await bench(chip);
  const { mcu, model, sim, clock } = board;
  const page = mcu.geometry.eraseSize;
  model.poke(page - 400, firmware(800));
  const image = [{ offset: page - 3, data: Buffer.from('Ingrid') }];
  const expected = Buffer.from(model.peek(0, 3 * page));
  expected.write('Ingrid', page - 3);

  const start = clock.now();
  if (fault) clock.after(us(at), () => sim.faults.inject(fault));
  const failed = await board.write(image).then(
    () => false,
    () => true,
  );
  const took = clock.now() - start;
  if (failed) {
    await mcu.stop();
    sim.faults.clear();
    await clock.sleep(ms(10));
    await mcu.start();
    await board.write(image);
  }
  expect(expected.equals(model.peek(0, 3 * page))).toBe(true);
  return { took, failed };
}

test.each([
  ['efm32', 16],
  ['stm32f1', 12],
  ['nrf52', 8],
  ['stm32f4', 6],
])(
  'a write to an %s that is cut off is finished by running it again',
  async (chip, cuts) => {
    const { took, failed } = await patch(chip);
    expect(failed).toBe(false);
    const faults = [
      { kind: 'powerCut', device: 'mcu0' },
      // The chip keeps its power, and so goes on with its erase.
      { kind: 'stuckBus', bus: 'swd0' },
    ];
    const tries = [];
    for (let i = 0; i < cuts; i++)
      tries.push(await patch(chip, faults[i % 2], (took * (i + 0.5)) / cuts));
    // A write may outlive a cut, provided that it leaves the right bytes.
    expect(tries.filter((it) => it.failed).length).toBeGreaterThanOrEqual(cuts - 2);
  },
  300_000,
);

test('two changes in one large sector cost one erase, and keep the rest of it', async () => {
  await using board = await bench('stm32f4');
  const { model } = board;
  model.poke(0x1_8000, [7]);
  const offsets = [0x1_0000, 0x1_ffff];
  const outcome = await board.write(offsets.map((offset) => ({ offset, data: Uint8Array.of(1) })));
  expect(outcome).toEqual({ sectors: 1, changed: 1 });
  expect(model.erases).toEqual([{ offset: 0x1_0000, length: 0x1_0000 }]);
  expect([...offsets, 0x1_8000].map((offset) => model.peek(offset, 1)[0])).toEqual([1, 1, 7]);
}, 60_000);

test('a page of an nRF52 that is erased in place of another is put back by running it again', async () => {
  const image = [{ offset: 0x3000, data: Uint8Array.of(1) }];
  const run = async (glitch) => {
    await using board = await bench('nrf52');
    const { model, sim } = board;
    for (const offset of [0, 0x3000]) model.poke(offset, [2, 3]);
    const levels = tapSwdio(sim, glitch);
    if (!glitch) return await board.write(image).then(() => levels);
    await expect(board.write(image)).rejects.toThrow(/was not erased.*run the same command again/);
    expect(model.erases).toEqual([{ offset: 0, length: 0x1000 }]);
    await board.write(image);
    expect([...model.peek(0, 2), ...model.peek(0x3000, 2)]).toEqual([2, 3, 1, 3]);
  };
  const { word } = findPacket(await run(), 'write', 0x3000, -1);
  await run({ from: word + 12, to: word + 14 });
}, 60_000);
