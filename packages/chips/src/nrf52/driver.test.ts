import { expect, test } from '@jest/globals';
import { openMcu } from '../driver-kit/mcu.fixture.js';

const PAGE = 4096;

test('pages that the firmware has hidden are refused, and not read as zeros', async () => {
  await using board = await openMcu('nrf52', { part: 'nRF52840' });
  const { mcu, model } = board;
  // ACL[1]: the third page can be neither read nor written.
  await mcu.memory.batch([{ address: 0x4001_e810, write: [2 * PAGE, PAGE, 6] }]);
  expect(await mcu.memory.readWord(2 * PAGE)).toBe(0);
  for (const work of [mcu.read(2 * PAGE - 1, 2), mcu.write(2 * PAGE, [1])])
    await expect(work).rejects.toThrow('keeps 0x00002000 to 0x00002fff from being read');
  expect([...(await mcu.read(3 * PAGE, 1)), model.resets]).toEqual([0xff, 0]);
});

test("a page's reach has every page that a stuck line can make of its address", async () => {
  await using board = await openMcu('nrf52');
  const parity = (bits) => bits.filter(Boolean).length % 2;
  for (let page = 0; page < 128; page++) {
    const bits = Array.from({ length: 7 }, (_, i) => (page >> i) & 1);
    const sent = [...bits, parity(bits)];
    const expected = new Set([page]);
    for (let from = 0; from < 8; from++)
      for (let to = from + 1; to <= 8; to++) {
        const seen = [...sent].fill(0, from, to);
        if (parity(seen) === 0) expected.add(seen.slice(0, 7).reduceRight((n, bit) => 2 * n + bit));
      }
    const reach = await board.mcu.reach(page * PAGE, 1);
    expect(new Set(reach.map(({ offset }) => offset / PAGE))).toEqual(expected);
  }
});
