import type { BitOrder, SpiMode } from 'embvm-ts/hal';

/**
 * What a model says of a byte that a real chip gave: the mask of the bits that it can vouch for
 * (0xff for all, 0 for a byte that means nothing), or that it has `learned` the byte from the trace.
 */
export type Verdict = number | 'learned';

/** A chip as an I2C bus sees it. */
export interface I2cTarget {
  /** The fastest clock that it takes. A faster one is reported. */
  readonly maxHz?: number;
  /** A START or repeated START, and an address: anyone's. Returns whether it acknowledges. */
  start(address: number, dir: 'write' | 'read'): boolean;
  /**
   * After a `start` that it acknowledged: for how many microseconds it holds SCL low. A wait is told once.
   *
   * @internal
   */
  takeStretch?(): number;
  /** A byte written to it. Returns whether it acknowledges. */
  write(byte: number): boolean;
  /** The next byte read from it. */
  read(): number;
  /** A STOP, whoever the transaction was for. */
  stop?(): void;
  /** In a trace check, before `start`: whether the real bus acknowledged. See {@link ChipModel.beginCheck}. */
  witnessStart?(address: number, acknowledged: boolean): void;
  /** In a trace check, before `read`: what the real chip gave. Without this, all bits are compared. */
  witness?(byte: number): Verdict;
}

/** A chip as an SPI bus sees it. For each byte, `output` comes before `input`, as on the wire. */
export interface SpiTarget {
  /** The modes that it works in. In any other, it gets and gives bits one place late. */
  readonly modes: readonly SpiMode[];
  /** Default: `msbFirst`. */
  readonly order?: BitOrder;
  /** The fastest clock that it takes. A faster one is reported. */
  readonly maxHz?: number;
  /**
   * True if `output` uses its `mosi`, so that what clocks single bits must ask again for each.
   *
   * @internal
   */
  readonly answersWithinByte?: boolean;
  /** Its chip select was asserted. */
  select(): void;
  /**
   * What it drives during the coming byte, or undefined if it leaves MISO alone. It must change
   * nothing, since it can be asked about a byte that is never clocked. `mosi` is the byte that
   * comes in meanwhile; each bit of the answer may depend only on the bits before it.
   */
  output(mosi?: number): number | undefined;
  /** A whole byte was clocked in, and so the one from `output` was clocked out. */
  input(byte: number): void;
  /** Its chip select was released. */
  deselect(): void;
  /**
   * A shortcut for a run of bytes during which it ignores the time, as in a memory read. Fills the
   * start of `miso` and returns how many bytes it did, which may be 0. `mosi` is what is sent
   * meanwhile, unless that is only filler; it may be the same memory as `miso`.
   */
  stream?(miso: Uint8Array, mosi?: Uint8Array): number;
  /** In a trace check, before `output`: what the real chip gave. Without this, all bits are compared. */
  witness?(byte: number): Verdict;
  /** A byte was clocked while it was not selected. */
  idleClock?(): void;
}

/** A chip as an SWD bus sees it: its debug port, a packet at a time. The wire deals with the bits. */
export interface SwdTarget {
  /** The fastest clock that it takes. A faster one is reported. */
  readonly maxHz?: number;
  /** True if it hears nothing after power-up until the switch from JTAG. */
  readonly startsInJtag?: boolean;
  /** Whether a word's clocks follow a WAIT or a FAULT too, as CTRL/STAT's ORUNDETECT asks. */
  readonly detectsOverrun: boolean;
  /** SWDIO was high for 50 clocks. */
  lineReset(): void;
  /**
   * Answers a request, or returns undefined to fall silent until a line reset. `delayed` says that
   * a fault is holding it up, so that it should answer WAIT wherever it may.
   */
  request(
    port: 'dp' | 'ap',
    address: number,
    dir: 'write' | 'read',
    delayed: boolean,
  ): 'ok' | 'wait' | 'fault' | undefined;
  /** The word for a read that it answered with `ok`. */
  read(): number;
  /** The word of a write that it answered with `ok`. */
  write(word: number, parityOk: boolean): void;
}

/** Where a simulation keeps its models' images. Paths are as the board gives them. */
export interface SimFiles {
  /** The contents of a file, or undefined if there is none. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** Replaces a file, whole or not at all. */
  write(path: string, contents: Uint8Array): Promise<void>;
}

/** What a chip looks like, laid out as an `ImageData` is. */
export interface Picture {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Red, green, blue and alpha for each pixel, row by row. */
  readonly data: Uint8ClampedArray;
}

/**
 * A simulated chip. Its bus side is `i2c`, `spi` or `swd`, and its pins; whatever else it has is its test
 * side. It works out its state from the clock when asked, so that an idle chip costs nothing.
 */
export interface ChipModel {
  /** Its I2C side. */
  readonly i2c?: I2cTarget;
  /** Its SPI side. */
  readonly spi?: SpiTarget;
  /** Its SWD side. */
  readonly swd?: SwdTarget;
  /** What it shows now. Screenshots, the terminal view and the workbench draw any model that has this. */
  picture?(): Picture;
  /** For an I2C multiplexer: whether the chips on a channel are connected to its own bus now. */
  connects?(channel: number): boolean;
  /** The power has gone: whatever it was in the middle of is cut short. */
  powerOff?(): void;
  /** The power is back: it is as after reset. A new model is powered already. */
  powerOn?(): void;
  /**
   * A trace is about to be checked against it. From now on its `witness` methods hear each answer of
   * the real chip just before its own is asked for. It may follow them wherever real chips differ,
   * as in when a busy time ends or what unwritten memory holds, and nowhere else.
   */
  beginCheck?(): void;
  /** The simulation is over: time to save an image. */
  close?(): Promise<void> | void;
}
