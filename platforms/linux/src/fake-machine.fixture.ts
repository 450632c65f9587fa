import { openBoard } from 'embvm-ts';
import { ERRNO, SystemError } from './kernel/errno.js';
import { LinuxPlatform } from './linux-platform.js';

const text = (string) => new TextEncoder().encode(string);
const fail = (name) => {
  throw new SystemError(ERRNO[name]);
};
const toHex = (bytes) => Buffer.from(bytes).toString('hex');

const open = [];
// The guides' troubles use this machine outside Jest.
globalThis.afterEach?.(() => Promise.all(open.splice(0).map((board) => board.close())));

/**
 * A machine of made-up nodes. It decodes ioctls by its own copy of the kernel's layouts, and logs
 * them. Reads give 0xa0, 0xa1 and so on; an SPI chip gives the complement of what it gets.
 */
export class FakeMachine {
  calls = [];
  files = new Map();
  links = new Map();
  nodes = new Map();
  openFiles = new Set();
  /** Hears of each call as it is logged. It may return an errno's name, or a promise to wait for. */
  onCall = () => undefined;
  /** How many calls were made on the event loop. */
  immediateCalls = 0;
  nowNs = 5_000_000_000n;
  #memory = [];
  #granted = new Map();

  constructor(pointerSize = 8) {
    this.pointerSize = pointerSize;
  }

  /** A Raspberry Pi with I2C and SPI turned on. */
  static pi(compatible = 'raspberrypi,4-model-b\0brcm,bcm2711\0') {
    return new FakeMachine()
      .file('/proc/device-tree/compatible', compatible)
      .i2c(1)
      .spi(0)
      .gpio(0, { label: 'pinctrl-bcm2711', count: 58 })
      .gpio(1, { label: 'raspberrypi-exp-gpio', count: 8, names: { 2: 'PWR_LED_OFF' } });
  }

  file(path, contents) {
    this.files.set(path, typeof contents === 'string' ? text(contents) : contents);
    return this;
  }

  i2c(number, { funcs = 0x0eff0009, hz, owned = [] } = {}) {
    if (hz) {
      const cell = Buffer.alloc(4);
      cell.writeUInt32BE(hz);
      this.file(`/sys/class/i2c-dev/i2c-${number}/device/of_node/clock-frequency`, cell);
    }
    this.nodes.set(`/dev/i2c-${number}`, (request, arg) =>
      this.#i2c({ funcs, owned }, request, arg),
    );
    return this;
  }

  spi(number, { lines = [0, 1], refuses = 0, drops = 0 } = {}) {
    for (const cs of lines) {
      const node = { cs, mode: 0, refuses, drops };
      this.nodes.set(`/dev/spidev${number}.${cs}`, (request, arg) => this.#spi(node, request, arg));
    }
    return this;
  }

  gpio(number, { label, count, names = {}, used = {}, interrupts = true }) {
    const chip = { number, label, count, names, used, interrupts };
    this.nodes.set(`/dev/gpiochip${number}`, (request, arg) => this.#gpioChip(chip, request, arg));
    return this;
  }

  /** Hands `[nanoseconds, level, sequence]` events to whoever watches a line. */
  edges(...events) {
    const { buffer, onData } = this.watcher;
    const view = new DataView(buffer.buffer);
    events.forEach(([ns, level, sequence], i) => {
      view.setBigUint64(48 * i, ns, true);
      view.setUint32(48 * i + 8, level ? 1 : 2, true);
      view.setUint32(48 * i + 16, sequence, true);
    });
    onData(48 * events.length);
  }

  platform(options = {}) {
    const system = { files: this, loadKernel: () => this.loadKernel() };
    class Platform extends LinuxPlatform {
      connect() {
        return system;
      }
    }
    return new Platform(options);
  }

  async board(description, options = {}) {
    const board = await openBoard(description, { platform: this.platform(options) });
    open.push(board);
    return board;
  }

  async loadKernel() {
    return this;
  }

  async list(folder) {
    return folder === '/dev'
      ? [...this.nodes.keys(), ...this.links.keys()].map((path) => path.slice(5))
      : [];
  }

  async read(path) {
    return this.files.get(path);
  }

  async resolve(path) {
    return this.links.get(path) ?? (this.nodes.has(path) ? path : undefined);
  }

  async open(path) {
    const node = this.nodes.get(path) ?? 'ENOENT';
    return typeof node === 'string' ? fail(node) : this.#file(node);
  }

  adopt(fd) {
    return this.#file(this.#granted.get(fd));
  }

  addressOf(buffer) {
    // Addresses that use the top bit of 32, or more than 32.
    const address =
      (this.pointerSize === 8 ? 0x7f00_0000_0000n : 0x8000_0000n) +
      BigInt(this.#memory.length << 20);
    this.#memory.unshift({ address, buffer });
    return address;
  }

  monotonicNs() {
    return this.nowNs;
  }

  #file(ioctl) {
    const file = {
      ioctl: async (request, arg) => (await ioctl(request, arg)) ?? 0,
      immediate: (request, arg) => () => {
        this.immediateCalls++;
        void ioctl(request, arg);
      },
      watch: (buffer, onData, onError) => {
        this.watcher = { buffer, onData, onError };
        return () => (this.watcher = undefined);
      },
      close: async () => void this.openFiles.delete(file),
    };
    this.openFiles.add(file);
    return file;
  }

  #at(address, length) {
    const block = this.#memory.find((candidate) => candidate.address <= address);
    return Buffer.from(block.buffer, Number(address - block.address), length);
  }

  #pointer(bytes, at) {
    return this.pointerSize === 8 ? bytes.readBigUInt64LE(at) : BigInt(bytes.readUInt32LE(at));
  }

