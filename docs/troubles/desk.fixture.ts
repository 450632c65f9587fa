// A reader's desk. The commands take its bridges for real ones, and know nothing of what is wired to them.
import { BUILT_IN_PLATFORMS, loadBoard } from 'embvm-ts';
import { EmulatedFirmata } from 'embvm-ts/arduino';
import { FirmataPlatform } from 'embvm-ts/firmata';
import { Simulation } from 'embvm-ts/internal/sim';
import { parseBoardFile } from 'embvm-ts/runtime';
import { attachBridge } from 'embvm-ts/usb-emulator';
import { Ch341aPlatform, CmsisDapPlatform, FtdiPlatform } from 'embvm-ts/webusb';
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { runCommand } from '../../apps/cli/dist/main.js';
import { devicesFor } from '../../platforms/catalog/dist/usb-devices.js';
import { findNodePort } from '../../platforms/firmata/dist/ports/find-port.js';
import { FakeMachine } from '../../platforms/linux/src/fake-machine.fixture.js';
import { blocksOf, commandsOfPage, ROOT } from '../samples.fixture.js';

// Inside the project, so that the samples can import what it has installed.
export const DESKS = join(ROOT, '.samples/desks');

let desk;

const usbPackage = {
  getDeviceList: () =>
    desk.bridges.map((name) => {
      const bridge = attachBridge(name, desk.sim);
      const { vendorId: idVendor, productId, deviceVersionMajor } = bridge;
      const idProduct = desk.productId ?? productId;
      const deviceDescriptor = { idVendor, idProduct, bcdDevice: deviceVersionMajor << 8 };
      return { bridge, deviceDescriptor };
    }),
  WebUSBDevice: { createInstance: async ({ bridge }) => bridge },
};

/** A port of the `serialport` package. The Uno is on `/dev/ttyACM0`. */
class SerialPort {
  static list = async () => desk.ports.map((path) => ({ path, vendorId: '2341' }));
  #listeners = {};

  constructor({ path, baudRate }) {
    const uno = path === '/dev/ttyACM0' ? (desk.sketch ?? new EmulatedFirmata(desk.sim)) : {};
    const onData = (bytes) => this.#listeners.data?.(bytes);
    this.open = (done) =>
      done(desk.portError ? new Error(desk.portError) : uno.open?.(baudRate, { onData }));
    this.write = (bytes, done) => done(uno.write?.(bytes));
    this.close = (done) => done(uno.close?.());
  }

  on(event, listener) {
    this.#listeners[event] = listener;
  }
}

const require = createRequire(import.meta.url);
for (const [name, exports] of [
  ['usb', usbPackage],
  ['serialport', { SerialPort }],
  ['node-hid', { devices: () => [], devicesAsync: async () => [] }],
])
  require.cache[require.resolve(name)] = { exports, loaded: true };

// Each platform finds its hardware as it always does, but keeps the desk's virtual time.
const usb = (name) => ({ name, clock: desk.sim.clock, getDevices: () => devicesFor(name) });
const PLATFORMS = {
  ft232h: () => new FtdiPlatform(usb('ft232h')),
  ch341a: () => new Ch341aPlatform(usb('ch341a')),
  'cmsis-dap': () => new CmsisDapPlatform(usb('cmsis-dap')),
  firmata: async ({ board }) => {
    const port = await findNodePort({ SerialPort }, board.firmata?.port);
    return new FirmataPlatform({ port, clock: desk.sim.clock });
  },
  linux: () => desk.pi.platform(),
};
for (const platform of BUILT_IN_PLATFORMS.filter(({ name }) => name !== 'sim')) {
  const { name, create } = platform;
  platform.create = (context) => (context.emulated ? create : PLATFORMS[name])(context);
}

/** All that is written to standard output and standard error while `work` runs. */
async function outputOf(work) {
  let output = '';
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) stream.write = (text) => Boolean((output += text));
  try {
    await work();
    return output;
  } finally {
    for (const stream of streams) {
      delete stream.write;
      stream.removeAllListeners('error');
    }
  }
}

export class Desk {
  /** The chips that are really there. */
  sim;
  bridges = [];
  ports = ['/dev/ttyACM0'];
  pi = FakeMachine.pi();
  /** All that the reader has been shown. */
  shown = '';

  /** A new folder with the guide's files. */
  constructor(guide) {
    mkdirSync(DESKS, { recursive: true });
    process.chdir(mkdtempSync(join(DESKS, `${guide}-`)));
    for (const { name, code } of blocksOf(`docs/${guide}.md`)) writeFileSync(name, code);
    this.commands = commandsOfPage(guide);
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- The platforms ask the latest desk.
    desk = this;
  }

  board(file = 'board.json') {
    return parseBoardFile(readFileSync(file), file);
  }

  /** Wires up the chips of a board, and plugs its bridge in. `keys` change its first chip. */
  async wire(keys = {}, board = this.board(), chips = []) {
    Object.assign(Object.values(board.devices)[0] ?? {}, keys);
    this.bridges = ['firmata', 'linux', undefined].includes(board.platform) ? [] : [board.platform];
    this.sim = await Simulation.create(await loadBoard(board, { chips }));
    return [...this.sim.models.values()][0];
  }

  /** Takes a chip off the bus for as long as `fail` runs. */
  async whileLoose(device, fail) {
    const reconnect = this.sim.faults.inject({ kind: 'unplug', device });
    await fail();
    reconnect();
  }

  /** Puts `"key": value` into the board file, at the device that is named or else at the top. */
  edit(keys, device) {
    const board = this.board();
    Object.assign(device ? board.devices[device] : board, JSON.parse(`{${keys}}`));
    writeFileSync('board.json', JSON.stringify(board));
  }

  /** The first command of the guide that has these words. */
  command(words) {
    const command = this.commands.find(({ line }) => line.includes(words));
    assert(command, `the guide has no command with "${words}"`);
    return command;
  }

  /** Runs `npx embvm ...`, and gives its output. */
  async type(line, status = 0) {
    process.exitCode = 0;
    const output = await outputOf(() => runCommand(line.split(' ').slice(2)));
    const exitCode = process.exitCode;
    process.exitCode = 0;
    this.shown += `$ ${line}\n${output}`;
    assert.equal(exitCode, status, `${line} exited with ${exitCode}`);
    return output;
  }

  /** Types a command of the guide, with more flags, and gives its output. */
  run(words, flags = '', status = 0) {
    return this.type(`${this.command(words).line} ${flags}`.trim(), status);
  }

  fail(words, flags = '', status = 1) {
    return this.run(words, flags, status);
  }

  /** Types a command of the guide, which must print what the guide says. */
  async succeed(words, flags = '') {
    const output = await this.run(words, flags);
    const undated = (text) => text.replace(/\d{8}T\d{6}Z(-\d+)?/g, '');
    assert(
      undated(output).includes(undated(this.command(words).stdout)),
      'not what the guide says',
    );
  }
}
