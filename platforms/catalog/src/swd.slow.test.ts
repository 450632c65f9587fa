import { describe, expect, test } from '@jest/globals';
import { ms, seconds } from 'embvm-ts/core';
import { openSwd, RAM, swdBoard } from './swd-board.fixture.js';
import { failure, pattern } from './usb-board.fixture.js';

const FLASH = 0x08000000;
const START_PROGRAMMING = [
  { address: 0x40022004, write: [0x45670123, 0xcdef89ab], increment: false },
  { address: 0x40022010, write: 1 },
];

describe.each(['sim', 'ft232h', 'cmsis-dap'])('SWD on %s', (platform) => {
  const open = (description) => openSwd(platform, description);

  test('bytes at any address cross the wrap of the address register', async () => {
    const { bus, memory, sim } = await open();
    expect(await bus.connect()).toBe(0x1ba01477);
    await memory.write(RAM + 4001, pattern(202));
    expect(await memory.read(RAM + 4000, 204)).toEqual(Uint8Array.of(0, ...pattern(202), 0));
    expect([await memory.readWord(RAM), sim.diagnostics]).toEqual([0, []]);
  });

  test('a batch keeps its order, and narrow values their lanes', async () => {
    const { memory } = await open();
    const [halves, word] = [new Uint32Array(2), new Uint32Array(1)];
    await memory.batch([
      { address: RAM, write: 0x44332211 },
      { address: RAM, read: halves, size: 2 },
      { address: RAM + 3, write: 0xee, size: 1 },
      { address: RAM, read: word },
    ]);
    expect([...halves, ...word]).toEqual([0x2211, 0x4433, 0xee332211]);
  });

  test('a word that is not as expected stops the batch before its next write', async () => {
    const { memory } = await open();
    const steps = (expected) => [
      { address: RAM, write: 5 },
      { address: RAM, expect: expected },
      { address: RAM + 4, write: 7 },
    ];
    await expect(memory.batch(steps(6))).rejects.toThrow('0x20000000 read back as 0x00000005');
    expect(await memory.readWord(RAM + 4)).toBe(0);
    await memory.batch(steps(5));
    expect(await memory.readWord(RAM + 4)).toBe(7);
  });

  test('the core halts, resumes and resets', async () => {
    const { core, model } = await open();
    await core.halt();
    expect([model.halted, await core.isHalted()]).toEqual([true, true]);
    await core.resume();
    expect(model.halted).toBe(false);
    await core.reset({ halt: true });
    expect([model.resets, model.halted]).toEqual([1, true]);
    await core.reset();
    expect([model.resets, model.halted]).toEqual([2, false]);
  });

  test('writes that the flash holds up with WAIT are each done once', async () => {
    const { core, memory, model, bridge, sim } = await open();
    await core.halt();
    bridge?.resetStats();
    const write = new Uint16Array(pattern(512).buffer);
    await memory.batch([...START_PROGRAMMING, { address: FLASH, write, size: 2 }]);
    expect(await memory.read(FLASH, 514)).toEqual(Uint8Array.of(...pattern(512), 0xff, 0xff));
    // No PGERR, which a second write to a halfword would set.
    expect([await memory.readWord(0x4002200c), model.busy, sim.diagnostics]).toEqual([
      32,
      false,
      [],
    ]);
    expect(bridge?.stats.roundTrips ?? 0).toBeLessThan(50);
  });

  test('a target that is held up, even while connecting, is waited for', async () => {
    const { sim, memory, model, clock } = await open();
    model.poke(0, pattern(64));
    for (let i = 0; i < 2; i++) {
      const start = clock.now();
      sim.faults.inject({ kind: 'delay', duration: ms(5) });
      expect(await memory.read(FLASH, 64)).toEqual(pattern(64));
      expect(clock.now() - start).toBeGreaterThan(5000);
    }
  });

  test('endless WAITs are a timeout, after which the bus works again', async () => {
    const { sim, bus, memory, clock } = await open(swdBoard('stm32f1', 20_000));
    await bus.connect();
    sim.faults.inject({ kind: 'delay', duration: seconds(2) });
    expect((await failure(memory.readWord(RAM))).message).toMatch('kept answering WAIT');
    await clock.sleep(seconds(2));
    expect(await memory.readWord(RAM)).toBe(0);
  });

  test('a FAULT stops the batch, names the address, and is cleared', async () => {
    const { memory } = await open();
    expect(await failure(memory.readWord(0x60000000))).toMatchObject({
      status: 'dataNack',
      message:
        'swd0: the target refused an access at 0x60000000; nothing is there, or it is protected',
    });
    const steps = [0x60000000, RAM].map((address) => ({ address, write: Array(40).fill(1) }));
    await expect(memory.batch(steps)).rejects.toThrow('refused');
    expect(await memory.read(RAM, 160)).toEqual(new Uint8Array(160));
  });

  test('a flipped bit in any word is an error, and never a wrong value', async () => {
    const { sim, bus, memory } = await open();
    await bus.connect();
    // SELECT, CSW, TAR, a stale word, and the CSW and TAR that are read back.
    for (let word = 0; word < 6; word++) {
      const read = new Uint32Array(1);
      sim.faults.inject({ kind: 'flippedBit', atByte: 4 * word + 1, bit: 3 });
      const batch = memory.batch([
        { address: RAM, write: 0 },
        { address: RAM, read },
      ]);
      expect(await failure(batch)).toMatchObject({ status: 'busFault' });
      expect([...read, await memory.readWord(RAM)]).toEqual([0, 0]);
    }
  });

  test('no target, and swapped wires, each get one line', async () => {
    const { bus } = await open({ buses: { swd0: { type: 'swd' } } });
    expect(await failure(bus.connect())).toMatchObject({
      status: 'addrNack',
      message:
        'swd0: no target answered: check its power and ground, and that SWDIO and SWCLK are not swapped',
    });
    const swapped = await open();
    swapped.sim.swd('swd0').swapped = true;
    expect((await failure(swapped.bus.connect())).message).toMatch(/^swd0: .*are not swapped.*$/);
    swapped.sim.swd('swd0').swapped = false;
    expect(await swapped.bus.connect()).toBe(0x1ba01477);
  });

  test.each([
    ['powerCut', 'addrNack'],
    ['nack', 'addrNack'],
    ['stuckBus', 'busFault'],
  ])('after %s an operation fails as %s, and the next connects again', async (kind, status) => {
    const { sim, memory, core } = await open();
    await core.readCpuId();
    const clear = sim.faults.inject(kind);
    expect(await failure(memory.writeWord(RAM, 7))).toMatchObject({ status });
    clear();
    expect(await memory.readWord(RAM)).toBe(0);
  });

  test('a read that is cut short leaves its buffer alone', async () => {
    const { memory, clock } = await open();
    const read = new Uint32Array(1024).fill(7);
    const cut = memory.batch([{ address: FLASH, read }], { timeout: ms(1) });
    expect(await failure(cut)).toMatchObject({ status: 'timeout' });
    await clock.sleep(ms(200));
    expect([new Set(read), await memory.readWord(FLASH)]).toEqual([new Set([7]), 0xffffffff]);
  });

  test('unplugging the adapter disconnects the bus', async () => {
    const { sim, bus } = await open();
    sim.faults.inject('unplug');
    expect(await failure(bus.connect())).toMatchObject({ status: 'disconnected' });
  });

  test('traffic shows the packets, with each read of an access port answered late', async () => {
    const { bus, core } = await open();
    await bus.connect();
    const records = [];
    bus.traffic$.subscribe((record) => records.push(record));
    await core.readCpuId();
    expect(records).toHaveLength(1);
    expect(records[0].packets.slice(2)).toMatchObject([
      { port: 'ap', dir: 'write', address: 4, ack: 'ok', data: 'e000ed00' },
      { port: 'ap', dir: 'read', address: 0, ack: 'ok' },
      { port: 'ap', dir: 'read', address: 4, ack: 'ok', data: '23000042' },
      { port: 'ap', dir: 'read', address: 12, ack: 'ok', data: 'e000ed00' },
      { port: 'dp', dir: 'read', address: 12, ack: 'ok', data: '411fc231' },
      { port: 'dp', dir: 'read', address: 0, ack: 'ok', data: '1ba01477' },
    ]);
  });
});

