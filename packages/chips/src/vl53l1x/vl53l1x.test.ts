import { describe, expect, test } from '@jest/globals';
import { openBoard } from 'embvm-ts';
import { fromHex, ms, seconds, toHex } from 'embvm-ts/core';
import fc from 'fast-check';
import { firstValueFrom, lastValueFrom, map, retry, take, toArray } from 'rxjs';
import { DEFAULT_CONFIGURATION } from './registers.js';
import { Vl53l1x } from './driver.js';

function openSensors(sensors) {
  const devices = Object.entries(sensors).map(([name, keys]) => [
    name,
    { chip: 'vl53l1x', bus: 'i2c0', ...keys },
  ]);
  return openBoard({
    buses: { i2c0: { type: 'i2c', hz: 400_000 } },
    devices: Object.fromEntries(devices),
  });
}

async function open(keys = {}) {
  const board = await openSensors({ tof: { sim: { distanceMm: 420 }, ...keys } });
  const [i2c, sensor, { clock }] = [board.get('i2c0'), board.get('tof'), board];
  const traffic = [];
  i2c.traffic$.subscribe(({ segments }) =>
    traffic.push(segments.map(({ data }) => data).join(' ')),
  );
  const peek = async (register, length) =>
    toHex(await i2c.device(0x29).writeRead([0, register], length));
  /** The milliseconds between readings, to the nearest ten. */
  const gaps = async (count) => {
    const times = await lastValueFrom(
      sensor.readings$.pipe(
        take(count + 1),
        map(() => clock.now()),
        toArray(),
      ),
    );
    return times.slice(1).map((time, i) => 10 * Math.round((time - times[i]) / 10_000));
  };
  return { board, clock, i2c, sensor, model: board.sim.model('tof'), traffic, peek, gaps };
}

const AT_420 = { distanceMm: 420, status: 'ok' };

test("the default block has the length and sum of ST's", () => {
  const block = fromHex(DEFAULT_CONFIGURATION);
  expect([block.length, block.reduce((sum, byte) => sum + byte, 0)]).toEqual([91, 2643]);
});

test('a read sleeps through the timing budget, and follows the target', async () => {
  const { board, clock, sensor, model, traffic } = await open();
  const before = clock.now();
  expect(await sensor.read()).toEqual(AT_420);
  expect(Math.floor((clock.now() - before) / 1000)).toBe(100);
  expect(traffic).toHaveLength(4);
  model.distanceMm = 3999;
  expect(await Promise.all([sensor.read(), sensor.read()])).toEqual(
    Array(2).fill({ distanceMm: 3999, status: 'ok' }),
  );
  expect([model.ranging, board.sim.diagnostics]).toEqual([false, []]);
});

test('embvm fault 9: index and value go in one write, high byte first', async () => {
  const { sensor, traffic } = await open();
  await sensor.read();
  expect([traffic[0], traffic[2].slice(0, 7), traffic[3]]).toEqual(['008710', '0089 09', '008601']);
});

test.each([
  ['short', 15, '14', '001d070027', '07050606'],
  ['short', 500, '14', '05910705c1', '07050606'],
  ['long', 33, '0a', '00600f006e', '0f0d0e0e'],
])(
  "embvm fault 9: %s mode at %i ms reads back, and has ST's values",
  async (mode, budgetMs, ...registers) => {
    const { board, clock, sensor, peek } = await open();
    await sensor.setMode(mode);
    await sensor.setTimingBudget(ms(budgetMs));
    expect([sensor.mode, sensor.timingBudget]).toEqual([mode, ms(budgetMs)]);
    expect([await peek(0x4b, 1), await peek(0x5e, 5), await peek(0x78, 4)]).toEqual(registers);
    const before = clock.now();
    await sensor.read();
    expect(Math.floor((clock.now() - before) / 1000)).toBe(budgetMs);
    expect(board.sim.diagnostics).toEqual([]);
  },
);

test('settings that do not go together change nothing', async () => {
  const { sensor, traffic } = await open({ mode: 'short', timingBudgetMs: 15 });
  await expect(sensor.setMode('long')).rejects.toThrow(
    'long mode has no timing budget of 15 ms; use one of 20, 33',
  );
  await expect(sensor.setMode('medium')).rejects.toThrow("must be 'short' or 'long'");
  await expect(sensor.configure({ period: ms(5) })).rejects.toThrow(
    'from the timing budget (15 ms)',
  );
  expect([sensor.mode, traffic]).toEqual(['short', []]);
});

