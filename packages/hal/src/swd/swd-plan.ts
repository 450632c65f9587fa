import { type FailureStatus, type TransferOptions, type TransferPlan, us } from 'embvm-ts/core';

/** @internal */
export type SwdFailure = readonly [status: FailureStatus, advice: string];

/** Accesses to one register, one for each word of `data`. */
export interface SwdStep {
  /** The debug port, or the access port and bank that the debug port's SELECT names. */
  readonly port: 'dp' | 'ap';
  /** The register: 0, 4, 8 or 12. */
  readonly address: number;
  /** The direction. */
  readonly dir: 'write' | 'read';
  /** The words to write, or the buffer to read into. */
  readonly data: Uint32Array;
  /** Judges the first word that was read. What it returns fails the operation. @internal */
  readonly check?: (word: number) => SwdFailure | undefined;
  /** Whether it is held back until every step before it has been answered and judged. @internal */
  readonly waits?: boolean;
}

/** A batch of register accesses, with nobody else's in between. */
export interface SwdOp extends TransferOptions {
  /** Each read gives its own register's value: the bus hides that an access port answers late. */
  readonly steps: readonly SwdStep[];
  /** Reset the line and power the debug port up first, even if it has been answering. */
  readonly reconnect?: boolean;
}

/** An SWD operation, checked. Its `length` is four bytes for each access. */
export interface SwdPlan extends TransferPlan {
  /** None is empty. */
  readonly steps: readonly SwdStep[];
  /** Whether to connect afresh first. */
  readonly reconnect: boolean;
}

/** The request, two turnarounds, the acknowledgement, and a word with its parity. */
export const CLOCKS_PER_ACCESS = 46;
/** For the default timeout: a step that waits costs a trip to the probe. */
const ROUND_TRIP_US = 2000;

function checkStep(step: unknown): void {
  const { port, address, dir, data } = Object(step) as Record<string, unknown>;
  const isWords = Object.prototype.toString.call(data) === '[object Uint32Array]';
  if ((port !== 'dp' && port !== 'ap') || (dir !== 'write' && dir !== 'read') || !isWords) {
    throw new TypeError(
      `an SWD step needs port ('dp' or 'ap'), address, dir ('write' or 'read') and data (a Uint32Array)`,
    );
  }
  if (address !== 0 && address !== 4 && address !== 8 && address !== 12) {
    throw new RangeError(
      `an SWD register is at 0, 4, 8 or 12, in the bank that SELECT names; got ${String(address)}`,
    );
  }
}

export function planSwd(op: SwdOp, hz: number): SwdPlan {
  const given: unknown = op.steps;
  if (!Array.isArray(given)) throw new TypeError('steps must be an array');
  op.steps.forEach(checkStep);
  const steps = op.steps.filter(({ data }) => data.length > 0);
  const accesses = steps.reduce((sum, { data }) => sum + data.length, 0);
  const trips = steps.filter(({ waits }) => waits).length;
  return {
    steps,
    reconnect: op.reconnect ?? false,
    hz,
    length: 4 * accesses,
    wireTime: us((accesses * CLOCKS_PER_ACCESS * 1e6) / hz + trips * ROUND_TRIP_US),
  };
}
