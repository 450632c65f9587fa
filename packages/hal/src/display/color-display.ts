import type { DriverOptions } from 'embvm-ts/core';
import {
  type Color,
  ColorFrameBuffer,
  type ColorInk,
  type RgbaImage,
  type Rotation,
} from 'embvm-ts/graphics';
import type { DrawColor, DrawMode } from './basic-display.js';
import { BufferedDisplay } from './buffered-display.js';
import type { TextBox, TextSize } from './text-box.js';

/** How to make a {@link ColorDisplay}. */
export interface ColorDisplayOptions extends DriverOptions {
  /** Of the panel, in pixels, before any rotation. */
  readonly width: number;
  /** Likewise. */
  readonly height: number;
  /** The rotation to start with. Default: 0. */
  readonly rotation?: Rotation;
}

/**
 * A `BasicDisplay` that also takes `'#rrggbb'` wherever it takes a colour, and shows images in
 * colour. In `xor` mode, each pixel's bits are XORed with the colour's. A chip's driver adds
 * `display`, which sends {@link frame}.
 *
 * @example
 * ```ts
 * const screen = board.get(ColorDisplay);
 * screen.clear('#002040');
 * screen.drawText(10, 10, '21.5 °C', { color: '#ffcc00' });
 * await screen.display();
 * ```
 * @see [Displays](../../../../docs/displays.md)
 */
export abstract class ColorDisplay extends BufferedDisplay<Color, ColorInk> {
  /** The buffer, which also takes sprites. */
  readonly frame: ColorFrameBuffer;
  #drawColor: Color = 'white';

  constructor(options: ColorDisplayOptions) {
    const frame = new ColorFrameBuffer(options.width, options.height);
    frame.rotation = options.rotation ?? 0;
    super(options);
    this.frame = frame;
  }

  /** Starts as `white`. It takes any colour and reads back as it was set, though with `BasicDisplay`'s type. */
  get drawColor(): DrawColor {
    return this.#drawColor as DrawColor;
  }

  set drawColor(color: Color) {
    this.#drawColor = color;
  }

  /** Fills the buffer with a colour, by default black, and moves the cursor to the top left. */
  override clear(color: Color = 'black'): void {
    this.frame.rectFill(0, 0, this.screenWidth, this.screenHeight, color);
    this.cursor(0, 0);
  }

  /** Whether a pixel of the buffer is anything but black. */
  getPixel(x: number, y: number): boolean {
    return this.getColor(x, y) !== '#000000';
  }

  /** The colour of a pixel of the buffer as `'#rrggbb'`, to the 5, 6 and 5 bits that are kept. */
  getColor(x: number, y: number): Color {
    return this.frame.get(x, y);
  }

  override lineH(x: number, y: number, width: number, color?: Color, mode?: DrawMode): void {
    this.rectFill(x, y, width, 1, color, mode);
  }

  override lineV(x: number, y: number, height: number, color?: Color, mode?: DrawMode): void {
    this.rectFill(x, y, 1, height, color, mode);
  }

  override drawText(
    x: number,
    y: number,
    text: string,
    options?: TextBox & { readonly color?: Color },
  ): TextSize {
    // The colour is only handed on to drawChar, which takes any.
    return super.drawText(x, y, text, options as TextBox);
  }

  /** Draws an image with its top left at (x, y). What is under it shows where it is transparent. */
  override drawImage(x: number, y: number, image: RgbaImage): void {
    this.frame.image(x, y, image);
  }

  /** @internal */
  protected inkOf(color: Color, xor: boolean): ColorInk {
    return xor ? { xor: color } : color;
  }
}
