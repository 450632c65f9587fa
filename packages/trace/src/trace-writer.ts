import type { DriverRegistry } from 'embvm-ts/core';
import {
  I2cChannel,
  I2cMaster,
  pinTrafficOf,
  SpiMaster,
  SwdMaster,
  type TrafficRecord,
  Uart,
} from 'embvm-ts/hal';
import type { TraceDevice } from './trace-devices.js';
import { type AnyTraceRecord, FORMAT, VERSION } from './trace-format.js';

/** A mebibyte each way, which keeps a line well within what readers take. */
const LONGEST_HEX = 2 * 2 ** 20;
const MOST_PACKETS = 2 ** 14;

/** Turns records into the text of a trace. */
export class TraceWriter {
  readonly #output: (line: string) => void;

  /**
   * Writes the header at once.
   *
   * @param output - Takes each whole line, with its line break.
   * @param source - Free text that says where the trace came from.
   */
  constructor(output: (line: string) => void, source?: string);
  /** With the board's devices, by which a reader can name the records. @internal */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- only the first is public
  constructor(output: (line: string) => void, source: string, devices: readonly TraceDevice[]);
  constructor(output: (line: string) => void, source = '', devices: readonly TraceDevice[] = []) {
    this.#output = output;
    this.#line({
      format: FORMAT,
      version: VERSION,
      source,
      ...(devices.length > 0 && { devices }),
    });
  }

  /** Writes a record. One of over 1 MiB becomes several lines; on SPI, all but the last are `held`. */
  write(record: AnyTraceRecord): void {
    if (record.type === 'uart' && record.data.length > LONGEST_HEX) return this.#halve(record);
    if (record.type === 'swd' && record.packets.length > MOST_PACKETS)
      return this.#halvePackets(record);
    const length = record.type === 'spi' ? Math.max(record.mosi.length, record.miso.length) : 0;
    if (record.type !== 'spi' || length <= LONGEST_HEX)
      return this.#line({ ...record, line: undefined });
    const timeAt = (at: number): number =>
      Math.round((record.t + ((record.end - record.t) * at) / length) * 1000) / 1000;
    for (let from = 0; from < length; from += LONGEST_HEX) {
      const to = Math.min(length, from + LONGEST_HEX);
      this.#line({
        ...record,
        t: timeAt(from),
        end: timeAt(to),
        mosi: record.mosi.slice(from, to),
        miso: record.miso.slice(from, to),
        line: undefined,
        ...(to < length && { held: true, status: undefined }),
      });
    }
  }

  #halve(record: Extract<AnyTraceRecord, { type: 'uart' }>): void {
    const half = 2 * Math.floor(record.data.length / 4);
    const middle = Math.min(record.end, Math.ceil((record.t + record.end) / 2));
    this.write({ ...record, end: middle, data: record.data.slice(0, half), status: undefined });
    this.write({ ...record, t: middle, data: record.data.slice(half) });
  }

  #halvePackets(record: Extract<AnyTraceRecord, { type: 'swd' }>): void {
    const { t, end, packets } = record;
    const [half, middle] = [packets.length >> 1, Math.min(end, Math.ceil((t + end) / 2))];
    this.write({ ...record, end: middle, packets: packets.slice(0, half), status: undefined });
    this.write({ ...record, t: middle, packets: packets.slice(half), reset: undefined });
  }

  #line(value: object): void {
    this.#output(`${JSON.stringify(value)}\n`);
  }
}

/**
 * Hears every transaction on a board's I2C and SPI buses, until the function returned is called. To
 * hear the drivers start as well, call it from `openBoard`'s `beforeStart`.
 *
 * @example
 * ```ts
 * const stop = recordTraffic(board, (record) => console.log(describeRecord(record)));
 * await board.get(Sensor).read();
 * stop();
 * ```
 * @see [Traces](../../../docs/traces.md)
 */
export function recordTraffic(
  board: { readonly registry: DriverRegistry },
  listener: (record: TrafficRecord) => void,
): () => void {
  const { registry } = board;
  const subscriptions = [
    // A multiplexer's channels are heard on the controller's bus, along with their selection.
    ...registry
      .findAll(I2cMaster)
      .filter((bus) => !(bus instanceof I2cChannel))
      .map((bus) => bus.traffic$.subscribe(listener)),
    ...registry.findAll(SpiMaster).map((bus) => bus.traffic$.subscribe(listener)),
  ];
  return () => subscriptions.forEach((subscription) => subscription.unsubscribe());
}

/**
 * As {@link recordTraffic}, with the board's serial ports, SWD buses and pins too. An input's level is heard
 * when a driver or the application reads or watches it.
 */
export function recordAllTraffic(
  board: { readonly registry: DriverRegistry },
  listener: (record: AnyTraceRecord) => void,
): () => void {
  const stopBuses = recordTraffic(board, listener);
  const subscription = pinTrafficOf(board.registry).subscribe(listener);
  for (const port of board.registry.findAll(Uart))
    subscription.add(port.traffic$.subscribe(listener));
  for (const bus of board.registry.findAll(SwdMaster))
    subscription.add(bus.traffic$.subscribe(listener));
  return () => {
    stopBuses();
    subscription.unsubscribe();
  };
}
