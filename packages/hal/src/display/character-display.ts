import { DriverBase, DriverError, type DriverOptions, DriverType } from 'embvm-ts/core';
import { composed, wrapText } from 'embvm-ts/graphics';
import { indent, type TextAlign } from './text-box.js';

/** How to make a {@link CharacterDisplay}. */
export interface CharacterDisplayOptions extends DriverOptions {
  /** Characters in a row. */
  readonly columns: number;
  /** Rows of characters. */
  readonly rows: number;
}

/** How a character display marks the place where text goes next. */
export type CursorStyle = 'none' | 'underline' | 'blink';

/** What a {@link CharacterDisplay} asks its chip to show. */
export interface CharacterPage {
  /** The text of each cell, row by row. */
  readonly cells: readonly string[];
  /** The characters that the application has defined, as rows with `#` for a dot. */
  readonly glyphs: ReadonlyMap<string, readonly string[]>;
  /** The cursor's mark, and its index in `cells`. */
  readonly cursor: { readonly style: CursorStyle; readonly cell: number };
}

/** How a character display shows its text. */
export interface CharacterSettings {
  /** Whether the text shows. */
  readonly on: boolean;
  /** Whether the backlight is lit. */
  readonly backlight: boolean;
  /** From 0 to 255. */
  readonly contrast: number;
}

const CURSOR_STYLES = ['none', 'underline', 'blink'];

/**
 * Rows of text: a character LCD, or seven-segment digits. Columns and rows count from 0 at the top
 * left. Printing is synchronous and touches only a buffer; {@link display} sends what changed. Text
 * that falls outside is clipped.
 *
 * @example
 * ```ts
 * const lcd = board.get(CharacterDisplay);
 * lcd.printLine(0, 'Température');
 * lcd.printLine(1, '21.5 °C', 'right');
 * await lcd.display();
 * ```
 * @see [Displays](../../../../docs/displays.md)
 */
export abstract class CharacterDisplay extends DriverBase {
  /** Characters in a row. */
  readonly columns: number;
  /** Rows of characters. */
  readonly rows: number;
  /** The mark at the cursor, from the next {@link display}. Starts as `none`. */
  cursorStyle: CursorStyle = 'none';
  readonly #cells: string[];
  readonly #glyphs = new Map<string, readonly string[]>();
  #column = 0;
  #row = 0;

  constructor(options: CharacterDisplayOptions) {
    const { columns, rows } = options;
    if (![columns, rows].every((side) => Number.isInteger(side) && side >= 1 && side <= 1024))
      throw new RangeError(`columns and rows must be from 1 to 1024; got ${columns}x${rows}`);
    super({ ...options, type: DriverType.CharacterDisplay });
    this.columns = columns;
    this.rows = rows;
    this.#cells = Array<string>(columns * rows).fill(' ');
  }

  /** The text in the buffer, row by row. */
  get lines(): string[] {
    return Array.from({ length: this.rows }, (_, row) =>
      this.#cells.slice(row * this.columns, (row + 1) * this.columns).join(''),
    );
  }

  /** Blanks the buffer, and moves the cursor to the top left. */
  clear(): void {
    this.#cells.fill(' ');
    this.cursor(0, 0);
  }

  /** Sets where text goes next. */
  cursor(column: number, row: number): void {
    if (!Number.isInteger(column) || !Number.isInteger(row))
      throw new RangeError(`the column and row must be whole numbers; got ${column}, ${row}`);
    this.#column = column;
    this.#row = row;
  }

