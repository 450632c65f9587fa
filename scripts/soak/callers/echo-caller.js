import { concatBytes } from 'embvm-ts/core';
import { saltOf, TAG_BYTES, tagAt } from '../echo-chip.js';
import { Deliberate } from '../ledger.js';
import { maybeCancel } from './cancellation.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** Sends tagged requests to an echo chip in each way that a bus offers, several at a time. */
export class EchoCaller {
  #device;

  constructor(world, name) {
    Object.assign(this, { world, name });
    this.isSpi = world.rig.busOf(name) === 'spi0';
  }

  attach(board) {
    this.bus = board.get(this.world.rig.busOf(this.name));
    this.#device = board.get(this.name).device;
  }

  async step() {
    const burst = Array.from({ length: this.world.random.scale(20) }, () => this.#request());
    return (await Promise.all(burst)).find(({ error }) => error)?.error;
  }

  async #request() {
    const { random, noise, ledger, storm, tags } = this.world;
    const tx = random.bytes(TAG_BYTES + random.scale(random.oneIn(50) ? 700 : 12));
    tags.add(tagAt(tx, 0));
    const cancel = maybeCancel(this.world, 20_000);
    const timeout =
      storm?.has('cancellation') && random.oneIn(6) ? random.scale(20_000) : undefined;
    const options = { signal: cancel.signal, timeout };
    const way = random.pick(['callback', 'callback', 'promise', this.isSpi ? 'hold' : 'promise']);
    const what = `a ${way} to ${this.name}`;
    const faults = noise.watch(this.name);
    const outcome = await (way === 'callback'
      ? this.#byCallback(what, tx, options)
      : ledger.run(what, () =>
          way === 'hold' ? this.#byHold(tx, options) : this.#byPromise(tx, options),
        ));
    cancel.done();
    if (!outcome.error) this.#judge(what, tx, outcome.value, faults().length > 0);
    return outcome;
  }

  #byPromise(tx, options) {
    const device = this.#device;
    return this.isSpi ? device.exchange(tx, options) : device.writeRead(tx, tx.length, options);
  }

  #byCallback(what, tx, options) {
    const { ledger } = this.world;
    const rx = new Uint8Array(tx.length);
    const target = this.isSpi ? { device: this.#device } : { address: this.#device.address };
    const end = ledger.begin(what);
    return new Promise((resolve) => {
      const status = this.bus.transfer({ ...target, ...options, tx, rx }, (_op, _status, error) => {
        end(error);
        resolve({ error, value: rx.slice() });
        this.#maybeThrow();
      });
      if (status !== 'busy') return;
      // The queue is full, and no callback will come.
      const error = new Deliberate('busy');
      end(error);
      resolve({ error });
    });
  }

  #byHold(tx, options) {
    const { random, rig } = this.world;
    const cut = 1 + random.below(tx.length - 1);
    return this.#device.hold(async (held) => {
      const first = held.exchange(tx.subarray(0, cut));
      if (random.oneIn(2)) {
        await first;
        this.#maybeThrow();
        await rig.sleep(random.scale(500));
      }
      return concatBytes(await Promise.all([first, held.exchange(tx.subarray(cut))]));
    }, options);
  }

  #maybeThrow() {
    const { storm, random, ledger } = this.world;
    if (!storm?.has('throwing callback') || !random.oneIn(3)) return;
    ledger.struck('throwing callback');
    throw new Deliberate('thrown');
  }

  #judge(what, tx, rx, disturbed) {
    const { ledger, rig, tags } = this.world;
    const salt = saltOf(this.name);
    const echo = rx.subarray(this.isSpi ? 1 : 0).map((byte) => byte ^ salt);
    const tag = tagAt(tx, 0);
    const explain = () => `${what} sent ${hex(tx)}, and its echo was ${hex(echo)}`;
    if (disturbed) {
      // Noise can make anything of a reply, except the 64 random bits of another's.
      const got = tagAt(echo, 0);
      return ledger.check('right reply', got === tag || !tags.has(got), explain);
    }
    ledger.check(
      'right reply',
      echo.every((byte, i) => byte === tx[i]),
      explain,
    );
    const heard = (rig.sim.model(this.name).heard.get(tag) ?? []).map(hex);
    ledger.check(
      'writes kept',
      heard.length === 1 && heard[0] === hex(tx),
      () => `${what} sent ${hex(tx)}, and the chip heard [${heard.join(', ')}]`,
    );
  }
}
