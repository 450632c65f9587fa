// What goes wrong in the guides about models and tests.
import { openBoard } from 'embvm-ts';
import { ms, seconds } from 'embvm-ts/core';
import { EnvironmentSensor, SpiMaster } from 'embvm-ts/hal';
import { runApplication } from 'embvm-ts/runtime';
import { chipCases } from 'embvm-ts/testing';
import assert from 'node:assert/strict';
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const load = (file) => import(pathToFileURL(resolve(file)).href);

function rewrite(file, pattern, replacement, saveAs = file) {
  const text = readFileSync(file, 'utf8');
  const changed = text.replace(pattern, replacement);
  assert.notEqual(changed, text, `${file} has no ${pattern}`);
  writeFileSync(saveAs, changed);
}

/** Runs the suite's cases that have these words on the guide's chip, and shows how they fail. */
async function runSuite(desk, words) {
  const { tmp117 } = await load('tmp117-chip.ts');
  for (const { name, run } of chipCases(tmp117).filter(({ name }) => name.includes(words)))
    await run().catch((error) => (desk.shown += `${name}: ${error.message}\n`));
}

const DRIVER = {
  async 'built-in'(desk, use) {
    await desk.type(desk.command('scan').line.replace(` ${use}`, ''), 2);
    await desk.succeed('scan');
  },
  async dropout(desk) {
    rewrite('tmp117.ts', 'super(options);', '$& this.device = device;');
    rewrite(
      'tmp117.ts',
      /const \{ steps \} = .*/,
      'const steps = Buffer.from(await this.device.writeRead([0], 2)).readInt16BE();',
    );
    await runSuite(desk, 'a dropout');
  },
  async 'power cut'(desk) {
    rewrite('tmp117.ts', /if \(steps === -0x8000\).*/, '');
    await runSuite(desk, 'a power cut');
  },
  async 'model works'(desk, trace) {
    // The real chip is a TMP116, whose ID is another.
    rewrite('tmp117-model.ts', '0x0117', '0x1116', 'real-model.ts');
    rewrite('tmp117-chip.ts', './tmp117-model.js', './real-model.js', 'real-chip.ts');
    const { tmp117 } = await load('real-chip.ts');
    await desk.wire({}, { ...desk.board('tmp117-board.json'), platform: 'ft232h' }, [tmp117]);
    await desk.fail('embvm read', trace);
    const check = 'npx embvm trace check run.jsonl --use tmp117-chip.ts --board tmp117-board.json';
    assert.match(await desk.type(check, 1), /the chip answered 0x11, the model 0x01/);
  },
  async 'the shift register gives each byte back'() {
    const { shiftRegister: createModel } = await load('shift-register.ts');
    const chips = [{ name: 'shift', summary: '', buses: ['spi'], createModel }];
    const devices = { shift0: { chip: 'shift', bus: 'spi0', cs: 0, driver: false } };
    const board = await openBoard({ buses: { spi0: { type: 'spi' } }, devices }, { chips });
    const miso = await board.get(SpiMaster).device({ cs: 0 }).exchange([1, 2, 3]);
    await board.close();
    assert.deepEqual([...miso], [0xff, 1, 2]);
  },
};

const isSettled = (promise) => Promise.race([promise.then(() => true), setImmediate(false)]);

/** Opens the guide's board in manual time, at 15 °C, for the length of `use`. */
async function withThermostat(description, use) {
  const board = await openBoard(description, { time: 'manual' });
  board.sim.model('temp0').temperatureC = 15;
  await board.sim.clock.advance(seconds(1));
  try {
    return await use(board, board.sim);
  } finally {
    await board.close();
  }
}

/** Whether the heater is on ten minutes after `change`, under the application in `file`. */
const heatsAfter = (desk, file, change) =>
  withThermostat(desk.board(), async (board, sim) => {
    const stop = new AbortController();
    const running = runApplication((await load(file)).default, board, stop.signal).catch(String);
    await sim.clock.advance(seconds(1));
    change(sim);
    await sim.clock.advance(seconds(600));
    const { level } = sim.pin(4);
    stop.abort();
    await running;
    return level;
  });