  /** Prints at the cursor, and moves it on. `\n` goes to the start of the next row. */
  print(text: string): void {
    const lines = composed(text).split(/\r\n?|\n/);
    // All of it is checked before any is written.
    const rows = lines.map((line) => this.cellsOf(line));
    rows.forEach((cells, i) => {
      if (i > 0) this.cursor(0, this.#row + 1);
      for (const cell of cells) {
        if (this.#cursorIsInside) this.#cells[this.#row * this.columns + this.#column] = cell;
        this.#column++;
      }
    });
  }

  /** Moves the cursor, and prints. */
  printString(column: number, row: number, text: string): void {
    this.cursor(column, row);
    this.print(text);
  }

  /**
   * Replaces a whole row. Longer text wraps between words, and replaces the rows below too.
   *
   * @throws `RangeError` if the rows left cannot hold it, since a number cut short is a wrong one.
   */
  printLine(row: number, text: string, align: TextAlign = 'left'): void {
    const widthOf = (piece: string): number => this.cellsOf(piece).length;
    const fits = !/[\r\n]/.test(composed(text)) && widthOf(composed(text)) <= this.columns;
    const lines = fits ? [composed(text)] : wrapText(text, this.columns, widthOf);
    if (!Number.isInteger(row) || row < 0 || row >= this.rows)
      throw new RangeError(`${this.name}: there is no row ${row}; use 0 to ${this.rows - 1}`);
    if (row + lines.length > this.rows) {
      throw new RangeError(
        `${this.name}: ${JSON.stringify(text)} does not fit in ${this.columns}x${this.rows - row} characters; shorten it, or clip it with printString`,
      );
    }
    const starts = lines.map((line) => indent(this.columns - widthOf(line), align));
    this.#cells.fill(' ', row * this.columns, (row + lines.length) * this.columns);
    lines.forEach((line, i) => this.printString(starts[i] ?? 0, row + i, line));
  }

  /**
   * Gives a character a look of your own, wherever it is printed.
   *
   * @param rows - up to 8 rows of up to 5 dots from the top, with `#` for a dot.
   */
  defineCharacter(character: string, rows: readonly string[]): void {
    const name = composed(character);
    if (Array.from(name).length !== 1)
      throw new RangeError(`define one character at a time; got ${JSON.stringify(character)}`);
    const isRow = (row: unknown): boolean => typeof row === 'string' && row.length <= 5;
    if (!(rows instanceof Object) || rows.length > 8 || !rows.every(isRow))
      throw new RangeError("a character is up to 8 rows of up to 5 dots, such as '.###.'");
    this.#glyphs.set(name, [...rows]);
  }

  /** Shows the buffer as it is at this call. If it rejects, the next call repairs the display. */
  async display(options: { readonly signal?: AbortSignal } = {}): Promise<void> {
    this.requireStarted();
    options.signal?.throwIfAborted();
    if (!CURSOR_STYLES.includes(this.cursorStyle))
      throw new RangeError(
        `cursorStyle must be one of ${CURSOR_STYLES.join(', ')}; got ${this.cursorStyle}`,
      );
    const cursor = this.#cursorIsInside
      ? { style: this.cursorStyle, cell: this.#row * this.columns + this.#column }
      : { style: 'none' as const, cell: 0 };
    const page = { cells: [...this.#cells], glyphs: new Map(this.#glyphs), cursor };
    await this.onDisplay(page, options.signal);
  }

  /** Lights the backlight, or with `false` puts it out. */
  backlight(on = true): Promise<void> {
    return this.#adjust('backlight', on, typeof on === 'boolean', 'true or false');
  }

  /** Shows the text, or with `false` hides it. It is kept. */
  power(on: boolean): Promise<void> {
    return this.#adjust('on', on, typeof on === 'boolean', 'true or false');
  }

  /** Sets the brightness of LED digits, from 0 (dim) to 255. */
  contrast(level: number): Promise<void> {
    return this.#adjust(
      'contrast',
      level,
      (level & 0xff) === level,
      'a whole number from 0 to 255',
    );
  }

  /**
   * The cells that one line of text takes. Override it to share cells, or to refuse characters.
   *
   * @internal
   */
  protected cellsOf(line: string): string[] {
    return Array.from(line);
  }

  /** Makes the chip show a page, which is its own to keep. */
  protected abstract onDisplay(page: CharacterPage, signal?: AbortSignal): Promise<void>;

  /** Makes the chip follow a change, which has been checked. Without this, every change is refused. */
  protected onAdjust?(change: Partial<CharacterSettings>): Promise<void>;

  get #cursorIsInside(): boolean {
    const inRow = this.#column >= 0 && this.#column < this.columns;
    return inRow && this.#row >= 0 && this.#row < this.rows;
  }

  async #adjust(
    key: keyof CharacterSettings,
    value: boolean | number,
    valid: boolean,
    expected: string,
  ): Promise<void> {
    if (!valid) throw new RangeError(`${key} must be ${expected}; got ${String(value)}`);
    this.requireStarted();
    if (!this.onAdjust) throw new DriverError(this.name, `has no "${key}" setting`);
    await this.onAdjust({ [key]: value });
  }
}
