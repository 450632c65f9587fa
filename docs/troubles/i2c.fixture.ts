// What goes wrong in the guides that wire up an I2C chip. A trial is given the code in its row's remedy.
import { ms } from 'embvm-ts/core';
import assert from 'node:assert/strict';
import { register } from 'node:module';
import { hostSystem } from '../../platforms/linux/src/kernel/host-kernel.js';
import { read } from '../samples.fixture.js';

const BRIEFLY = '--for 1ms';

/** What the glass shows after the guide's program, on a module that has `keys`. */
async function glass(desk, keys) {
  desk.edit('"keepOn": true', 'screen0');
  const oled = await desk.wire(keys);
  await desk.run('run app.ts', '--for 500ms');
  return oled.pixels();
}

const OLED = {
  async 'no bridge'(desk, list) {
    await desk.wire();
    const bridges = desk.bridges.splice(0);
    await desk.fail('scan');
    assert.doesNotMatch(await desk.type(list), /serial "EMULATED"/);
    desk.bridges = bridges;
    assert.match(await desk.type(list), /ft232h .*serial "EMULATED"/);
    await desk.succeed('scan');
  },
  async 'Nothing answers'(desk) {
    await desk.wire();
    await desk.whileLoose('screen0', async () => {
      await desk.run('scan');
      await desk.fail('run app.ts');
    });
    await desk.succeed('scan');
  },
  async 'Found 0x3d'(desk, address) {
    await desk.wire({ address: '0x3d' });
    await desk.fail('run app.ts');
    desk.edit(address, 'screen0');
    await desk.run('run app.ts', BRIEFLY);
  },
  async Noise(desk, chip) {
    const right = await glass(desk, {});
    assert.notDeepEqual(await glass(desk, { chip: 'sh1106' }), right);
    desk.edit(chip, 'screen0');
    assert.deepEqual((await glass(desk, { chip: 'sh1106' })).map(Boolean), right.map(Boolean));
  },
  async squashed(desk, height) {
    const top = (await glass(desk, {})).slice(0, 128 * 32).map(Boolean);
    assert.notDeepEqual((await glass(desk, { height: 32 })).map(Boolean), top);
    desk.edit(height, 'screen0');
    assert.deepEqual((await glass(desk, { height: 32 })).map(Boolean), top);
  },
  async 'goes dark'(desk, keepOn) {
    const oled = await desk.wire();
    await desk.run('run app.ts', '--for 500ms');
    assert(!oled.pixels().some(Boolean));
    desk.edit(keepOn, 'screen0');
    await desk.run('run app.ts', '--for 500ms');
    assert(oled.pixels().some(Boolean));
  },
};

/** A trial in which `upset` keeps the Uno from answering, until it is undone. */
const withUno = (upset) => async (desk) => {
  await desk.wire();
  Object.assign(desk, upset(desk));
  await desk.fail('read');
  desk.sketch = desk.portError = undefined;
  await desk.succeed('read');
};

const ARDUINO = {
  'does not answer at': withUno(() => ({ sketch: {} })),
  'is not Firmata': withUno(({ sim }) => ({
    sketch: {
      open: (_, { onData }) => void sim.clock.after(ms(1), () => onData(Buffer.from('Hello'))),
    },
  })),
  async 'several serial ports'(desk, port) {
    await desk.wire();
    desk.ports.unshift('/dev/ttyUSB0');
    await desk.fail('read');
    desk.edit(port.replace('COM3', '/dev/ttyACM0'));
    await desk.succeed('read');
  },
  'is in use': withUno(() => ({
    portError: 'Error Resource temporarily unavailable Cannot lock port',
  })),
  'may not be opened': withUno(() => ({ portError: 'Error: Permission denied, cannot open' })),
  async 'Nothing answers'(desk) {
    await desk.wire();
    await desk.whileLoose('air0', () => desk.fail('read'));
    await desk.succeed('read');
  },
  async 'Found 0x77'(desk, address) {
    await desk.wire({ address: '0x77' });
    await desk.fail('read');
    desk.edit(address, 'air0');
    await desk.succeed('read');
  },
  async humidity(desk) {
    await desk.wire({ sim: { part: 'BMP280' } });
    assert.doesNotMatch(await desk.run('read'), /Humidity/);
    await desk.fail('run app.ts');
  },
};

/** Leaves the Pi's bus with a chip at this address, or with none. */
function answerAt({ pi }, address) {
  pi.onCall = (call) => (call.startsWith(`${address} `) ? undefined : 'ENXIO');
}

/** A trial in which `upset` spoils the Pi, and `mend` does what the remedy would. */
const withPi =
  (upset, mend, status = 1) =>
  async (desk, ...code) => {
    answerAt(desk, '3c');
    await upset(desk);
    const output = await desk.fail('run hello.mjs', '', status);
    mend(desk, output, ...code);
    await desk.run('run hello.mjs', BRIEFLY);
  };

