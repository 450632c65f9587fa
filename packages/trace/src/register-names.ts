import { fromHex, printable } from 'embvm-ts/core';
import {
  describeAccess,
  type I2cTraffic,
  type RegisterAccess,
  type RegisterMap,
  type SpiTraffic,
} from 'embvm-ts/hal';
import type { TraceDevice } from './trace-devices.js';
import type { AnyTraceRecord } from './trace-format.js';

interface Bus {
  readonly name: string;
  readonly behind?: { readonly name: string; readonly index: number; readonly bus: Bus };
}

/** What is needed of a board's `DeviceSpec`. */
interface Device {
  readonly name: string;
  readonly bus: Bus | undefined;
  readonly address: number | undefined;
  readonly cs: number | null | undefined;
  readonly csPin: string | number | undefined;
  readonly chip: {
    readonly registers?: RegisterMap;
    channels?(device: never): {
      readonly count: number;
      connects?(controlByte: number, channel: number): boolean;
    };
  };
}

/**
 * Gives a device's entry and its keys, if they are known.
 *
 * @internal
 */
export type SpecOf = (
  device: TraceDevice,
) => { readonly chip: Device['chip']; readonly options: object } | undefined;

/**
 * Finds a header's devices among these chips. A header gives no more of a device's keys than its part.
 *
 * @internal
 */
export function specAmong(chips: readonly (Device['chip'] & { readonly name: string })[]): SpecOf {
  return ({ chip: name, part = '' }) => {
    const chip = chips.find((it) => it.name === name);
    return chip && { chip, options: { part } };
  };
}

/** Deeper than any board, and an end to a file whose multiplexers are behind each other. */
const MOST_HOPS = 8;

function busOf(name: string, devices: readonly TraceDevice[], hops = 0): Bus {
  const [, owner, index] = /^(.+)\.(\d+)$/.exec(name) ?? [];
  const multiplexer = hops < MOST_HOPS && devices.find((it) => it.name === owner);
  if (!multiplexer) return { name };
  const bus = busOf(multiplexer.bus, devices, hops + 1);
  return { name, behind: { name: multiplexer.name, index: Number(index), bus } };
}

function isFor(device: Device, record: I2cTraffic | SpiTraffic): boolean {
  if (record.type === 'i2c') return record.segments[0]?.address === device.address;
  if (device.csPin !== undefined) return record.csPin === `${device.name} pin ${device.csPin}`;
  return record.csPin === undefined && record.cs === (device.cs ?? undefined);
}

/** Splits an address from the bytes that follow it. The bits of `flags` are no part of it. */
function afterAddress(
  bytes: Uint8Array,
  { format }: RegisterMap,
  flags: number,
): { at: number; length: number } | undefined {
  const length = (format.addressBits ?? 8) / 8;
  const [first = 0, second = 0] = bytes;
  if (bytes.length < length) return undefined;
  return { at: length === 1 ? first & ~flags : ((first & ~flags) << 8) | second, length };
}

function spiAccesses(record: SpiTraffic, map: RegisterMap): RegisterAccess[] {
  const { direction = 0x80, setTo = 'read', increment = 0, dummyBytes = 0 } = map.format.spi ?? {};
  const mosi = fromHex(record.mosi);
  const address = afterAddress(mosi, map, direction | increment);
  if (!address) return [];
  const reads = (((mosi[0] ?? 0) & direction) !== 0) === (setTo === 'read');
  const data = reads
    ? fromHex(record.miso).subarray(address.length + dummyBytes)
    : mosi.subarray(address.length);
  // Where the direction takes the top bit, a chip's registers may all have that bit in their address.
  const known = Object.values(map.registers).some(({ at }) => at === address.at);
  return [{ at: known ? address.at : address.at | direction, dir: reads ? 'read' : 'write', data }];
}

/**
 * Says what the records of a trace mean to a board's chips, as in `air0 ctrl_meas <- mode=forced`.
 *
 * @internal
 */
export class RegisterNames {
  /** Where each chip's pointer was left, while that is certain. */
  readonly #pointers = new Map<Device, number>();

  /** The control byte of each multiplexer, as last seen. */
  readonly #controls = new Map<Device, number>();

  constructor(private readonly devices: readonly Device[]) {}

  /** For the devices of a trace's header. One that has no spec has only its name. */
  static ofHeader(devices: readonly TraceDevice[], specOf: SpecOf): RegisterNames {
    return new RegisterNames(
      devices.flatMap((device) => {
        const { name, bus, addresses, cs, csPin } = device;
        const spec = specOf(device);
        const isMultiplexer = devices.some((it) => it.bus.startsWith(`${name}.`));
        const channels = isMultiplexer && spec?.chip.channels?.(spec as never);
        const chip = {
          registers: spec?.chip.registers,
          ...(channels && { channels: () => channels }),
        };
        const place = { name, bus: busOf(bus, devices), cs, csPin, chip };
        return (addresses ?? [undefined]).map((address) => ({ ...place, address }));
      }),
    );
  }

  /** The device that a record is for, and a line for each register. Give it the records in order. */
  describe(record: AnyTraceRecord): { device: string; registers: string[] } | undefined {
    if (record.type !== 'i2c' && record.type !== 'spi') return undefined;
    const device = this.devices.find(
      (candidate) => isFor(candidate, record) && this.#reaches(record.bus, candidate.bus),
    );
    if (record.type === 'i2c' && device?.chip.channels) {
      const last = record.segments.at(-1);
      const control = last?.nackAt === undefined ? fromHex(last?.data ?? '').at(-1) : undefined;
      if (control !== undefined) this.#controls.set(device, control);
    }
    const map = device?.chip.registers;
    if (!map) return device && { device: device.name, registers: [] };
    const accesses =
      record.type === 'i2c' ? this.#i2cAccesses(record, device, map) : spiAccesses(record, map);
    // What a failed transfer carried may not have arrived.
    const arrived = record.status === undefined ? accesses : [];
    return {
      device: device.name,
      registers: arrived.flatMap((access) => describeAccess(map, access)).map(printable),
    };
  }

  /** Whether `bus` is the recorded one, or a channel that is connected to it now. */
  #reaches(recorded: string, bus: Bus | undefined): boolean {
    if (!bus?.behind) return bus?.name === recorded;
    const { name, index, bus: parent } = bus.behind;
    const multiplexer = this.devices.find((device) => device.name === name);
    const control = multiplexer && this.#controls.get(multiplexer);
    if (control === undefined) return false;
    const channels = multiplexer?.chip.channels?.(multiplexer as never);
    return channels?.connects?.(control, index) === true && this.#reaches(recorded, parent);
  }

  #i2cAccesses({ segments }: I2cTraffic, device: Device, map: RegisterMap): RegisterAccess[] {
    const { command = 0, increment = 0 } = map.format.i2c ?? {};
    return segments.flatMap(({ address, dir, ack, data: text, nackAt }) => {
      if (address !== device.address || !ack || text === '') return [];
      const bytes = fromHex(text);
      const left = this.#pointers.get(device);
      this.#pointers.delete(device);
      if (dir === 'read') return left === undefined ? [] : { at: left, dir, data: bytes };
      const pointer = afterAddress(bytes, map, command | increment);
      if (!pointer || nackAt !== undefined) return [];
      if (bytes.length === pointer.length) this.#pointers.set(device, pointer.at);
      return { at: pointer.at, dir, data: bytes.subarray(pointer.length) };
    });
  }
}
