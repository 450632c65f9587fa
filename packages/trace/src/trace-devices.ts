import { isObject } from './parse-record.js';

/** A device of the board that a trace is from, as the trace's header lists it. @internal */
export interface TraceDevice {
  /** Its name on the board. */
  readonly name: string;
  /** The name of its chip. */
  readonly chip: string;
  /** Which of that chip's relatives it is, where the board has a `part`. */
  readonly part?: string;
  /** Its bus, which may be a multiplexer's channel. */
  readonly bus: string;
  /** On I2C, every address that it answers at. */
  readonly addresses?: readonly number[];
  /** On SPI, the controller's chip-select line. */
  readonly cs?: number;
  /** On SPI, the pin that serves as chip select. */
  readonly csPin?: string;
}

/** What is needed of a board's `DeviceSpec`. */
interface Spec {
  readonly name: string;
  readonly bus: { readonly name: string } | undefined;
  readonly address: number | undefined;
  readonly cs: number | null | undefined;
  readonly csPin: string | number | undefined;
  readonly options: Readonly<Record<string, unknown>>;
  readonly chip: { readonly name: string; addresses?(device: never): readonly number[] };
}

const MOST_DEVICES = 1024;

const textOf = (value: unknown) => (typeof value === 'string' ? value : undefined);

/**
 * Those of a board's devices that are on a bus.
 *
 * @internal
 */
export function traceDevicesOf(devices: readonly Spec[]): TraceDevice[] {
  return devices.flatMap((device) => {
    const { name, chip, bus, address, cs, csPin, options } = device;
    if (!bus) return [];
    return {
      name,
      chip: chip.name,
      part: textOf(options.part),
      bus: bus.name,
      addresses:
        address === undefined ? undefined : (chip.addresses?.(device as never) ?? [address]),
      cs: cs ?? undefined,
      csPin: csPin?.toString(),
    };
  });
}

/** The devices of a header. Older traces were free to use the key, so anything else is passed over. */
export function parseDevices(list: unknown): TraceDevice[] {
  if (!Array.isArray(list)) return [];
  return list.slice(0, MOST_DEVICES).flatMap((raw: unknown) => {
    if (!isObject(raw)) return [];
    const { name, chip, bus, addresses, cs } = raw;
    if (typeof name !== 'string' || typeof chip !== 'string' || typeof bus !== 'string') return [];
    return {
      name,
      chip,
      part: textOf(raw.part),
      bus,
      addresses: Array.isArray(addresses)
        ? addresses.slice(0, 128).filter((it) => typeof it === 'number')
        : undefined,
      cs: typeof cs === 'number' ? cs : undefined,
      csPin: textOf(raw.csPin),
    };
  });
}