test('a board may start with its target beyond any reach', async () => {
  const { sensor } = await open({ sim: { distanceMm: 9000 } });
  expect((await sensor.read()).status).toBe('signalError');
});

test('a target out of reach is not ok', async () => {
  const { sensor } = await open({ mode: 'short', sim: { distanceMm: 2000 } });
  expect(sensor.maxRangeMm()).toBeLessThan(2000);
  expect((await sensor.read()).status).toBe('signalError');
  await sensor.setMode('long');
  expect(await sensor.read()).toEqual({ distanceMm: 2000, status: 'ok' });
});

test.each([
  [6, 'sigmaError'],
  [5, 'outOfBoundsError'],
  [3, 'hardwareError'],
  [7, 'wrappedTarget'],
  [0x29, 'ok'],
  [31, 'unknown'],
])('raw status %i is %s', async (raw, status) => {
  const { sensor, model } = await open();
  model.forcedStatus = raw;
  expect((await sensor.read()).status).toBe(status);
});

describe('readings$', () => {
  test('ranges at the period while anyone listens', async () => {
    const { clock, sensor, model, gaps } = await open({ periodMs: 200 });
    expect(await Promise.all([gaps(2), gaps(3)])).toEqual([
      [200, 200],
      [200, 200, 200],
    ]);
    await clock.sleep(ms(5));
    expect(model.ranging).toBe(false);
    await sensor.configure({ timingBudget: ms(50), period: undefined });
    expect(await gaps(2)).toEqual([50, 50]);
  });

  test('goes on through a read and a change of settings, and completes at stop', async () => {
    const { board, clock, sensor, model } = await open({ sim: { distanceMm: 2000 } });
    const statuses = lastValueFrom(
      sensor.readings$.pipe(
        map(({ status }) => status),
        toArray(),
      ),
    );
    await sensor.read();
    await sensor.setMode('short');
    await clock.sleep(ms(250));
    await board.close();
    expect((await statuses).join()).toMatch(/^(ok,)+signalError,signalError$/);
    expect(model.ranging).toBe(false);
  });

  test('ends with a failure, and ranges continuously again on retry', async () => {
    const { board, clock, sensor } = await open({ periodMs: 1000 });
    board.sim.faults.inject('nack');
    await expect(firstValueFrom(sensor.readings$)).rejects.toMatchObject({ status: 'addrNack' });
    await sensor.read();
    board.sim.faults.inject('nack');
    const before = clock.now();
    expect(await lastValueFrom(sensor.readings$.pipe(retry(1), take(3)))).toEqual(AT_420);
    expect(clock.now() - before).toBeGreaterThan(seconds(2));
  });
});