const PI = {
  'does not exist': withPi(
    ({ pi }) => pi.nodes.delete('/dev/i2c-1'),
    (desk, output) => {
      assert(output.includes(desk.command('raspi-config').line));
      desk.pi.i2c(1);
    },
  ),
  'permission denied': withPi(
    ({ pi }) => pi.nodes.set('/dev/i2c-1', 'EACCES'),
    ({ pi }) => pi.i2c(1),
  ),
  'Nothing answers': withPi(
    (desk) => {
      answerAt(desk, 'none');
      return desk.run('scan');
    },
    (desk) => answerAt(desk, '3c'),
  ),
  'Found 0x3d': withPi(
    (desk) => answerAt(desk, '3d'),
    (desk) => desk.edit('"address": "0x3d"', 'screen0'),
  ),
  'a kernel driver': withPi(
    ({ pi }) => pi.i2c(1, { owned: [0x3c] }),
    ({ pi }) => pi.i2c(1),
  ),
  koffi: withPi(
    ({ pi }) => {
      const hide = `export const resolve = (name, context, next) => next(name === 'koffi' ? 'not-installed' : name, context)`;
      register(`data:text/javascript,${encodeURIComponent(hide)}`);
      pi.loadKernel = hostSystem().loadKernel;
    },
    ({ pi }) => delete pi.loadKernel,
    2,
  ),
  async 'the scan shows 0x3c'(desk) {
    answerAt(desk, '3c');
    assert.match(await desk.run('scan'), /1 device\n +0x3c/);
  },
  // The stand-in for a Pi has no chips that answer, and no PWM.
  async 'the demo runs, on the simulator'(desk) {
    assert.match(await desk.run('demo', '--platform sim --for 1s'), /420 mm/);
  },
  async 'the servo is a device, on the simulator'(desk) {
    const [, servo] = /`("arm": .*?)`/.exec(read('docs/raspberry-pi.md'));
    desk.edit(`"devices": { "screen0": { "chip": "ssd1306", "bus": "i2c0" }, ${servo} }`);
    await desk.run('run hello.mjs', `--platform sim ${BRIEFLY}`);
  },
};

const chipsOnFt232h = (devices) => ({
  platform: 'ft232h',
  buses: { i2c0: { type: 'i2c' } },
  devices: Object.fromEntries(devices.map((keys, i) => [`chip${i}`, { bus: 'i2c0', ...keys }])),
});
const SCANNED = [{ chip: 'vl53l1x' }, { chip: 'ssd1306' }];

const SCANNING = {
  async '0 devices'(desk) {
    await desk.wire({}, chipsOnFt232h([]));
    await desk.run('scan');
    await desk.wire({}, chipsOnFt232h(SCANNED));
    await desk.succeed('scan');
  },
  async 'stuck low'(desk) {
    await desk.wire({}, chipsOnFt232h(SCANNED));
    const release = desk.sim.faults.inject('stuckBus');
    await desk.fail('scan');
    release();
    await desk.succeed('scan');
  },
  async '0x78'(desk, address) {
    await desk.wire({}, chipsOnFt232h(SCANNED));
    await desk.type('npx embvm i2c 0x78 --platform ft232h', 1);
    await desk.type(`npx embvm i2c ${address} --platform ft232h`);
  },
  async 'One address'(desk) {
    const board = chipsOnFt232h([{ chip: 'bme280', address: '0x77' }, { chip: 'bme280' }]);
    const { i2c } = await desk.wire({}, board);
    // No board may have two chips at one address, so the first is moved by its model.
    const { start } = i2c;
    i2c.start = (address, dir) => start.call(i2c, address + 1, dir);
    assert.match(await desk.run('scan'), /1 device\n/);
    i2c.start = start;
    assert.match(await desk.run('scan'), /2 devices\n/);
  },
  async 'could be'(desk) {
    await desk.wire({}, chipsOnFt232h([{ chip: 'ssd1306' }]));
    await desk.run('scan');
  },
  async 'could change it'(desk, not) {
    await desk.wire({}, chipsOnFt232h([{ chip: 'ina226', address: '0x48' }]));
    const [advice] = new RegExp(`${not} \\S+`).exec(await desk.run('scan'));
    assert.match(await desk.run('scan', advice), /ina226, by its ID/);
  },
};

const GETTING_STARTED = {
  async 'chips on a bridge need no board file'(desk) {
    await desk.wire({}, chipsOnFt232h([{ chip: 'bme280' }]));
    assert.match(await desk.run('scan --identify'), /0x76 +bme280/);
    assert.match(await desk.run('dump 0x76'), /0xd0 +id +60/);
    await desk.run('init weather');
    assert.equal(desk.board('weather/board.json').devices.bme280_76.chip, 'bme280');

    const devices = { flash0: { chip: 'spi-nor', bus: 'spi0', cs: 0 } };
    await desk.wire({}, { platform: 'ch341a', buses: { spi0: { type: 'spi' } }, devices });
    assert.match(await desk.run('flash id'), /W25Q32/);
  },
};

export const I2C_TROUBLES = {
  'getting-started': GETTING_STARTED,
  'oled-on-ft232h': OLED,
  'sensor-on-arduino': ARDUINO,
  'raspberry-pi': PI,
  'scanning-i2c': SCANNING,
};
