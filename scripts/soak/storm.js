const MS = 1000;
/** Longer than any transaction with the expander, in microseconds. */
const SHORT = 400;
/** The drivers that may be stopped by themselves. The expander is not one: it carries a chip select. */
const STOPPABLE = ['i2c0', 'spi0', 'screen', 'range', 'air', 'eeprom', 'flash', 'card'];
const STOPPABLE_ON_SWD = ['swd0', 'mcu'];
/** The chips whose drivers must find out for themselves that the power has dipped. */
const FORGETFUL = ['screen', 'range', 'range2', 'air', 'expander', 'relays', 'ethernet', 'mcu'];

/**
 * How to cause each fault. Those that last give a function that ends them. Cancellation and
 * throwing are up to the callers, who ask whether the storm `has` them.
 */
const FAULTS = {
  nack({ rig, random }) {
    const bus = rig.buses.find((name) => name !== 'spi0');
    if (!bus) return;
    const atByte = random.pick([undefined, undefined, 0, 1, 2, 9]);
    const device = random.pick(rig.chips.filter((name) => rig.busOf(name) === bus));
    rig.sim.faults.inject({
      kind: 'nack',
      device,
      atByte,
      skip: random.below(4),
      count: random.scale(4),
    });
  },

  'flipped bit'({ rig, random, armedFlips }) {
    const device = pickVictim(rig, random);
    armedFlips.get(device)?.();
    // It waits for the first transaction that is long enough.
    const disarm = rig.sim.faults.inject({
      kind: 'flippedBit',
      device,
      skip: random.scale(4) - 1,
      count: Infinity,
      atByte: random.scale(random.pick([8, 40, device === 'flash' ? 4096 : 512])) - 1,
      bit: random.below(8),
      line: random.pick(['mosi', 'miso']),
    });
    armedFlips.set(device, disarm);
  },

  'stuck line'({ rig, random, noise, ledger }) {
    const bus = random.pick(rig.buses);
    // A bridge would clock on, and the zeros could move the chip select: see `pickVictim`.
    if (rig.bridge && bus === 'i2c0' && rig.clock.now() < rig.expanderAddressedAt + SHORT) return;
    const stick = () => rig.sim.faults.inject({ kind: 'stuckBus', bus });
    const clear = bus === 'swd0' && random.oneIn(2) ? forClocks(rig, random, stick) : stick();
    const victims = rig.chips.filter((name) => rig.busOf(name) === bus);
    const over = noise.begin(victims, { kind: 'stuck line' });
    if (isBusy(rig, bus)) ledger.struck('stuck line');
    return {
      lasting: (bus === 'i2c0' ? SHORT : 0) + random.scale(50 * MS),
      end: () => (clear(), over()),
    };
  },

  delay({ rig, random }) {
    const duration = random.scale(3000 * MS);
    rig.sim.faults.inject({ kind: 'delay', bus: random.pick(rig.buses), duration });
  },

  'chip unplugged'({ rig, random, noise, ledger }) {
    const device = pickVictim(rig, random);
    const clear = rig.sim.faults.inject({ kind: 'unplug', device });
    const over = noise.begin([device], { kind: 'chip unplugged' });
    if (isBusy(rig, rig.busOf(device))) ledger.struck('chip unplugged');
    return { lasting: random.scale(50 * MS), end: () => (clear(), over()) };
  },

  'power dip'({ rig, random, noise, ledger, dips }) {
    const chips = rig.chips.filter((name) => FORGETFUL.includes(name));
    if (chips.length === 0) return;
    const victims = random.oneIn(3) ? chips : [random.pick(chips)];
    // An expander drives no chip select until its driver has noticed.
    const unselected = victims.includes('expander') ? ['echoExpander'] : [];
    dips.push(noise.begin([...victims, ...unselected], { kind: 'power dip' }));
    const clears = victims.map((device) => rig.sim.faults.inject({ kind: 'unplug', device }));
    ledger.struck('power dip');
    return { lasting: random.scale(3 * MS), end: () => clears.forEach((clear) => clear()) };
  },

  stall({ rig, random, ledger }) {
    const port = rig.platform === 'ch341a' ? 0 : random.below(rig.buses.length);
    rig.bridge.stall(random.pick(['in', 'out']), port);
    if (isBusy(rig, rig.buses[port])) ledger.struck('stall');
  },

  silence({ rig, random, ledger }) {
    const end = rig.bridge.silence(random.pick(['replies', 'engine', 'everything']));
    if (isBusy(rig, ...rig.buses)) ledger.struck('silence');
    // Often close to the 750 ms after which the driver gives up.
    const lasting = random.pick([random.scale(4000 * MS), 740 * MS + random.below(150 * MS)]);
    return { lasting, end };
  },

  'adapter unplugged'({ rig, random, ledger }) {
    if (!random.oneIn(4)) return;
    if (isBusy(rig, ...rig.buses)) ledger.struck('adapter unplugged');
    rig.needsOpening = true;
    if (rig.bridge?.unplug) rig.bridge.unplug(random.pick(['NotFoundError', 'NetworkError']));
    else rig.sim.faults.inject('unplug');
  },

  stop({ rig, random, ledger }) {
    const driver = rig.board.registry.find(
      random.pick(rig.buses.includes('swd0') ? STOPPABLE_ON_SWD : STOPPABLE),
    );
    if (!driver) return;
    if (isBusy(rig, ...rig.buses)) ledger.struck('stop');
    void ledger.run(`stopping ${driver.name}`, () => driver.stop());
    const end = () => {
      if (!rig.needsOpening) void ledger.run(`starting ${driver.name}`, () => driver.start());
    };
    return { lasting: random.scale(5 * MS) - 1, end };
  },

  close({ rig, random, ledger }) {
    if (!random.oneIn(4)) return;
    if (isBusy(rig, ...rig.buses)) ledger.struck('close');
    rig.needsOpening = true;
    void ledger.run('closing the board', () => rig.board.close());
  },

  cancellation() {},
  'throwing callback'() {},
};

