import { hex } from 'embvm-ts/core';
import { maybeCancel } from './cancellation.js';

/**
 * `span` is the part that is used, and `unit` what a failed write may damage. `header` is how many
 * bytes of a command say what to do and where, with no CRC over them.
 */
const MEMORIES = {
  eeprom: { span: 512, unit: 32, longest: 80, header: 2, blank: 0xff },
  flash: { span: 8192, unit: 4096, longest: 600, header: 4, blank: 0xff },
  card: { span: 4096, unit: 512, longest: 1500, header: 0, blank: 0 },
  mcu: { longest: 600, header: 0, blank: 0xff },
};
const MCU_PAGES = { efm32: 512, stm32f1: 1024, stm32f4: 16_384, nrf52: 4096 };
const isStuckLine = ({ kind }) => kind === 'stuck line';

/** Reads, writes and erases a memory, and compares its cells with what has been acknowledged. */
export class StorageCaller {
  constructor(world, name) {
    Object.assign(this, { world, name }, MEMORIES[name]);
    this.model = world.rig.sim.model(name);
    const { eraseSize, pageSize } = world.rig.description.devices[name].sim ?? {};
    // Without an SFDP table, the driver has more than a sector in hand.
    if (name === 'flash' && (eraseSize ?? pageSize)) this.unit = this.span *= 2;
    this.first = 0;
    this.expected = name === 'mcu' ? this.#layOutMcu() : world.random.bytes(this.span);
    this.model.poke(0, this.expected);
    /** 1 for each byte whose value is promised. */
    this.promised = new Uint8Array(this.span).fill(1);
    world.noise.listen(name, (fault) => {
      if (this.#canMisdirect(fault)) this.promised.fill(0);
    });
  }

  attach(board) {
    this.driver = board.get(this.name);
  }

  step() {
    const { random } = this.world;
    const length = random.scale(this.longest);
    const offset = this.first + random.below(this.span - this.first - length + 1);
    if (this.driver.size > this.model.size && random.oneIn(8)) return this.#writePastEnd(offset);
    const kind = random.pick(['read', 'read', 'write', 'write', 'write', 'erase']);
    return kind === 'read' ? this.#read(offset, length) : this.#change(kind, offset, length);
  }

  /** When all is quiet: what was promised must be there, and the rest is promised from now on. */
  audit() {
    this.#compare('writes kept', 'after the storm', 0, this.model.peek(0, this.span));
    if (this.model.busy) return;
    this.expected = this.model.peek(0, this.span);
    this.promised.fill(1);
  }

  /**
   * Only 1 KiB is used, from page 3, whose address has two bits to lose. The pages before it are
   * partly blank, so that a stray write shows there as well as a stray erase.
   */
  #layOutMcu() {
    const { rig, random } = this.world;
    this.chip = rig.description.devices.mcu.chip;
    this.unit = MCU_PAGES[this.chip];
    this.first = 3 * this.unit;
    this.span = this.first + 1024;
    const contents = new Uint8Array(this.span).fill(this.blank);
    for (let at = 0; at < this.first; at += this.unit) contents.set(random.bytes(16), at);
    contents.set(random.bytes(1024), this.first);
    return contents;
  }