const TESTING = {
  'waits for ever': (desk) =>
    withThermostat(desk.board(), async (board, sim) => {
      const reading = board.get(EnvironmentSensor).read();
      assert(!(await isSettled(reading)));
      await sim.clock.advance(seconds(1));
      assert(await isSettled(reading));
    }),
  async Advancing(desk) {
    const timer = "(await import('node:timers/promises')).setTimeout(600_000, 0";
    rewrite('app.ts', 'board.clock.sleep(seconds(10)', timer, 'timer.ts');
    const warm = (sim) => (sim.model('temp0').temperatureC = 21);
    assert.equal(await heatsAfter(desk, 'timer.ts', warm), true);
    assert.equal(await heatsAfter(desk, 'app.ts', warm), false);
  },
  'old value': (desk) =>
    withThermostat(desk.board(), async (board, sim) => {
      const measure = async () => {
        const reading = board.get(EnvironmentSensor).read();
        await sim.clock.advance(seconds(1));
        return (await reading).temperatureC;
      };
      await measure();
      sim.model('temp0').temperatureC = 21;
      assert.deepEqual([await measure(), await measure()], [15, 21]);
    }),
  async diagnostic(desk, key) {
    // The guide's TMP102 takes any rate that the bus has.
    const devices = { temp0: { chip: 'lm75', bus: 'i2c0' } };
    const diagnosticsAt = (hz) =>
      withThermostat({ buses: { i2c0: { type: 'i2c', [key]: hz } }, devices }, (_, sim) =>
        sim.diagnostics.map(({ message }) => message).join(),
      );
    desk.shown = await diagnosticsAt(1_000_000);
    assert.equal(await diagnosticsAt(400_000), '');
  },
  'file loads': (desk) =>
    withThermostat(desk.board(), async (_, { clock }) => {
      const timeTakenBy = async (work) => {
        const start = clock.now();
        const cancel = clock.after(ms(1), () => {});
        await work();
        cancel();
        return clock.now() - start;
      };
      clock.mode = 'auto';
      assert.notEqual(await timeTakenBy(() => readFile('board.json')), 0);
      assert.equal(await timeTakenBy(() => clock.hold(readFile('board.json'))), 0);
    }),
  async 'without its catch, the application leaves the heater on'(desk) {
    rewrite('app.ts', '.catch(() => undefined)', '', 'careless.ts');
    const unplug = (sim) => sim.faults.inject({ kind: 'unplug', device: 'temp0' });
    assert.equal(await heatsAfter(desk, 'careless.ts', unplug), true);
  },
};

/** Saves the guide's capture, and decodes it. */
async function capture(desk) {
  copyFileSync(join(process.env.EMBVM_CAPTURES, 'raw/24aa025uid.sr'), '24aa025uid.sr');
  await desk.run('trace import');
}

/** Saves the capture as `c.vcd`, with its channels named D0 and D1, and gives its import command. */
async function unnamedCapture(desk) {
  await capture(desk);
  await desk.type('npx embvm trace vcd capture.jsonl c.vcd');
  rewrite('c.vcd', /i2c0_scl([^]*)i2c0_sda/, 'D0$1D1');
  return 'npx embvm trace import c.vcd capture.jsonl';
}

/** Adds a TMP102 at 30 °C to the capture, and gives the function that adds one to the board. */
async function captureWithSensor(desk) {
  await capture(desk);
  const segments = [{ address: 0x48, dir: 'read', ack: true, data: '1e00' }];
  const record = { t: 400_000, end: 400_100, bus: 'i2c0', type: 'i2c', segments };
  appendFileSync('capture.jsonl', `${JSON.stringify(record)}\n`);
  return (sim) => {
    const devices = { ...desk.board().devices, temp0: { chip: 'tmp102', bus: 'i2c0', sim } };
    desk.edit(`"devices": ${JSON.stringify(devices)}`);
  };
}

const CHECK = '--board board.json';

const CHECKING = {
  async 'which channel'(desk, channels, list) {
    const command = await unnamedCapture(desk);
    await desk.type(command, 2);
    assert.match(await desk.type(list), /channels.*: SCL, SDA/);
    await desk.type(`${command} ${channels}`);
    await desk.succeed(CHECK);
  },
  async decoded(desk) {
    await desk.type(`${await unnamedCapture(desk)} --i2c scl=D1,sda=D0`, 1);
  },
  async glitch(desk) {
    const command = await unnamedCapture(desk);
    let count = 0;
    // SCL rings after its thirtieth fall.
    rewrite('c.vcd', /#(\d+)\n0w0\n/g, (fall, t) =>
      ++count === 30 ? `${fall}#${Number(t) + 1}\n1w0\n#${Number(t) + 2}\n0w0\n` : fall,
    );
    await desk.type(`${command} --i2c scl=D0,sda=D1`);
  },
  async compared(desk) {
    await capture(desk);
    rewrite('board.json', /i2c0/g, 'wire');
    await desk.fail(CHECK);
    rewrite('board.json', /wire/g, 'i2c0');
    await desk.succeed(CHECK);
  },
  async 'not on the board'(desk) {
    const addSensor = await captureWithSensor(desk);
    await desk.fail(CHECK);
    addSensor({ temperatureC: 30 });
    await desk.run(CHECK);
  },
  async 'readings differ'(desk) {
    const addSensor = await captureWithSensor(desk);
    addSensor({});
    assert.match(await desk.fail(CHECK), /\(temp0\): the chip answered/);
    addSensor({ temperatureC: 30 });
    await desk.run(CHECK);
  },
};

export const MODEL_TROUBLES = {
  'writing-a-driver': DRIVER,
  'testing-without-hardware': TESTING,
  'checking-a-model': CHECKING,
};
