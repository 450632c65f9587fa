import { describe, expect, test } from '@jest/globals';
import { VirtualClock } from 'embvm-ts/sim';
import { getEventListeners } from 'node:events';
import { BusError, DispatchQueue, ms, seconds, us } from '../index.js';
import { startBus } from './scripted-bus.fixture.js';

const atOnce = (waiting) => {
  for (const transfer of waiting) transfer.complete('ok');
};
const never = (waiting) => new Promise(() => waiting.take());

describe('callbacks', () => {
  test.each([
    ['no dispatcher', undefined],
    ['a queue', new DispatchQueue().boundDispatch],
    ['a dispatcher that runs jobs on the spot', (job) => job()],
  ])('embvm row 28, embvm fault 12: never come inside transfer, with %s', async (_, dispatcher) => {
    const { send, heard, clock } = await startBus({ run: atOnce, dispatcher });
    expect([send({ id: 1 }), send({ id: 2, unsupported: 'no' })]).toEqual([
      'enqueued',
      'unsupported',
    ]);
    expect(heard).toEqual([]);
    await clock.sleep(us(1));
    expect(heard.sort()).toEqual(['1:ok', '2:unsupported']);
  });

  test('embvm fault 6: go through the dispatcher, and nothing does when there is none', async () => {
    const jobs = [];
    const { bus, send, heard, clock } = await startBus({ dispatcher: (job) => jobs.push(job) });
    bus.transfer({});
    send({ id: 1 });
    await clock.sleep(ms(1));
    expect([jobs.length, heard]).toEqual([1, []]);
    jobs[0]();
    expect(heard).toEqual(['1:ok']);
  });

  test('embvm row 29: come in order, even if the platform completes a batch backwards', async () => {
    const run = (waiting) =>
      [...waiting]
        .reverse()
        .forEach((transfer) => transfer.complete(transfer.plan.op.ends ?? 'ok'));
    const { bus, send, heard, clock } = await startBus({ run });
    for (const op of [{ id: 1 }, { id: 2, ends: 'dataNack' }, { id: 3 }]) send(op);
    expect(bus.busStatus).toBe('busy');
    await clock.sleep(us(1));
    expect([heard, bus.busStatus]).toEqual([['1:ok', '2:dataNack', '3:ok'], 'ok']);
  });

  test('that throw are reported, and the bus goes on', async () => {
    const { bus, send, heard, clock } = await startBus();
    bus.transfer({}, () => {
      throw new Error('oops');
    });
    send({ id: 2 });
    await clock.sleep(ms(1));
    expect([bus.errors.map(String), heard]).toEqual([['Error: oops'], ['2:ok']]);
  });
});

describe('the queue', () => {
  test('says busy when full, with no callback, while promises wait for room', async () => {
    const { bus, send, heard } = await startBus({ capacity: 2 });
    expect([1, 2, 3].map((id) => send({ id }))).toEqual(['enqueued', 'enqueued', 'busy']);
    await Promise.all([4, 5, 6].map((id) => bus.request({ id })));
    expect(heard).toEqual(['1:ok', '2:ok']);
    expect(bus.wire.map(({ id }) => id)).toEqual([1, 2, 4, 5, 6]);
  });

  test('offers everything that was submitted together', async () => {
    const batches = [];
    const run = (waiting) => {
      const batch = [...waiting];
      batches.push(batch.length);
      atOnce(batch);
    };
    const { bus } = await startBus({ run });
    await Promise.all(Array.from({ length: 100 }, () => bus.request({})));
    expect(batches).toEqual([100]);
  });

  test.each([{ malformed: true }, { timeout: -1 }, { signal: {} }, null])(
    'never sees %j',
    async (op) => {
      const { bus } = await startBus();
      expect(() => bus.transfer(op)).toThrow(/malformed|duration|AbortSignal|object/);
      await expect(bus.request(op)).rejects.toThrow(/malformed|duration|AbortSignal|object/);
      expect([bus.wire, bus.busStatus]).toEqual([[], 'ok']);
    },
  );

  test('embvm fault 15: puts a change of rate behind earlier transfers, and before later ones', async () => {
    const { bus } = await startBus();
    const all = Promise.all([bus.request({ id: 1 }), bus.setBaudrate(1e9), bus.request({ id: 2 })]);
    expect(bus.baudrate).toBe(1000);
    expect((await all)[1]).toBe(5000);
    expect(bus.wire).toEqual([
      { id: 1, hz: 1000 },
      { id: 2, hz: 5000 },
    ]);
    await expect(bus.setBaudrate(9)).rejects.toMatchObject({ status: 'unsupported' });
    expect(bus.baudrate).toBe(5000);
  });
});