  #canMisdirect({ kind, atByte, line }) {
    const onI2c = this.name === 'eeprom';
    if (kind === 'flipped bit') return atByte < this.header && (onI2c || line === 'mosi');
    // A bridge looks at SDA only before and after a transaction.
    return kind === 'stuck line' && onI2c && this.world.rig.bridge !== undefined;
  }

  /**
   * Reading twice, or reading back, cannot see two faults that do the same to the same bit; nor one
   * fault, if another sends the check to a place that happens to match.
   */
  #canHideEachOther(faults) {
    if (this.name === 'mcu') return false;
    if (faults.length > 1 && faults.some((fault) => this.#canMisdirect(fault))) return true;
    const effects = faults
      .filter(({ kind }) => kind !== 'flipped bit' || this.name !== 'card')
      .map(({ kind, mask }) => mask ?? kind);
    return new Set(effects).size < effects.length;
  }

  async #read(offset, length) {
    const what = `a read of ${length} at ${hex(offset)}`;
    const { value, error, faults } = await this.#run(what, (signal) =>
      this.driver.read(offset, length, { signal }),
    );
    // Only a card has a CRC on what it sends, and only SWD has parity.
    const isChecked = ['card', 'mcu'].includes(this.name);
    const sure = faults.length === 0 || (isChecked && !this.#canHideEachOther(faults));
    if (!error && this.name === 'mcu') this.#excuseWords(offset, value, faults.filter(isStuckLine));
    if (!error && sure) this.#compare('right reply', what, offset, value);
    return error;
  }

  /** Each time that SWDIO sticks, it can spoil one word of a read past its parity. */
  #excuseWords(offset, value, faults) {
    const isWrong = (byte, i) => this.promised[offset + i] && byte !== this.expected[offset + i];
    for (let left = faults.length; left > 0; left--) {
      const at = offset + value.findIndex(isWrong);
      if (at < offset) return;
      const end = Math.min(at - (at % 4) + 4, offset + value.length);
      value.set(this.expected.subarray(at, end), at - offset);
    }
  }

  async #change(kind, offset, length) {
    const what = `${kind === 'erase' ? 'an' : 'a'} ${kind} of ${length} at ${hex(offset)}`;
    const data = this.world.random.bytes(length);
    const { error, faults } = await this.#run(what, (signal) =>
      kind === 'write'
        ? this.driver.write(offset, data, { signal, verify: true })
        : this.driver.erase(offset, length, { signal, verify: true }),
    );
    if (error || this.#canHideEachOther(faults)) {
      this.#release(offset, length);
      // An nRF52's erase cannot be confirmed, and page 3's address can turn into page 0's.
      if (this.chip === 'nrf52' && faults.some(isStuckLine)) this.#release(0, 1);
      return error;
    }
    if (kind === 'erase') data.fill(this.blank);
    this.expected.set(data, offset);
    this.promised.fill(1, offset, offset + length);
    const when = `after ${what}, which met [${faults.map(({ kind }) => kind).join(', ')}]`;
    const flipped = faults.some(({ kind }) => kind === 'flipped bit');
    this.#compare(
      flipped ? 'writes kept, flipped' : 'writes kept',
      when,
      0,
      this.model.peek(0, this.span),
    );
  }

  /** The chip is smaller than its label, so this lands on `offset`, and must be undone. */
  async #writePastEnd(offset) {
    const at = offset + this.model.size;
    const what = `a write past the real end, at ${hex(at)}`;
    const data = this.expected.subarray(offset, offset + 1).map((byte) => ~byte);
    const isChange = data[0] !== this.model.peek(offset, 1)[0];
    const { error, faults } = await this.#run(what, (signal) =>
      this.driver.write(at, data, { signal, verify: true }),
    );
    const isRefused = error?.reason === 'unsupported';
    if (!error && isChange && faults.length === 0)
      this.world.ledger.check('writes kept', false, () => `${this.name}: ${what} succeeded`);
    if (isRefused && faults.length === 0)
      this.#compare('writes kept', `after ${what}`, 0, this.model.peek(0, this.span));
    else this.#release(offset, 1);
    return isRefused ? undefined : error;
  }

  /** Gives up the promise for all that a failed change to the range may have damaged. */
  #release(offset, length) {
    const { unit } = this;
    this.promised.fill(0, offset - (offset % unit), Math.ceil((offset + length) / unit) * unit);
  }

  async #run(what, start) {
    const { noise, ledger } = this.world;
    const faults = noise.watch(this.name);
    const cancel = maybeCancel(this.world, 100_000);
    const outcome = await ledger.run(`${what} of ${this.name}`, () => start(cancel.signal));
    cancel.done();
    return { ...outcome, faults: faults() };
  }

  #compare(invariant, when, offset, actual) {
    const { promised, expected } = this;
    let at = 0;
    while (at < actual.length && !(promised[offset + at] && actual[at] !== expected[offset + at]))
      at++;
    this.world.ledger.check(
      invariant,
      at === actual.length,
      () =>
        `${this.name}, ${when}: ${hex(offset + at)} is ${hex(actual[at])}, not ${hex(expected[offset + at])}`,
    );
  }
}