const LACKING = {
  sim: ['stall', 'silence'],
  linux: ['stall', 'silence'],
  mcp2221: ['stall'],
  // On SWD, a delay is a run of WAITs, and no caller uses callbacks.
  'sim-swd': ['stall', 'silence', 'throwing callback'],
  'ft232h-swd': ['throwing callback'],
  'cmsis-dap': ['throwing callback'],
  // Firmata never learns of a write that was refused, so the write is lost.
  firmata: ['stall', 'silence', 'nack'],
};

/** The kinds of fault that a platform can have. */
export function faultsOf(platform) {
  // A bridge with no wire for it cannot wait for a stretched clock, and silence delays it anyway.
  const lacking = LACKING[platform] ?? ['delay'];
  return Object.keys(FAULTS).filter((kind) => !lacking.includes(kind));
}

/** Holds a fault for a few clocks of SWD, a while from now: time alone moves a packet or more at once. */
function forClocks({ sim }, random, begin) {
  const wire = sim.swd('swd0');
  if (Object.hasOwn(wire, 'clock')) return begin();
  const clock = wire.clock.bind(wire);
  const length = 1 + random.scale(100);
  let left = length + 1 + random.below(1000);
  let clear;
  wire.clock = (bit) => {
    if (--left === length) clear = begin();
    if (left === 0) clear();
    return clock(bit);
  };
  return () => {
    clear?.();
    delete wire.clock;
  };
}

const isBusy = (rig, ...buses) =>
  buses.some((bus) => rig.board.registry.find(bus)?.busStatus === 'busy');

/** Never the expander with the chip select: nothing would show in time that it had moved the wrong one. */
const pickVictim = (rig, random) => random.pick(rig.chips.filter((name) => name !== 'expander'));

/** Counts the faults that wait for a transaction, as they meet one. */
export function watchStrikes({ rig, noise, ledger, armedFlips }) {
  const { faults } = rig.sim;
  const strike = faults.strike.bind(faults);
  faults.strike = (type, bus, device) => {
    if (device === 'expander') rig.expanderAddressedAt = rig.clock.now();
    const struck = strike(type, bus, device);
    if (struck?.nackAt === -1) ledger.struck('nack');
    if (struck?.delay) ledger.struck('delay');
    if (!struck?.flip) return struck;
    // The wire asks for the mask only when it gets as far as that byte.
    const { mask, ...flip } = struck.flip;
    let counted = false;
    const get = () => {
      if (counted) return mask;
      counted = true;
      armedFlips.get(device)();
      ledger.struck('flipped bit');
      noise.begin([device], { kind: 'flipped bit', mask, ...flip })();
      return mask;
    };
    return { ...struck, flip: Object.defineProperty({ ...flip }, 'mask', { get }) };
  };
}

/** A spell in which up to three kinds of fault strike at random moments. */
export class Storm {
  #kinds;
  #ends = new Set();
  #cancelNext;

  /** Storms with consecutive numbers take each kind in turn, so that a short run meets them all. */
  constructor(world, number) {
    const { rig, random } = (this.world = world);
    const kinds = faultsOf(rig.run);
    const others = Array.from({ length: random.below(3) }, () => random.pick(kinds));
    this.#kinds = [kinds[number % kinds.length], ...others];
    this.#schedule(random.pick([3 * MS, 10 * MS, 40 * MS]));
  }

  has(kind) {
    return this.#kinds.includes(kind);
  }

  toString() {
    return this.#kinds.join(', ');
  }

  async end() {
    this.#cancelNext();
    await this.world.rig.sleep(SHORT);
    for (const end of this.#ends) end();
    this.world.rig.sim.faults.clear();
  }

  #schedule(longestGap) {
    const { rig, random } = this.world;
    // The next waits for the end of a long one, or the bus would never get a turn.
    const next = (after) =>
      (this.#cancelNext = rig.clock.after(after + random.below(longestGap), () => {
        if (!rig.needsOpening) next(this.#strike() * random.below(3));
      }));
    next(0);
  }

  /** Returns how long the fault will last. */
  #strike() {
    const { rig, random } = this.world;
    const fault = FAULTS[random.pick(this.#kinds)](this.world);
    if (!fault) return 0;
    const end = () => {
      cancel();
      this.#ends.delete(end);
      fault.end();
    };
    const cancel = rig.clock.after(fault.lasting, end);
    this.#ends.add(end);
    return fault.lasting;
  }
}