  async #log(call) {
    this.calls.push(call);
    const outcome = await this.onCall(call);
    return typeof outcome === 'string' ? fail(outcome) : outcome;
  }

  async #i2c({ funcs, owned }, request, arg) {
    const reply = (bytes) => bytes.forEach((_, i) => (bytes[i] = 0xa0 + i));
    const size = 8 + this.pointerSize;
    if (request === 0x0705) return void this.#at(arg, this.pointerSize).writeUInt32LE(funcs);
    if (request === 0x0703 && owned.includes(arg)) fail('EBUSY');
    if (request === 0x0703 || request === 0x0706) return void (this.target = arg);
    if (request === 0x0720) {
      const call = this.#at(arg, size);
      const [kind, data] = [call.readUInt32LE(4), this.#at(this.#pointer(call, 8), 34)];
      const sent = toHex(data).replace(/(00)+$/, '');
      await this.#log(
        `smbus ${toHex([this.target])} ${call[0] ? 'r' : 'w'} kind ${kind} ${toHex([call[1]])} [${sent}]`,
      );
      return reply(data.subarray(kind === 8 ? 1 : 0));
    }
    if (request !== 0x0707) fail('ENOTTY');
    const header = this.#at(arg, 2 * this.pointerSize);
    const messages = Array.from({ length: header.readUInt32LE(this.pointerSize) }, (_, i) => {
      const message = this.#at(this.#pointer(header, 0) + BigInt(i * size), size);
      const data = this.#at(this.#pointer(message, 8), message.readUInt16LE(4));
      return {
        address: toHex([message.readUInt16LE(0)]),
        read: message.readUInt16LE(2) === 1,
        data,
      };
    });
    const done = await this.#log(
      messages
        .map(
          ({ address, read, data }) => `${address} ${read ? `r${data.length}` : `w${toHex(data)}`}`,
        )
        .join(', '),
    );
    for (const { read, data } of messages) if (read) reply(data);
    return done ?? messages.length;
  }

  async #spi(node, request, arg) {
    if (request === 0x80016b01) return void (this.#at(arg, 1)[0] = node.mode);
    if (request === 0x40016b01) {
      const [mode] = this.#at(arg, 1);
      if (mode & node.refuses) fail('EINVAL');
      node.mode = mode & ~node.drops;
      return this.#log(`cs${node.cs} mode ${toHex([mode])}`);
    }
    if ((request & 0xc000ffff) !== 0x40006b00) fail('ENOTTY');
    const transfers = Array.from({ length: ((request >> 16) & 0x3fff) / 32 }, (_, i) => {
      const transfer = this.#at(arg + BigInt(32 * i), 32);
      const length = transfer.readUInt32LE(16);
      const [tx, rx] = [0, 8]
        .map((at) => transfer.readBigUInt64LE(at))
        .map((at) => at && this.#at(at, length));
      this.hz = transfer.readUInt32LE(20);
      return {
        tx: tx || Buffer.alloc(length),
        rx,
        delay: transfer.readUInt16LE(24),
        keep: transfer[27],
      };
    });
    const described = transfers.map(({ tx, delay, keep }) =>
      [
        tx.length > 8 ? `${tx.length} bytes` : `[${toHex(tx)}]`,
        delay && `${delay} us`,
        keep && 'keep',
      ]
        .filter(Boolean)
        .join(' '),
    );
    await this.#log(`cs${node.cs} ${described.join(', ')}`);
    for (const { tx, rx } of transfers) if (rx) rx.set(tx.map((byte) => ~byte));
    return 0;
  }

  async #gpioChip(chip, request, arg) {
    if (request === 0x8044b401) {
      const info = this.#at(arg, 68);
      info.write(chip.label, 32);
      return void info.writeUInt32LE(chip.count, 64);
    }
    if (request === 0xc100b405) {
      const info = this.#at(arg, 256);
      info.write(chip.names[info.readUInt32LE(64)] ?? '', 0);
      return void info.write(chip.used[info.readUInt32LE(64)] ?? '', 32);
    }
    if (request !== 0xc250b407) fail('ENOTTY');
    const ask = this.#at(arg, 592);
    const line = `${chip.number}:${ask.readUInt32LE(0)}`;
    const configure = (config) => {
      const flags = config.readUInt32LE(0);
      if (flags & 0x30 && !chip.interrupts) fail('ENXIO');
      const hasLevel =
        config.readUInt32LE(8) === 1 && config.readUInt32LE(32) === 2 && config[48] === 1;
      return this.#log(
        `${line} flags ${flags.toString(16)}${hasLevel ? ` level ${config[40]}` : ''}`,
      );
    };
    if (ask.readUInt32LE(0) in chip.used) fail('EBUSY');
    await configure(ask.subarray(288));
    ask.writeUInt32LE(this.#granted.size, 588);
    this.#granted.set(this.#granted.size, (lineRequest, at) => {
      if (lineRequest === 0xc110b40d) return configure(this.#at(at, 272));
      const values = this.#at(at, 16);
      if (lineRequest === 0xc010b40f) return this.#log(`${line} set ${values[0] & values[8]}`);
      return lineRequest === 0xc010b40e
        ? void (values[0] = values[8] & Number(this.level))
        : fail('ENOTTY');
    });
    return 0;
  }
}
