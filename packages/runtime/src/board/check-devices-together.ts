import { hex } from 'embvm-ts/core';
import { BoardError } from './board-error.js';
import type { DeviceSpec } from './board-spec.js';
import type { Claim } from './claims.js';
import { busesAbove, channelProblem } from './device-channels.js';

/** Checks what no device shows alone: that each has what it needs of the others, and shares nothing. */
export function checkDevicesTogether(
  devices: readonly DeviceSpec[],
  source: string,
  claim: Claim,
): void {
  const fail = (path: string, problem: string): never => {
    throw new BoardError(source, path, problem);
  };
  for (const device of devices) {
    const { chip, bus, cs } = device;
    const path = `devices.${device.name}`;
    const problem = chip.check?.(device, devices);
    if (problem) fail(`${path}.${problem.key}`, problem.message);

    const behind = bus?.behind;
    if (behind && device.driver && !devices.find(({ name }) => name === behind.name)?.driver)
      fail(`${path}.bus`, `${behind.name} has no driver; remove its "driver": false`);
    for (const address of addressesOf(device)) {
      claim(`${address} on ${bus?.name}`, `${path}.address`);
      const rival = rivalAbove(device, address, devices);
      if (rival) {
        fail(
          `${path}.address`,
          `${address} is already used by devices.${rival.name} on ${rival.bus?.name}, which ${bus?.name} is part of; give each its own`,
        );
      }
    }
    if (bus && typeof cs === 'number') claim(`chip select ${cs} of ${bus.name}`, `${path}.cs`);
    if (bus?.type === 'uart' || bus?.type === 'swd')
      claim(`the other end of ${bus.name}`, `${path}.bus`);
    for (const { pin, kind = 'gpio', expander, path: pinPath } of device.pins) {
      const missing = expander && channelProblem(expander, kind, devices);
      if (missing !== undefined) fail(pinPath, missing);
      claim(`pin ${pin}`, pinPath);
    }
  }
}

/** A chip before a multiplexer hears all that is said on its channels. */
function rivalAbove(
  device: DeviceSpec,
  address: string,
  devices: readonly DeviceSpec[],
): DeviceSpec | undefined {
  const above = busesAbove(device.bus);
  return devices.find(
    (other) => other.bus && above.includes(other.bus) && addressesOf(other).includes(address),
  );
}

function addressesOf(device: DeviceSpec): string[] {
  const { chip, address, tenBitAddress } = device;
  if (address === undefined) return [];
  return (chip.addresses?.(device) ?? [address]).map(
    (taken) => `address ${hex(taken, tenBitAddress ? 3 : 2)}`,
  );
}
