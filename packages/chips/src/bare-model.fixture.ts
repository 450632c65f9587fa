import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadBoard } from 'embvm-ts';
import { fromHex, ms, toHex } from 'embvm-ts/core';
import { checkTrace, Simulation } from 'embvm-ts/internal/sim';
import { complaints } from './linked-boards.fixture.js';
import { openChip } from './one-chip.fixture.js';

/** A chip's model with no driver, on I2C unless `keys.bus` is `spi`. Bytes are in hex, and pins 4 and 5 are pulled up. */
export async function openModel(chip, sim = {}, keys = {}) {
  const { board, model, raw } = await openChip(chip, { driver: false, sim, ...keys });
  for (const pin of [4, 5]) board.sim.pin(pin).pull('up');
  const text = (bytes) => toHex(bytes).replaceAll(' ', '');
  const send = (bytes) => raw.write(fromHex(bytes));
  const read = async (length) => text(await raw.read(length));
  const wait = (duration) => board.clock.sleep(ms(duration));
  const level = (pin = 4) => board.sim.pin(pin).level;
  return {
    board,
    model,
    send,
    read,
    wait,
    level,
    async put(...writes) {
      for (const bytes of writes) await send(bytes);
    },
    /** With a repeated START, or within one chip select. */
    get: async (pointer, length = 1) =>
      pointer
        ? text((await raw.transaction([{ write: fromHex(pointer) }, { read: length }]))[0])
        : read(length),
    /** Sends a command, waits, and reads its answer. */
    async ask(command, duration, length) {
      await send(command);
      await wait(duration);
      return read(length);
    },
    /** Sets quantities, lets time pass, and gives the level of pin 4. */
    async levelAfter(values, duration) {
      Object.assign(model, values);
      await wait(duration);
      return level();
    },
    said: () => complaints(board).join('\n'),
    async cutPower(duration) {
      board.sim.faults.inject({ kind: 'powerCut', duration: ms(duration) });
      await wait(duration + 1);
    },
  };
}

/** The records of one of the captures in `chips/`, which come from the public-domain sigrok-dumps. */
export function recordsOf(file) {
  if (!process.env.EMBVM_CAPTURES) throw new Error('set EMBVM_CAPTURES to the folder of captures');
  const text = readFileSync(join(process.env.EMBVM_CAPTURES, 'chips', file), 'utf8');
  return text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => JSON.parse(line));
}

/** Plays records into a device's model, once `arrange` has given it the state that the real chip had. */
export async function replay(records, device, arrange = (_model) => undefined) {
  const { bus, type } = records[0];
  const simulation = await Simulation.create(
    await loadBoard({ buses: { [bus]: { type } }, devices: { chip0: { bus, ...device } } }),
  );
  const model = simulation.model('chip0');
  arrange(model);
  const report = await checkTrace(simulation, records);
  return { ...report, model, said: simulation.diagnostics.map(({ message }) => message) };
}
