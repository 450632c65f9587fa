import { RegisterNames, type SpecOf, type TraceDevice } from 'embvm-ts/trace';
import type { Transfer } from './transfer.js';

/** Which device each transfer is for, and which of its registers. */
export class DeviceNames {
  /** Without the registers, which are too slow to name for every transfer. */
  readonly #follower: RegisterNames;
  readonly #names = new WeakMap<Transfer, string>();

  constructor(
    readonly devices: readonly TraceDevice[] = [],
    private readonly specOf: SpecOf = () => undefined,
  ) {
    this.#follower = RegisterNames.ofHeader(devices, (device) => {
      const spec = specOf(device);
      return spec && { ...spec, chip: { ...spec.chip, registers: undefined } };
    });
  }

  /** Takes every transfer, in order, so as to know what the multiplexers have connected. */
  follow(record: Transfer): void {
    const name =
      record.type === 'uart' || record.type === 'swd'
        ? this.devices.find(({ bus }) => bus === record.bus)?.name
        : this.#follower.describe(record)?.device;
    if (name !== undefined) this.#names.set(record, name);
  }

  /** The name of the device that a transfer is for, or nothing. */
  of(record: Transfer): string {
    return this.#names.get(record) ?? '';
  }

  /** A line for each register of a transfer. A read may rely on an address that was sent earlier. */
  registersOf(record: Transfer, all: readonly Transfer[]): string[] {
    const device = this.devices.find(({ name }) => name === this.#names.get(record));
    if (!device) return [];
    const names = RegisterNames.ofHeader([{ ...device, bus: record.bus }], this.specOf);
    const earlier = all
      .slice(0, Math.max(0, all.indexOf(record)))
      .findLast(
        (it) =>
          it.type === 'i2c' &&
          this.of(it) === device.name &&
          it.segments.some(({ data }) => data !== ''),
      );
    if (earlier) names.describe(earlier);
    return names.describe(record)?.registers ?? [];
  }
}
