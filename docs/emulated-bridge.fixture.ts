// Runs ahead of the WebUSB guide's page: a `navigator.usb` that offers an FT232H with a BME280.
import { emulateBridge } from 'embvm-ts/usb-emulator';

const BOARD = {
  buses: { i2c0: { type: 'i2c' } },
  devices: { air0: { chip: 'bme280', bus: 'i2c0', sim: { temperatureC: 30 } } },
};
const refuse = (name) => () => Promise.reject(new DOMException('Refused.', name));

/** What can be wrong with the bridge. A test names one in `globalThis.trouble`. */
const TROUBLES = {
  unlisted: refuse('NotFoundError'),
  forbidden: (bridge) => (bridge.open = refuse('SecurityError')),
  taken: (bridge) => (bridge.claimInterface = refuse('NetworkError')),
  loose: (bridge) => bridge.simulation.faults.inject({ kind: 'unplug', device: 'air0' }),
};

async function requestDevice() {
  const bridge = await emulateBridge('ft232h', BOARD);
  globalThis.unplug = () => bridge.unplug();
  await TROUBLES[globalThis.trouble]?.(bridge);
  return bridge;
}

const usb = Object.assign(new EventTarget(), { requestDevice });
Object.defineProperty(navigator, 'usb', {
  get: () => (globalThis.trouble === 'firefox' ? undefined : usb),
});