describe('embvm fault 13', () => {
  test('a timeout counts the wait, and lets the operation finish ahead of its turn', async () => {
    const { bus, send, heard, clock } = await startBus();
    send({ id: 1, takes: 500 });
    send({ id: 2, timeout: us(100) });
    await clock.sleep(ms(1));
    expect([heard, bus.wire.length]).toEqual([['2:timeout', '1:ok'], 1]);
  });

  test('the default timeout is a second and four wire times', async () => {
    const { bus, clock } = await startBus({ run: never });
    await expect(bus.request({ wireTime: 500_000 })).rejects.toMatchObject({
      status: 'timeout',
      bus: 'bus0',
    });
    expect([clock.now(), bus.busStatus]).toEqual([seconds(3), 'timeout']);
  });

  test('a long queue of healthy operations does not time out', async () => {
    const { bus, clock } = await startBus();
    await Promise.all(Array.from({ length: 20 }, () => bus.request({ takes: 900_000 })));
    expect(clock.now()).toBe(seconds(18));
  });

  test('operations behind a platform that hangs time out too, and the bus can still restart', async () => {
    const { bus, send, heard, clock } = await startBus({ run: never });
    [1, 2, 3].forEach((id) => send({ id }));
    await clock.sleep(seconds(10));
    expect(heard).toEqual(['1:timeout', '2:timeout', '3:timeout']);
    await bus.restart();
    bus.run = atOnce;
    await expect(bus.request({})).resolves.toBeUndefined();
  });

  test('timeouts work on a clock that has only now and sleep', async () => {
    const real = new VirtualClock();
    const { bus } = await startBus({
      run: never,
      clock: { now: () => real.now(), sleep: (...args) => real.sleep(...args) },
    });
    await expect(bus.request({ timeout: ms(5) })).rejects.toThrow(
      'bus0: the operation timed out: it did not finish in 5 ms',
    );
  });

  test('a signal cancels before, while waiting and on the wire; the next waits for the wire', async () => {
    const { bus, send, heard, clock } = await startBus();
    const controller = new AbortController();
    const { signal } = controller;
    const first = bus.request({ id: 1, signal, takes: 100 }).catch((error) => error);
    send({ id: 2, signal });
    await clock.sleep(us(50));
    controller.abort('enough');
    expect(send({ id: 3, signal })).toBe('cancelled');
    expect(await first).toBeInstanceOf(BusError);
    expect(await first).toMatchObject({ status: 'cancelled', cause: 'enough', transferred: 0 });
    await bus.request({ id: 4 });
    expect([heard, bus.wire.map(({ id }) => id), clock.now()]).toEqual([
      ['2:cancelled', '3:cancelled'],
      [1, 4],
      110,
    ]);
  });

  test('stop completes all that is queued, in order, and then the bus refuses', async () => {
    const { bus, send, heard, clock } = await startBus();
    [1, 2].forEach((id) => send({ id }));
    await clock.sleep(us(5));
    await bus.stop();
    expect(send({ id: 3 })).toBe('error');
    await clock.sleep(us(1));
    expect(heard).toEqual(['1:cancelled', '2:cancelled', '3:error']);
  });

  test('unplugging completes all that is queued, until a restart', async () => {
    const { bus, send, heard } = await startBus();
    [1, 2].forEach((id) => send({ id }));
    const cause = new Error('gone');
    bus.disconnect(cause);
    await expect(bus.request({})).rejects.toMatchObject({ status: 'disconnected', cause });
    expect([heard, bus.busStatus]).toEqual([['1:disconnected', '2:disconnected'], 'disconnected']);
    await bus.restart();
    await expect(bus.request({})).resolves.toBeUndefined();
  });
});

test.each([
  [
    'throws',
    () => {
      throw new Error('broken');
    },
    'error',
  ],
  [
    'rejects with a BusError',
    () => Promise.reject(new BusError('stuck', { status: 'busFault', bus: 'bus0' })),
    'busFault',
  ],
  ['takes nothing', () => undefined, 'error'],
  ['forgets to complete', async (waiting) => void [...waiting], 'error'],
  [
    'completes twice',
    (waiting) =>
      [...waiting].forEach((it) => ['unknown', 'ok'].forEach((status) => it.complete(status))),
    'unknown',
  ],
])('a platform that %s loses no completion', async (_, run, status) => {
  const { send, heard, clock } = await startBus({ run });
  [1, 2].forEach((id) => send({ id }));
  await clock.sleep(us(1));
  expect(heard).toEqual([`1:${status}`, `2:${status}`]);
});

test('any number of operations and sleeps share one listener on a signal, and leave none', async () => {
  const { bus, clock } = await startBus();
  const { signal } = new AbortController();
  const all = Promise.all(
    Array.from({ length: 50 }, () => [
      bus.request({ signal }),
      clock.sleep(us(1), { signal }),
    ]).flat(),
  );
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  await all;
  expect(getEventListeners(signal, 'abort')).toHaveLength(0);
});

test('a platform that completes with a word that is no status is told so', async () => {
  const { bus } = await startBus();
  await expect(bus.request({ ends: 'nack' })).rejects.toMatchObject({
    status: 'error',
    message: expect.stringMatching(/complete\("nack"\), which is no status; use ok, .*addrNack/),
  });
});

describe('a platform that takes operations one at a time, and keeps them all open', () => {
  const gather = async (waiting) => {
    const taken = [];
    for (const transfer of waiting) await Promise.resolve(taken.push(transfer));
    return taken;
  };

  test('costs the same for each, however long the burst', async () => {
    let looks = 0;
    const { bus } = await startBus({
      run: async (waiting) => (await gather(waiting)).forEach((it) => it.complete('ok')),
    });
    bus.plan = (op, hz) => ({
      op,
      hz,
      length: 1,
      get wireTime() {
        looks++;
        return us(1);
      },
    });
    await Promise.all(Array.from({ length: 1000 }, () => bus.request({})));
    expect(looks).toBeLessThan(5 * 1000);
  });

  test('gives each a timeout that counts the wire time of those still open before it', async () => {
    const { bus, clock } = await startBus({
      async run(waiting) {
        const first = waiting.take();
        await clock.sleep(ms(1));
        waiting.take();
        await clock.sleep(ms(1));
        first.complete('ok');
        await never(waiting);
      },
    });
    const endOf = (wireTime) =>
      bus.request({ wireTime }).then(
        () => 'ok',
        () => clock.now(),
      );
    expect(await Promise.all([ms(500), ms(250), ms(1000)].map(endOf))).toEqual([
      'ok',
      ms(1 + 1000 + 4 * (500 + 250)),
      ms(2 + 1000 + 4 * (250 + 1000)),
    ]);
  });
});
