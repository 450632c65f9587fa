import {
  type BridgeFamily,
  BridgePlatform,
  type BridgePlatformOptions,
} from '../bridge/bridge-platform.js';
import { type PinOut, PINS_PER_PORT } from '../bridge/pin-out.js';
import { MpsseI2c } from './mpsse-i2c.js';
import { type FtdiPart, MpssePort } from './mpsse-port.js';
import { CHIP_SELECTS, FIRST_CHIP_SELECT, MpsseSpi } from './mpsse-spi.js';
import { MpsseSwdMaster } from './mpsse-swd-master.js';

/** How to make an {@link FtdiPlatform}. */
export interface FtdiPlatformOptions extends BridgePlatformOptions {
  /** Which part it is. */
  readonly name: 'ft232h' | 'ft2232h' | 'ft4232h';
}

const AC7 = 1 << 15;

const PARTS: Record<FtdiPlatformOptions['name'], FtdiPart> = {
  ft232h: { ports: 1, highPins: true, driveZero: true, pulledDown: AC7 },
  ft2232h: { ports: 2, highPins: true, driveZero: false },
  // Its ports C and D have no MPSSE.
  ft4232h: { ports: 2, highPins: false, driveZero: false },
};

const BANKS = ['AD', 'AC', 'BD', 'BC'];
const BUS_BITS = [0, 1, 2];
const RETURNED_CLOCK_BIT = 7;

function pinOutOf({ ports, highPins, pulledDown = 0 }: FtdiPart): PinOut {
  const banks = BANKS.slice(0, 2 * ports).map((bank, i) => (highPins || i % 2 === 0 ? bank : ''));
  return {
    names: Array.from({ length: ports * PINS_PER_PORT }, (_, number) => {
      const bank = banks[number >> 3];
      return bank ? `${bank}${number & 7}` : undefined;
    }),
    summary: banks
      .flatMap((bank, i) => (bank ? `${bank}0 to ${bank}7 (${8 * i} to ${8 * i + 7})` : []))
      .join(', '),
    ports,
    separateI2c: false,
    clockStretching: true,
    swd: true,
    firstChipSelect: FIRST_CHIP_SELECT,
    chipSelects: CHIP_SELECTS,
    outputs: ~0,
    pulledDown,
    bitsOf: ({ usb }) => (usb.clockStretching ? [...BUS_BITS, RETURNED_CLOCK_BIT] : BUS_BITS),
  };
}

/**
 * An FT232H, FT2232H or FT4232H. Each port carries one I2C, SPI or SWD bus, and GPIO on its other
 * pins. The FT4232H's ports C and D cannot be used.
 *
 * In SPI modes 1 and 3, the last bit of each step is made with pin commands, and so is longer than
 * the others. Every byte has eight pulses, and the clock idles during every wait.
 */
export class FtdiPlatform extends BridgePlatform {
  constructor(options: FtdiPlatformOptions) {
    if (!Object.hasOwn(PARTS, options.name))
      throw new RangeError(
        `name must be one of ${Object.keys(PARTS).join(', ')}; got ${options.name}`,
      );
    const part = PARTS[options.name];
    const family: BridgeFamily<MpssePort> = {
      pinOut: pinOutOf(part),
      port: (link, index) => new MpssePort(link, index, part),
      i2c: (port, { usb }) => new MpsseI2c(port, usb.clockStretching),
      spi: (port) => new MpsseSpi(port),
      swd: (port) => {
        MpsseSwdMaster.rest(port);
        return (essentials) => new MpsseSwdMaster(essentials, port);
      },
    };
    super(options.name, family, options);
  }
}
