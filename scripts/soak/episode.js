import { messageOf } from 'embvm-ts/core';
import {
  AirCaller,
  EthernetCaller,
  OutputCaller,
  RangeCaller,
  ScreenCaller,
} from './callers/driver-callers.js';
import { EchoCaller } from './callers/echo-caller.js';
import { RamCaller } from './callers/ram-caller.js';
import { StorageCaller } from './callers/storage-caller.js';
import { Ledger } from './ledger.js';
import { Noise } from './noise.js';
import { Random } from './random.js';
import { Rig } from './rig.js';
import { Storm, watchStrikes } from './storm.js';

/** An episode ends with the storm in which it gets this far. */
export const EPISODE_OPERATIONS = 2000;
const STORM_OPERATIONS = 300;
/** In virtual microseconds. It is twice the longest that any driver here may wait for its chip. */
const PATIENCE = 1300e6;
/** Enough for a bridge to reset itself once nothing is in its way, and for a driver to doubt its chip. */
const SETTLING = 2e6;
/** A stall or a failed chip may be noticed only at its next use. */
const ATTEMPTS = 4;

const CALLERS = {
  echo: EchoCaller,
  ssd1306: ScreenCaller,
  vl53l1x: RangeCaller,
  bme280: AirCaller,
  enc28j60: EthernetCaller,
  gpio: OutputCaller,
  eeprom24: StorageCaller,
  'spi-nor': StorageCaller,
  'sd-card': StorageCaller,
};

/** Storms and calms on one set of chips. All that happens follows from the platform and the seed. */
export class Episode {
  /** The tag of each request so far. */
  tags = new Set();
  noise = new Noise();
  /** For each chip that a flipped bit lies in wait for, the function that calls it off. */
  armedFlips = new Map();
  /** For each power dip that a driver may not have noticed yet, the function that ends that excuse. */
  dips = [];
  storm;
  #callers = [];

  static async create(platform, seed) {
    const random = new Random(seed);
    const rig = await Rig.create(platform, random);
    return Object.assign(new Episode(), { random, rig, ledger: new Ledger(rig.clock) });
  }

  async run() {
    const { rig, ledger } = this;
    for (const [name, { chip }] of Object.entries(rig.description.devices))
      if (CALLERS[chip]) this.#callers.push(new CALLERS[chip](this, name));
    if (rig.buses.includes('swd0')) {
      const others = [0, 1, 2].map((index) => new RamCaller(this, 'mcu', index));
      this.#callers.push(new StorageCaller(this, 'mcu'), ...others);
    }
    watchStrikes(this);
    await this.#open();
    this.#watchChipSelects();
    let number = this.random.below(100);
    while (ledger.operations < EPISODE_OPERATIONS && !ledger.violation) {
      const storm = await this.#weatherStorm(number++);
      if (!ledger.violation) await this.#recover();
      if (ledger.violation) ledger.violation.detail += `, in a storm of: ${storm}`;
    }
    if (!ledger.violation) await this.#await(this.#mustWork('closing', () => rig.board.close()));
    this.#checkReleased('after the board was closed');
    // Whatever a failure left running ends here.
    await rig.clock.stop();
  }

  async #weatherStorm(number) {
    const { rig, random, ledger } = this;
    const storm = (this.storm = new Storm(this, number));
    const last = ledger.operations + STORM_OPERATIONS;
    let end;
    const ended = new Promise((resolve) => (end = resolve));
    const work = async (caller) => {
      while (this.storm && ledger.operations < last && !rig.needsOpening && !ledger.violation) {
        const error = await caller.step();
        await rig.sleep(random.scale(error ? 20_000 : 2000));
      }
      end();
    };
    const working = Promise.all(this.#callers.filter(() => !random.oneIn(4)).map(work)).then(end);
    await this.#await(ended);
    // Often the faults go on until the last caller is done, and so also meet a bus that goes idle.
    if (random.oneIn(2)) await Promise.race([working, rig.sleep(100_000)]);
    this.storm = undefined;
    await storm.end();
    await this.#await(working);
    while (ledger.open.size > 0 && !ledger.violation) await this.#await(ledger.drained());
    return storm;
  }