describe('a read that fails', () => {
  test.each([0, 1, 2, 3])(
    'embvm fault 9: at transaction %i tells its caller, and the next is fresh',
    async (skip) => {
      const { board, sensor, model } = await open();
      board.sim.faults.inject({ kind: 'nack', skip });
      await expect(sensor.read()).rejects.toMatchObject({ status: 'addrNack', address: 0x29 });
      model.distanceMm = 77;
      expect(await sensor.read()).toEqual({ distanceMm: 77, status: 'ok' });
    },
  );

  test('embvm fault 9: because no result comes does not poll for ever', async () => {
    const { clock, i2c, sensor } = await open();
    clock.after(ms(50), () => void i2c.device(0x29).write([0x00, 0x87, 0x00]));
    await expect(sensor.read()).rejects.toThrow('tof: no measurement came within 200 ms');
  });

  test.each([{}, { address: 0x30 }, { address: 0x30, xshut: 1 }])(
    'after a power cut gives no false distance, and the next has its settings back (%j)',
    async (keys) => {
      const { board, sensor, model } = await open({ mode: 'short', ...keys });
      board.clock.after(ms(50), () => board.sim.faults.inject('powerCut'));
      await expect(sensor.read()).rejects.toThrow(/lost its settings|no device answered/);
      expect(await sensor.read()).toEqual(AT_420);
      model.distanceMm = 2000;
      expect((await sensor.read()).status).toBe('signalError');
    },
  );

  test('because the chip let go in the middle of the result gives no distance', async () => {
    const { sensor, model } = await open();
    const { start, read } = model.i2c;
    let count;
    model.i2c.start = (...call) => ((count = 0), start(...call));
    model.i2c.read = () => (count++ < 14 ? read() : 0xff);
    await expect(sensor.read()).rejects.toThrow('the result was cut short');
  });

  test('by its signal ends at once, even in the queue, and leaves no stale result', async () => {
    const { clock, sensor, model } = await open();
    const [first, second] = [new AbortController(), new AbortController()];
    const reads = [sensor.read(first), sensor.read(second)];
    await clock.sleep(ms(10));
    const before = clock.now();
    second.abort(new Error('second'));
    await expect(reads[1]).rejects.toThrow('second');
    first.abort(new Error('first'));
    await expect(reads[0]).rejects.toThrow('first');
    expect(clock.now()).toBe(before);
    await clock.sleep(ms(200));
    model.distanceMm = 9;
    expect((await sensor.read()).distanceMm).toBe(9);
  });

  test('because the sensor stops says so', async () => {
    const { sensor } = await open();
    await Promise.all([expect(sensor.read()).rejects.toThrow('was stopped'), sensor.stop()]);
    await expect(sensor.read()).rejects.toThrow('is not started');
  });
});

test('a missing chip, or another kind, fails the start', async () => {
  const board = await openSensors({ oled: { chip: 'ssd1306', driver: false } });
  const at = (address) =>
    new Vl53l1x({ device: board.get('i2c0').device(address), clock: board.clock });
  await expect(at(0x29).start()).rejects.toMatchObject({ status: 'addrNack', address: 0x29 });
  await expect(at(0x3c).start()).rejects.toThrow('the chip at 0x3c is not a VL53L1X');
});

