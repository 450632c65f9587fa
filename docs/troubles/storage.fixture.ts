// What goes wrong in the guides that read and write a chip's flash.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

/** Bytes that do not repeat. */
const contents = (length) =>
  Buffer.from(Array.from({ length }, (_, i) => (Math.imul(i + 1, 0x9e3779b1) * (i + 7)) >>> 24));
const PART = '--length 4k';

const assertHolds = (chip, bytes) => assert(bytes.equals(chip.peek(0, bytes.length)));

/** The guide's chip, with something in its first 4 KiB. */
async function flashChip(desk, sim = {}) {
  const chip = await desk.wire({ sim: { part: 'W25Q40', ...sim } });
  chip.poke(0, contents(4096));
  return chip;
}

async function assertDumps(desk) {
  assert.doesNotMatch(await desk.run('flash read', PART), /warning/);
  assert(readFileSync('dump.bin').equals(contents(4096)));
}

const DUMPING = {
  async 'no bridge'(desk, ids) {
    await flashChip(desk);
    desk.productId = 0x5523; // A CH341A as a serial port.
    await desk.fail('flash id');
    desk.productId = parseInt(ids.split(':')[1], 16);
    await desk.succeed('flash id');
  },
  async 'chip answers'(desk) {
    await flashChip(desk);
    await desk.whileLoose('flash0', () => desk.fail('flash id'));
    await desk.succeed('flash id');
  },
  async differ(desk) {
    const { spi } = await flashChip(desk);
    const { stream } = spi;
    let count = 0;
    // Now and then a bit goes wrong, and never the same one.
    spi.stream = (miso) => {
      const length = stream(miso);
      if (length) miso[count++ % length] ^= 1;
      return length;
    };
    await desk.fail('flash read', PART);
    assert(!existsSync('dump.bin'));
    spi.stream = stream;
    await assertDumps(desk);
  },
  async 'very byte'(desk) {
    await desk.wire();
    await desk.run('flash read', PART);
  },
  async 'write-protected'(desk, unprotect) {
    writeFileSync('dump.bin', 'other');
    const chip = await flashChip(desk, { writeProtected: true });
    await desk.fail('flash write');
    await desk.run('flash write', unprotect);
    assertHolds(chip, Buffer.from('other'));
  },
  async locked(desk, unprotect) {
    writeFileSync('dump.bin', 'other');
    const chip = await flashChip(desk, { writeProtected: true, statusLocked: true });
    await desk.fail('flash write', unprotect);
    assertHolds(chip, contents(4096));
    // The same lock bit and protection, with WP high.
    await flashChip(desk, { status: chip.status });
    await desk.run('flash write', unprotect);
  },
  async repeat(desk) {
    await flashChip(desk, { size: 128 * 1024 });
    await desk.run('flash read', PART);
  },
};

const FIRMWARE = contents(2048);
FIRMWARE.write('User 1', 700);
const PATCHED = Buffer.from(FIRMWARE);
PATCHED.write('Ingrid', 700);

/** A gadget with a chip that has these keys. Its firmware is short, and so is the patched file. */
async function gadget(desk, sim = {}, chip = 'efm32') {
  const mcu = await desk.wire(
    {},
    {
      platform: 'cmsis-dap',
      buses: { swd0: { type: 'swd' } },
      devices: { mcu0: { chip, bus: 'swd0', sim } },
    },
  );
  mcu.poke(0, FIRMWARE);
  writeFileSync('patched.bin', PATCHED);
  return mcu;
}

const PATCHING = {
  async 'no target answered'(desk) {
    await gadget(desk);
    await desk.whileLoose('mcu0', () => desk.fail('mcu id'));
    await desk.succeed('mcu id');
  },
  async 'stays low'(desk) {
    await gadget(desk);
    desk.sim.swd('swd0').swapped = true;
    await desk.fail('mcu id');
    desk.sim.swd('swd0').swapped = false;
    await desk.succeed('mcu id');
  },
  async parity(desk, slowly) {
    await gadget(desk);
    const wire = desk.sim.swd('swd0');
    const packet = wire.packet.bind(wire);
    // Long wires, which spoil a word or an acknowledgement only at speed.
    for (const spoilt of [{ parityError: true }, { ack: 0b011 }]) {
      wire.packet = (...args) => ({ ...packet(...args), ...(wire.hz > 100_000 && spoilt) });
      await desk.fail('mcu id');
      await desk.succeed('mcu id', slowly);
    }
  },
  async 'read-protected'(desk, unlock) {
    const mcu = await gadget(desk, { readProtected: true });
    assert.match(await desk.run('mcu id'), /against reading.*\n$/);
    await desk.fail('mcu read original');
    await desk.fail('mcu write patched');
    assertHolds(mcu, FIRMWARE);
    await desk.run('mcu write patched', unlock);
    assertHolds(mcu, PATCHED);
  },
  async 'write-protected'(desk) {
    const mcu = await gadget(desk, { writeProtected: true });
    await desk.fail('mcu write patched');
    assertHolds(mcu, FIRMWARE);
  },
  async 'no known family'(desk, address, length) {
    const { swd } = await gadget(desk, {}, 'stm32f1');
    const read = swd.read.bind(swd);
    // An STM32F1 with a device ID that ST has not given out.
    swd.read = () => ((word) => ((word & 0xffff) === 0x6410 ? word + 0x300 : word))(read());
    await desk.fail('mcu id');
    await desk.fail('mcu write patched');
    await desk.run('mcu read original', `${address} 0x08000000 ${length} 2k`);
    assert(readFileSync('original.bin').equals(FIRMWARE));
  },
  async 'outside the flash'(desk) {
    const mcu = await gadget(desk);
    writeFileSync('patched.bin', Buffer.alloc(mcu.size + 1, 1));
    await desk.fail('mcu write patched', '', 2);
    assertHolds(mcu, FIRMWARE);
  },
  async 'partly written'(desk) {
    for (const mishap of [
      () => desk.sim.faults.inject({ kind: 'unplug', device: 'mcu0' }),
      () => process.emit('SIGINT'),
    ]) {
      const mcu = await gadget(desk);
      writeFileSync('patched.bin', Buffer.from(PATCHED).reverse());
      // It strikes as the first page is erased.
      mcu.erases.push = () => {
        delete mcu.erases.push;
        mishap();
      };
      assert.match(await desk.fail('mcu write patched'), /partly written/);
      desk.sim.faults.clear();
      await desk.run('mcu write patched');
      assertHolds(mcu, readFileSync('patched.bin'));
    }
  },
  async 'the rehearsal board serves in place of the probe'(desk) {
    writeFileSync('rehearsal.bin', FIRMWARE);
    writeFileSync('patched.bin', PATCHED);
    for (const words of ['mcu id', 'user-data.bin', 'write patched', 'mcu verify', 'mcu reset'])
      await desk.type(desk.command(words).line.replace(/--platform \S+/, '--board rehearsal.json'));
    assert(readFileSync('rehearsal.bin').subarray(0, PATCHED.length).equals(PATCHED));
  },
};

export const STORAGE_TROUBLES = { 'dumping-flash': DUMPING, 'patching-firmware': PATCHING };
