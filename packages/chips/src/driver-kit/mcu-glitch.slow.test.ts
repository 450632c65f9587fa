import { Buffer } from 'node:buffer';
import { expect, test } from '@jest/globals';
import { findPacket, tapSwdio } from './mcu-glitch.fixture.js';
import { openMcu } from './mcu.fixture.js';

// SWDIO is held low for a few clocks, so that an even number of bits are lost and parity holds.

const PARITY = 32;
const STM32 = 0x0800_0000;
const PAGE_SIZES = { efm32: 0x200, stm32f1: 0x400, stm32f4: 0x4000, nrf52: 0x1000 };
const NEIGHBOUR = 0x1234_5678;
const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);

/** Clears the bits from `first` to `last` of a word. */
const bits = (request, word, first, last, nth) => (levels) => {
  const at = findPacket(levels, request, word, nth).word;
  return { from: at + first, to: at + last + 1 };
};
/** Clears the clocks from `first` to `last` of a packet. */
const clocks = (request, word, first, last, nth) => (levels) => {
  const at = findPacket(levels, request, word, nth).request;
  return { from: at + first, to: at + last + 1 };
};
const swallowed = (request, word, nth) => clocks(request, word, 0, 45, nth);
/** Without A3 and the parity bit, a write to memory is a write to the address register. */
const takenAsAddress = (word) => clocks('write', word, 4, 5);

/** Runs `job` on page 3, to see where `aim` points; and then again with the glitch. */
async function glitched(chip, aim, job, { part, ...options } = {}) {
  const size = PAGE_SIZES[chip];
  const run = async (glitch) => {
    await using board = await openMcu(chip, part ? { part } : {}, options);
    const { mcu, model, sim } = board;
    const numbers = [...Array(chip === 'nrf52' ? 16 : 4).keys()];
    for (const page of [0, 1, 2]) model.poke(page * size + 0x20, words(NEIGHBOUR));
    model.poke(3 * size + 4, words(NEIGHBOUR + 3));
    const pages = () => numbers.map((page) => Buffer.from(model.peek(page * size, size)));
    const [before, reach] = [pages(), await mcu.reach(3 * size, 1)];
    const levels = tapSwdio(sim, glitch);
    const value = await job(mcu, 3 * size).catch((error) => error);
    await board.clock.sleep(1e6);
    const after = pages();
    const changed = numbers.filter((page) => !before[page].equals(after[page]));
    return { levels, value, changed, page: after[3], reach: reach.map((it) => it.offset / size) };
  };
  const clean = await run();
  expect(clean.value).not.toBeInstanceOf(Error);
  return { ...(await run(aim(clean.levels))), clean };
}

const patch = (values, verify) => (mcu, page) => mcu.write(page + 8, words(...values), { verify });

/** The last LADDRIM before an EFM32's ERASEPAGE. */
const loadOfErase = (levels) =>
  bits('write', 1, 0, PARITY, -1)(levels.slice(0, findPacket(levels, 'write', 2).request));

const FTDI = { platform: 'ft232h', emulated: true };
const PROBE = { platform: 'cmsis-dap', emulated: true };
const TINY_GECKO = { part: 'EFM32TG840F32' };

test.each(
  [
    ['efm32', "the erase's address", bits('write', 0x600, 9, 10)],
    ['efm32', "the erase's address, behind a probe", bits('write', 0x600, 9, 10), PROBE],
    ['efm32', "the erase's address, with its request", swallowed('write', 0x600), FTDI],
    ['efm32', 'where that address goes', bits('address', 0x400c_0010, 4, 18)],
    ['efm32', 'the command that loads it', loadOfErase],
    ['efm32', "a word's address", bits('write', 0x608, 9, 10)],
    ['efm32', "a run's address", bits('write', 0x604, 9, 10), TINY_GECKO],
    ['stm32f1', "the erase's address", bits('write', STM32 + 0xc00, 10, 11, -1)],
    ['stm32f1', 'the address to program', bits('address', STM32 + 0xc04, 10, 11)],
    ['stm32f1', 'the same, behind a probe', bits('address', STM32 + 0xc04, 10, 11), PROBE],
    ['stm32f4', "the sector's number", bits('write', { low: 0x21a }, 3, 4, -1)],
    ['stm32f4', 'the address to program', bits('address', STM32 + 0xc004, 14, 15)],
    ['nrf52', 'the address to program', bits('address', 0x3004, 12, 13)],
    ['nrf52', 'the address that ends programming', bits('address', 0x4001_e504, 16, 30, -1)],
  ].map(([chip, what, aim, options = {}]) => ({ chip, what, aim, options })),
)(
  '$chip: a glitch in $what harms no other page, and is not taken for success',
  async ({ chip, aim, options }) => {
    const { value, changed, page, clean } = await glitched(chip, aim, patch([5, 6]), options);
    expect(changed.filter((number) => number !== 3)).toEqual([]);
    expect(value instanceof Error || page.equals(clean.page)).toBe(true);
  },
);

test('a word of firmware that the chip takes for an address leads no other word there', async () => {
  const pointer = STM32 + 0x100;
  const { value, changed } = await glitched(
    'stm32f4',
    takenAsAddress(pointer),
    patch([pointer, 5]),
    { hz: 1e6 },
  );
  expect([value.reason, changed]).toEqual(['corrupt', [3]]);
});

test("an nRF52's erase that goes astray is noticed, and is within the write's reach", async () => {
  const aim = bits('write', 0x3000, 12, 13, -1);
  const { value, changed, reach } = await glitched('nrf52', aim, patch([5], false));
  expect(value.message).toMatch(/0x00003000 was not erased.* 0x00000000 to 0x00000fff/);
  expect([changed, new Set(reach)]).toEqual([[0], new Set([0, 3])]);
});

test.each([
  ['read', bits('read', NEIGHBOUR + 3, 0, 1)],
  ['put back', bits('write', NEIGHBOUR + 3, 0, 1)],
])('a neighbour that is %s wrong is noticed, even with verify off', async (_, aim) => {
  const { value } = await glitched('efm32', aim, patch([5], false));
  expect(value.reason).toBe('corrupt');
});

test('a page that is misread as holding the data already is not reported as written', async () => {
  const page = new Uint8Array(PAGE_SIZES.efm32).fill(0xff);
  page.set(words(NEIGHBOUR), 4);
  const aim = bits('read', NEIGHBOUR + 3, 0, 1);
  const { value } = await glitched('efm32', aim, (mcu, at) => mcu.write(at, page));
  expect(value.reason).toBe('corrupt');
});

test.each([
  ['its address', bits('address', 0x600, 9, 10)],
  ['its size', bits('control', 0xa300_0012, 1, 4)],
  ['a request', clocks('read', ~0, 3, 4, 1)],
])('a read fails if the glitch is in %s', async (_, aim) => {
  const { value } = await glitched('efm32', aim, (mcu, page) => mcu.read(page, 32));
  expect(value).toMatchObject({ status: 'busFault' });
});

test('a chip whose ID is misread is not given the pages of another', async () => {
  // A Wonder Gecko, 75, with pages of 2 KiB, would pass for a Giant Gecko, 72.
  const aim = bits('buffer', 0x144b_03de, 16, 17, -1);
  const { value } = await glitched('efm32', aim, (mcu) => mcu.restart(), {
    part: 'EFM32WG990F256',
  });
  expect(String(value)).toMatch('read differently');
});