  /** With the faults gone, nothing may be amiss, and everything must work again. */
  async #recover() {
    const { rig, ledger } = this;
    await rig.sleep(SETTLING);
    for (const over of this.dips.splice(0)) over();
    if (!rig.needsOpening && rig.buses.every((bus) => rig.board.get(bus).started))
      this.#checkReleased('when the bus was idle');
    const disturbed = this.#callers.filter((caller) => caller.powerCycleIfDisturbed?.());
    if (rig.needsOpening) {
      await this.#await(ledger.run('closing the board', () => rig.board.close()));
      await this.#open();
    } else {
      const drivers = this.#callers.flatMap(({ driver }) => driver ?? []);
      for (const driver of [...rig.buses.map((bus) => rig.board.get(bus)), ...drivers]) {
        const change = disturbed.some((caller) => caller.driver === driver) ? 'restart' : 'start';
        if (change === 'restart' || !driver.started)
          await this.#await(this.#mustWork(`starting ${driver.name}`, () => driver[change]()));
      }
    }
    for (const caller of this.#callers) {
      if (ledger.violation) return;
      caller.audit?.();
      await this.#await(this.#retry(caller.name, () => caller.step()));
    }
    this.#checkReleased('when every caller was done');
  }

  async #open() {
    // With no deadline: virtual time would race ahead while a module is loaded.
    const onError = (error) => this.ledger.expectTyped(error, 'a callback');
    await this.#mustWork('opening the board', () => this.rig.open(onError));
    if (!this.rig.needsOpening) for (const caller of this.#callers) caller.attach(this.rig.board);
  }

  #mustWork(what, start) {
    return this.#retry(what, async () => (await this.ledger.run(what, start)).error);
  }

  async #retry(what, attempt) {
    let error = await attempt();
    for (let tries = 1; error && tries < ATTEMPTS; tries++) error = await attempt();
    this.ledger.check('recovery', !error, () => `${what} still fails: ${messageOf(error)}`);
  }

  async #await(work) {
    const { rig, ledger } = this;
    let cancel;
    // On a slow bus a storm can outlast the patience, but new operations show that it goes on.
    const late = new Promise(function wait(resolve) {
      const { operations } = ledger;
      cancel = rig.clock.after(PATIENCE, () =>
        ledger.operations > operations ? wait(resolve) : resolve(true),
      );
    });
    const hung = await Promise.race([work.then(() => false), late]);
    cancel();
    ledger.check('no hang', !hung, () => `${[...ledger.open][0]?.what}, never ended`);
  }

  #checkReleased(when) {
    // The Ethernet driver polls, whatever its caller does.
    const polling = this.rig.board?.registry.find('spi0')?.busStatus === 'busy';
    const selected = this.rig.selected.filter((name) => !(polling && name === 'ethernet'));
    const explain = () => `${selected.join(' and ')} was still selected ${when}`;
    this.ledger.check('chip selects', selected.length === 0, explain);
  }

  /** No byte may be clocked into two chips at once. */
  #watchChipSelects() {
    const { rig, ledger } = this;
    if (!rig.buses.includes('spi0')) return;
    const wire = rig.sim.spi('spi0');
    const input = wire.input.bind(wire);
    let changed = true;
    wire.watchSelection(() => (changed = true));
    wire.input = (byte) => {
      const explain = () => `a byte went to ${rig.selected.join(' and ')} at once`;
      // A board that closes does not wait for an expander that will not let go of its pin.
      if (changed && wire.selected.length > 1 && rig.abandonedExpander)
        this.noise.begin(rig.selected, { kind: 'two chips' })();
      else if (changed) ledger.check('chip selects', wire.selected.length < 2, explain);
      changed = false;
      input(byte);
    };
  }
}
