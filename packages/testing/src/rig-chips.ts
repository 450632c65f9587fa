import { type Chip, type DeviceSpec, field, type PinName } from 'embvm-ts/runtime';

export const REGISTER_COUNT = 4096;
/** The one register that refuses a write. */
export const READ_ONLY_REGISTER = REGISTER_COUNT - 1;
/** Added to a pointer, this makes it outlast the next STOP, for a platform with no repeated START. */
export const KEEP_POINTER = 0x8000;
const EMPTY_CHECKSUM = 0x17;

const addToChecksum = (sum: number, byte: number): number => (3 * sum + byte + 1) % 251;

/** What the echo chip says of a selection in which it got these bytes. */
export function checksum(bytes: Iterable<number>): number {
  return [...bytes].reduce(addToChecksum, EMPTY_CHECKSUM);
}

// The simulator is a layer above this package, so the little that the models need of it is spelt out.
interface Wire {
  readonly level: boolean;
  drive(level: boolean, owner: object): void;
  pull(pull: 'up', owner: object): void;
  watch(onChange: (level: boolean) => void): unknown;
}

interface ModelledChip extends Chip {
  createModel(context: { readonly device: DeviceSpec; pin(name: PinName): Wire }): object;
}

const registers: ModelledChip = {
  name: 'conformance-registers',
  summary: '4096 registers behind a two-byte pointer that a STOP sets to 0',
  buses: ['i2c'],
  allowsStop: true,
  createModel({ device }) {
    const cells = new Uint8Array(REGISTER_COUNT);
    let pointer = 0;
    let pointerBytesLeft = 0;
    let keep = false;
    const next = (): number => pointer++ % REGISTER_COUNT;
    const i2c = {
      start(address: number): boolean {
        pointerBytesLeft = 2;
        return address === device.address;
      },
      write(byte: number): boolean {
        if (pointerBytesLeft-- > 0) {
          if (pointerBytesLeft === 1) keep = ((byte << 8) & KEEP_POINTER) !== 0;
          pointer = ((pointer << 8) | byte) % REGISTER_COUNT;
          return true;
        }
        const register = next();
        if (register !== READ_ONLY_REGISTER) cells[register] = byte;
        return register !== READ_ONLY_REGISTER;
      },
      read: () => cells[next()],
      stop(): void {
        if (!keep) pointer = 0;
        keep = false;
      },
    };
    return { i2c };
  },
};

const echo: ModelledChip = {
  name: 'conformance-echo',
  summary: 'shift register that starts each selection with a checksum of the last',
  buses: ['spi'],
  sim: { mode: field.optional(field.choice([0, 1, 2, 3], 'an SPI mode'), 0) },
  createModel({ device }) {
    let held = 0;
    let sum = EMPTY_CHECKSUM;
    const spi = {
      modes: [device.sim.mode],
      select(): void {
        held = sum;
        sum = EMPTY_CHECKSUM;
      },
      output: () => held,
      input(byte: number): void {
        held = byte;
        sum = addToChecksum(sum, byte);
      },
      deselect: () => undefined,
    };
    return { spi };
  },
};

const jumper: ModelledChip = {
  name: 'conformance-jumper',
  summary: 'wire from one pin to another, with a pull-up',
  sim: { from: field.pin(), to: field.pin() },
  createModel(context) {
    const model = {};
    const from = context.pin(context.device.sim.from as PinName);
    const to = context.pin(context.device.sim.to as PinName);
    from.pull('up', model);
    to.drive(from.level, model);
    from.watch((level) => to.drive(level, model));
    return model;
  },
};

/**
 * The chips that the suite's boards name. They have models for the simulator, and no drivers.
 *
 * Each I2C chip has 4,096 registers:
 *
 * - The first two bytes of a write set the pointer, high byte first. The pointer advances with each
 *   data byte, wraps, and returns to 0 at a STOP.
 * - With 0x8000 added, the pointer outlasts one STOP, for a platform that lacks repeated STARTs.
 * - A byte written to the last register is refused.
 *
 * The SPI chip echoes:
 *
 * - Each byte comes back one byte later, MSB first.
 * - The first byte of a selection is a checksum of the previous selection's bytes. Start at 0x17,
 *   and for each byte take `(3 * sum + byte + 1) % 251`.
 * - It is in mode 0, unless the board gives `devices.echo0.sim.mode`.
 */
export const CONFORMANCE_CHIPS: readonly Chip[] = [registers, echo, jumper];
