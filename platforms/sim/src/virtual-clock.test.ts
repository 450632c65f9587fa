import { afterEach, describe, expect, jest, test } from '@jest/globals';
import { DispatchQueue, ms, seconds, us } from 'embvm-ts/core';
import { VirtualClock } from './index.js';

const turns = async (count) => {
  for (let i = 0; i < count; i++) await new Promise((resolve) => setImmediate(resolve));
};

describe('auto', () => {
  test('embvm fault 17: a day passes by plain await', async () => {
    const clock = new VirtualClock();
    await clock.sleep(seconds(86_400));
    expect(clock.now()).toBe(86_400e6);
  });

  test('time waits for a long chain of promises, and ties keep their order', async () => {
    const clock = new VirtualClock();
    const seen = [];
    await Promise.all(
      ['a', 'b'].map(async (name) => {
        await clock.sleep(us(5));
        for (let i = 0; i < 500; i++) await null;
        seen.push(`${name}@${clock.now()}`);
        await clock.sleep(us(1));
      }),
    );
    expect(seen).toEqual(['a@5', 'b@5']);
  });

  test('dispatched callbacks take no time, however many instants there are', async () => {
    const [clock, queue] = [new VirtualClock(), new DispatchQueue()];
    let late = 0;
    for (let t = 1; t <= 3000; t++)
      clock.after(us(t), () => queue.dispatch(() => (late += clock.now() - t)));
    await clock.sleep(ms(4));
    expect(late).toBe(0);
  });

  test('a job that re-posts itself for ever does not stop time', async () => {
    const [clock, queue] = [new VirtualClock(), new DispatchQueue()];
    const job = () => clock.now() < 10 && queue.dispatch(job);
    queue.dispatch(job);
    await clock.sleep(us(10));
    expect(clock.now()).toBe(10);
  });

  test('hold keeps time still during real work, even work that fails', async () => {
    const clock = new VirtualClock();
    const sleeping = clock.sleep(ms(1));
    expect(await clock.hold(() => turns(50).then(() => clock.now()))).toBe(0);
    await expect(clock.hold(Promise.reject(new Error('failed')))).rejects.toThrow('failed');
    await sleeping;
    expect(clock.now()).toBe(1000);
  });
});

describe('manual', () => {
  test('time moves only when told, and the program runs after each event', async () => {
    const clock = new VirtualClock({ mode: 'manual' });
    const ticks = [];
    void (async () => {
      while (ticks.length < 10) ticks.push(await clock.sleep(us(10)).then(() => clock.now()));
    })();
    await turns(50);
    expect([clock.now(), ticks]).toEqual([0, []]);
    await Promise.all([clock.advance(us(15)), clock.advance(us(15))]);
    expect([clock.now(), ticks]).toEqual([30, [10, 20, 30]]);
    await clock.step();
    await turns(50);
    expect([clock.now(), ticks.length]).toEqual([40, 4]);
  });
});

describe('paced', () => {
  afterEach(() => jest.useRealTimers());

  async function pacedClock() {
    jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick'] });
    const clock = new VirtualClock({ mode: 'paced' });
    const wait = async (wallMs) => {
      await turns(3);
      jest.advanceTimersByTime(wallMs);
      await turns(3);
    };
    return { clock, wait };
  }

  test('the time moves in whole microseconds', async () => {
    const { clock, wait } = await pacedClock();
    clock.speed = 1 / 3;
    await wait(10);
    expect(clock.now()).toBe(3333);
  });

  test.each([1, 10])(
    'at speed %d an event waits for the wall clock, and is then exactly on time',
    async (speed) => {
      const { clock, wait } = await pacedClock();
      clock.speed = speed;
      const fired = [];
      clock.after(ms(100 * speed), () => fired.push(clock.now()));
      await wait(99);
      expect(fired).toEqual([]);
      await wait(20);
      expect(fired).toEqual([ms(100 * speed)]);
    },
  );

  test('an idle clock keeps up with the wall, and a pause costs it that time', async () => {
    const { clock, wait } = await pacedClock();
    await wait(50);
    expect(clock.now()).toBe(ms(50));
    clock.mode = 'manual';
    await wait(500);
    clock.mode = 'paced';
    await wait(5);
    expect(clock.now()).toBe(ms(55));
  });

  test('a cancelled event leaves no host timer', async () => {
    const { clock, wait } = await pacedClock();
    const cancel = clock.after(seconds(5), () => undefined);
    await wait(1);
    expect(jest.getTimerCount()).toBe(1);
    cancel();
    await wait(0);
    expect(jest.getTimerCount()).toBe(0);
  });
});
