import { hex } from 'embvm-ts/core';
import type { ChipModel, ModelContext, Picture, SpiTarget } from 'embvm-ts/internal/sim';
import { PanelPort, type PanelPins } from '../model-kit/panel-port.js';
import { noise } from '../model-kit/noise.js';

const WIDTH = 84;
const BANKS = 6;
const HEIGHT = 8 * BANKS;
/** The D and E bits of display control. */
const Mode = { blank: 0, allOn: 1, normal: 4, inverse: 5 };
const GLASS = { lit: [176, 204, 168], unlit: [136, 152, 128] };
const INK = [24, 32, 28];

class Registers {
  poweredDown = true;
  vertical = false;
  extended = false;
  mode = Mode.blank;
  vop = 0;
  x = 0;
  bank = 0;
}

/** The PCD8544 of a Nokia 5110's LCD. Any operating voltage but 0 gives a clear picture. */
export class Pcd8544Model implements ChipModel {
  /** Its SPI side. */
  readonly spi: SpiTarget;
  readonly #context: ModelContext<unknown, unknown>;
  readonly #port: PanelPort;
  /** A module whose reset pin the board does not name is taken to have a circuit that pulses it. */
  #resetsItself: boolean;
  #wasReset = false;
  #ram = noise(WIDTH * BANKS);
  #chip = new Registers();

  /** @internal */
  constructor(context: ModelContext<unknown, unknown>, pins: PanelPins) {
    this.#context = context;
    this.#resetsItself = pins.reset === undefined;
    this.#port = new PanelPort(context, pins, {
      modes: [0, 3],
      maxHz: 4_000_000,
      // The datasheet's 100 ns is less than any two changes of a pin are apart.
      resetPulseUs: 0,
      reset: () => {
        this.#chip = new Registers();
        this.#wasReset = true;
      },
      command: (byte) => this.#command(byte),
      data: (byte) => this.#data(byte),
    });
    this.spi = this.#port.spi;
  }

  /** The operating voltage's setting, from 0 to 127, which is the contrast. @internal */
  get vop(): number {
    return this.#chip.vop;
  }

  /** What the glass shows now, row by row: 255 for a dark dot, and 0 for a clear one. */
  pixels(): Uint8Array {
    const { poweredDown, mode, vop } = this.#chip;
    const pixels = new Uint8Array(WIDTH * HEIGHT);
    if (!this.#port.awake || poweredDown || vop === 0 || mode === Mode.blank) return pixels;
    if (mode === Mode.allOn) return pixels.fill(255);
    for (let y = 0; y < HEIGHT; y++)
      for (let x = 0; x < WIDTH; x++) {
        const bit = ((this.#ram[(y >> 3) * WIDTH + x] ?? 0) >> (y & 7)) & 1;
        pixels[y * WIDTH + x] = 255 * (mode === Mode.inverse ? 1 - bit : bit);
      }
    return pixels;
  }

  /** {@link pixels} in RGBA, dark on grey-green glass. */
  picture(): Picture {
    const glass = this.#port.backlit ? GLASS.lit : GLASS.unlit;
    const data = new Uint8ClampedArray(WIDTH * HEIGHT * 4).fill(255);
    this.pixels().forEach((dark, i) => data.set(dark ? INK : glass, 4 * i));
    return { width: WIDTH, height: HEIGHT, data };
  }

  /** The glass goes clear. */
  powerOff(): void {
    this.#port.powered = false;
  }

  /** Its RAM holds noise, and it needs a reset pulse. */
  powerOn(): void {
    this.#port.powered = true;
    this.#wasReset = false;
    this.#ram = noise(WIDTH * BANKS);
    this.#chip = new Registers();
  }

  /** A trace does not show the reset pin. */
  beginCheck(): void {
    this.#resetsItself = true;
  }

  #command(byte: number): void {
    const chip = this.#chip;
    if (!this.#wasReset && !this.#resetsItself)
      this.#context.report('got a command before the reset pulse that must follow power-on');
    if (byte >> 3 === 0b100) {
      chip.poweredDown = (byte & 4) !== 0;
      chip.vertical = (byte & 2) !== 0;
      chip.extended = (byte & 1) !== 0;
    } else if (byte !== 0 && !(chip.extended ? this.#extended(byte) : this.#basic(byte))) {
      const set = chip.extended ? 'extended' : 'basic';
      this.#context.report(`${hex(byte)} is no command of the ${set} set`);
    }
  }

  #basic(byte: number): boolean {
    const chip = this.#chip;
    if (byte >= 0x80 && byte < 0x80 + WIDTH) chip.x = byte - 0x80;
    else if (byte >= 0x40 && byte < 0x40 + BANKS) chip.bank = byte - 0x40;
    else if ((byte & ~Mode.inverse) === 0x08) chip.mode = byte & Mode.inverse;
    else return false;
    return true;
  }

  /** The temperature coefficient and the bias do not change the picture. */
  #extended(byte: number): boolean {
    if (byte >= 0x80) this.#chip.vop = byte - 0x80;
    return byte >= 0x80 || byte >> 2 === 1 || byte >> 3 === 2;
  }

  #data(byte: number): void {
    const chip = this.#chip;
    this.#ram[chip.bank * WIDTH + chip.x] = byte;
    if (chip.vertical) {
      chip.bank = (chip.bank + 1) % BANKS;
      if (chip.bank === 0) chip.x = (chip.x + 1) % WIDTH;
    } else {
      chip.x = (chip.x + 1) % WIDTH;
      if (chip.x === 0) chip.bank = (chip.bank + 1) % BANKS;
    }
  }
}