test('a target that leaves during the last word gives an error, and not a wrong value', async () => {
  const { sim, bus, clock } = await openSwd('ft232h', swdBoard('stm32f1', 10_000));
  const outcomes = new Set();
  // From before the third packet, which is RDBUFF, until after the last.
  for (let clocks = 90; clocks < 200; clocks += 2) {
    await bus.connect();
    const read = bus.readAp(0, 0xfc).catch(() => 'error');
    await clock.sleep(ms(clocks / 10));
    const plugIn = sim.faults.inject({ kind: 'unplug', device: 'mcu0' });
    outcomes.add(await read);
    plugIn();
  }
  expect(outcomes).toEqual(new Set(['error', 0x14770011]));
});

test('malformed accesses are refused before anything is sent', async () => {
  const { bus, memory, clock } = await openSwd('sim');
  const start = clock.now();
  await expect(memory.readWord(RAM + 2)).rejects.toThrow('0x20000002 is not a multiple of 4');
  await expect(memory.read(0xfffffffc, 8)).rejects.toThrow('not within 32 bits');
  await expect(memory.batch([{ address: RAM, write: 256, size: 1 }])).rejects.toThrow('8 bits');
  await expect(memory.batch([{ address: RAM }])).rejects.toThrow('one of write, read and expect');
  await expect(bus.readAp(256, 0)).rejects.toThrow('0 to 255');
  const step = { port: 'dp', address: 16, dir: 'read', data: new Uint32Array(1) };
  await expect(bus.request({ steps: [step] })).rejects.toThrow('0, 4, 8 or 12');
  expect(clock.now()).toBe(start);
});

test('a bus has one target, and a bridge without SWD says so', async () => {
  const { buses, devices } = swdBoard();
  const two = { buses, devices: { ...devices, mcu1: devices.mcu0 } };
  await expect(openSwd('sim', two)).rejects.toThrow('the other end of swd0');
  await expect(openSwd('ch341a')).rejects.toThrow('the platform ch341a has no swd bus');
});

test('an FT2232H carries SWD beside another bus', async () => {
  const { buses, devices } = swdBoard();
  const { bus } = await openSwd('ft2232h', { buses: { i2c0: { type: 'i2c' }, ...buses }, devices });
  expect(await bus.connect()).toBe(0x1ba01477);
});
