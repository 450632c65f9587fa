import type { AnyTraceRecord } from '../../trace-format.js';

/** A protocol that can be decoded from a capture. @internal */
export interface CaptureProtocol {
  /** What a {@link CaptureBus} calls it: `i2c`. */
  readonly name: string;
  /** Its settings as they are typed: `scl=A,sda=B`. */
  readonly usage: string;
}

/** What a decoder is given. Times are microseconds. */
export interface DecoderContext {
  readonly bus: string;
  /** The bit of the levels that is this wire's, or 0 if it has no channel. */
  maskOf(wire: string): number;
  /** A setting that must be one of `choices`. */
  choice<Choice extends string | number>(
    key: string,
    choices: readonly Choice[],
  ): Choice | undefined;
  /** A setting that must be a whole number. */
  integer(key: string, min: number, max: number): number | undefined;
  emit(record: AnyTraceRecord): void;
  /** A transfer of which the capture has only a part. It gets a warning, and is kept only on request. */
  emitPartial(record: AnyTraceRecord, why: string): void;
  warn(t: number, message: string): void;
}

/** Follows one bus. After a gap in the capture, it is begun again. */
export interface Decoder {
  begin(t: number, levels: number): void;
  /** `changed` has the bits of `levels` that differ from before. */
  change(t: number, levels: number, changed: number): void;
  end(t: number): void;
}

/** All that the importer knows of a protocol. To add one, write a file like `i2c.ts`, and list it. */
export interface Protocol extends CaptureProtocol {
  /** Each wire, with what a channel that carries it tends to be called. */
  readonly wires: Readonly<Record<string, RegExp>>;
  /** Its keys other than wires and `bus`. */
  readonly settings: readonly string[];
  /** The keys that must be given: one or more of each list. */
  readonly needs: readonly (readonly string[])[];
  decoder(context: DecoderContext): Decoder;
}

/** Rounds a time to the nanosecond. */
export const rounded = (t: number): number => Math.round(t * 1000) / 1000;

/** How many times shorter than both of the two before it a pulse must be to count as a glitch. */
const GLITCH_RATIO = 5;

/** Warns of a pulse on a clock that is much shorter than those before it. */
export class GlitchWatch {
  #edgeAt = NaN;
  #width = NaN;
  #widthBefore = NaN;

  constructor(private readonly context: DecoderContext) {}

  /** A transfer begins, perhaps at another rate. */
  reset(): void {
    this.#edgeAt = this.#width = this.#widthBefore = NaN;
  }

  edge(t: number): void {
    const width = t - this.#edgeAt;
    if (width * GLITCH_RATIO < Math.min(this.#width, this.#widthBefore))
      this.context.warn(
        t,
        `a clock pulse of ${rounded(width)} us looks like a glitch; the bytes after it may be wrong`,
      );
    this.#widthBefore = this.#width;
    this.#width = width;
    this.#edgeAt = t;
  }
}