describe('several sensors on one bus', () => {
  const SENSORS = {
    a: { address: 0x30, sim: { distanceMm: 100 } },
    b: { address: 0x31, xshut: 1, sim: { distanceMm: 200 } },
    c: { xshut: 2, sim: { distanceMm: 300 } },
  };
  const distances = (board) =>
    Promise.all([...'abc'].map(async (name) => (await board.get(name).read()).distanceMm));

  test.each(['abc', 'acb', 'bac', 'bca', 'cab', 'cba'])(
    'boot when written in the order %s, and restart',
    async (order) => {
      const board = await openSensors(
        Object.fromEntries([...order].map((name) => [name, SENSORS[name]])),
      );
      expect(await board.get('i2c0').scan()).toEqual([0x29, 0x30, 0x31]);
      for (const name of order) await board.get(name).restart();
      expect(await distances(board)).toEqual([100, 200, 300]);
      expect(board.sim.diagnostics).toEqual([]);
    },
  );

  test.each(['a', 'b'])(
    '%s, once unplugged, does not take over the sensor at 0x29',
    async (device) => {
      const board = await openSensors(SENSORS);
      board.sim.faults.inject({ kind: 'unplug', device });
      await expect(board.get(device).read()).rejects.toThrow('no device answered');
      await expect(board.get(device).read()).rejects.toThrow(
        /another (sensor is|chip answers) at 0x29/,
      );
      expect((await board.get('c').read()).distanceMm).toBe(300);
      await board.close();
    },
  );

  describe.each([
    ['0x29', SENSORS],
    ['0x32', { ...SENSORS, c: { ...SENSORS.c, address: 0x32 } }],
  ])('with c at %s', (_, sensors) => {
    const TRUTH = { a: 100, b: 200, c: 300 };
    async function readTrueOrFail(board, name) {
      const reading = await board
        .get(name)
        .read()
        .catch(() => undefined);
      if (reading) expect(reading).toEqual({ distanceMm: TRUTH[name], status: 'ok' });
      return reading !== undefined;
    }

    test.each([...'abc'])('%s comes back by itself after a shared power dip', async (name) => {
      const board = await openSensors(sensors);
      board.sim.faults.inject('powerCut');
      await board.clock.sleep(ms(50));
      await readTrueOrFail(board, name);
      expect(await readTrueOrFail(board, name)).toBe(true);
    });

    test('dips of any of them, at any time, give no false distance and do not last', async () => {
      const dip = fc.tuple(
        fc.integer({ min: 0, max: 400_000 }),
        fc.subarray([...'abc']),
        fc.integer({ min: 0, max: 150_000 }),
      );
      const property = fc.asyncProperty(fc.array(dip, { maxLength: 4 }), async (dips) => {
        const board = await openSensors(sensors);
        for (const [at, devices, duration] of dips)
          for (const device of devices)
            board.clock.after(at, () =>
              board.sim.faults.inject({ kind: 'powerCut', device, duration }),
            );
        await Promise.all(
          [...'abc'].map(async (name) => {
            for (let i = 0; i < 16; i++)
              if (!(await readTrueOrFail(board, name))) await board.clock.sleep(ms(50));
          }),
        );
        expect(await distances(board)).toEqual([100, 200, 300]);
      });
      await fc.assert(property, { seed: 29, numRuns: 10 });
    });
  });

  /** Calls back at the first transfer after each rise of b's XSHUT. */
  function atEachWaking(board, callback) {
    const xshut = board.sim.pin(1);
    let wasLow = false;
    board.get('i2c0').traffic$.subscribe(() => {
      if (wasLow && xshut.level) callback();
      wasLow = !xshut.level;
    });
  }

  /** The different distances that b gives in four tries. */
  async function distancesAfterDip(board) {
    board.sim.faults.inject('powerCut');
    await board.clock.sleep(ms(50));
    const readings = [];
    for (let i = 0; i < 4; i++) readings.push(await board.get('b').read().catch(String));
    return new Set(readings.flatMap(({ distanceMm }) => distanceMm ?? []));
  }

  test.each([1, 2, 3])(
    'one without XSHUT that resets %i times, just as another is woken, gives no false distance',
    async (resets) => {
      const board = await openSensors({ a: SENSORS.a, b: SENSORS.b });
      atEachWaking(board, () => {
        if (resets-- > 0) board.sim.faults.inject({ kind: 'powerCut', device: 'a', duration: 0 });
      });
      expect(await distancesAfterDip(board)).toEqual(new Set([200]));
      expect(resets).toBeLessThanOrEqual(0);
    },
  );

  test.each([1, 2, 3])(
    'one without XSHUT that is plugged in at waking %i of another gives no false distance',
    async (wakings) => {
      const board = await openSensors({ a: SENSORS.a, b: SENSORS.b });
      const plugIn = board.sim.faults.inject({ kind: 'unplug', device: 'a' });
      atEachWaking(board, () => --wakings === 0 && plugIn());
      expect(await distancesAfterDip(board)).toEqual(new Set([200]));
      expect(wakings).toBeLessThanOrEqual(0);
    },
  );

  test('a dip that also resets the expander on XSHUT gives errors, and then true distances', async () => {
    const board = await openSensors({
      x: { chip: 'pca9555' },
      a: SENSORS.a,
      b: { ...SENSORS.b, xshut: 'x.0' },
    });
    board.sim.faults.inject('powerCut');
    await expect(board.get('a').read()).rejects.toThrow('no device answered');
    await expect(board.get('a').read()).rejects.toThrow("a: b's XSHUT does not go low");
    await board.clock.sleep(seconds(2));
    expect((await board.get('a').read()).distanceMm).toBe(100);
    expect((await board.get('b').read()).distanceMm).toBe(200);
  });

  test.each([
    [{ a: { address: 0x30 }, b: { address: 0x31 } }, 'devices.a.xshut: is missing here and in b'],
    [{ a: {}, b: SENSORS.b }, 'devices.a.address: 0x29 is where b wakes up'],
    [{ a: SENSORS.b, b: { chip: 'ssd1306', address: 0x29 } }, 'wakes up at 0x29, which b has'],
    [{ a: SENSORS.b, b: { xshut: 2, driver: false } }, 'b has no driver to move it'],
    [{ a: { timingBudgetMs: 15 } }, '15 needs "mode": "short"'],
    [{ a: { periodMs: 50 } }, 'use 100 or more'],
  ])('impossible board %# is refused at open', async (sensors, message) => {
    await expect(openSensors(sensors)).rejects.toThrow(message);
  });
});
