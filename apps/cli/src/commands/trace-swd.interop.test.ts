import { expect, test } from '@jest/globals';
import { openBoard } from 'embvm-ts';
import { ms } from 'embvm-ts/core';
import { MemAp, SwdMaster } from 'embvm-ts/hal';
import { recordAllTraffic, traceToVcd } from 'embvm-ts/trace';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { embvm, scratchFolder } from '../cli.fixture.js';

const CAPTURES = process.env.EMBVM_CAPTURES;
if (!CAPTURES) throw new Error('set EMBVM_CAPTURES to the folder of captures');
const folder = scratchFolder();
const scratch = (name) => join(folder, name);

const DP_NAMES = {
  read: ['IDCODE', 'R CTRL/STAT', 'RESEND', 'RDBUFF'],
  write: ['W ABORT', 'W CTRL/STAT', 'W SELECT'],
};
const ACK_NAMES = { ok: 'OK', wait: 'WAIT', fault: 'FAULT', none: 'NOREPLY' };

/** Packets in the words of sigrok's decoder. */
function inSigrokWords(records) {
  return records.flatMap(({ packets }) =>
    packets.map(({ port, dir, address, ack, data }) => {
      const ap = `${dir === 'read' ? 'R' : 'W'} AP${address.toString(16)}`;
      const name = port === 'dp' ? DP_NAMES[dir][address / 4] : ap;
      return `${name} ${ACK_NAMES[ack]}${ack === 'ok' ? ` 0x${data || '00000000'}` : ''}`;
    }),
  );
}

/** What sigrok-cli decodes, without the meaningless words that follow a WAIT or a FAULT. */
function sigrokPackets(file, channels = '') {
  const args = ['-i', file, '-P', `swd${channels}`, '-A', 'swd=read:write:ack:data'];
  const { error, stdout, stderr } = spawnSync('sigrok-cli', args, { encoding: 'utf8' });
  expect([error, stderr]).toEqual([undefined, '']);
  return stdout
    .replaceAll('swd-1: ', '')
    .replace(/\n(?=OK|WAIT|FAULT|NOREPLY|ERROR|0x)/g, ' ')
    .replace(/(WAIT|FAULT) 0x\w+/g, '$1')
    .trim()
    .split('\n');
}

test.each([
  ['swd_init.sr', ['ok']],
  ['swd_wait_fault.sr', ['ok', 'wait', 'fault']],
])('%s imports to the packets that sigrok-cli decodes', (name, answers) => {
  const [capture, trace] = [join(CAPTURES, 'raw', name), scratch(`${name}.jsonl`)];
  expect(embvm(['trace', 'import', capture, trace]).status).toBe(0);
  const records = readFileSync(trace, 'utf8').trim().split('\n').slice(1).map(JSON.parse);
  const [first, ...expected] = sigrokPackets(capture);

  // sigrok checks no request's parity, and takes the end of the first line reset for one.
  expect(first).toBe('R APc ERROR');
  expect(inSigrokWords(records)).toEqual(expected);
  const packets = records.flatMap((record) => record.packets);
  expect(new Set(packets.map(({ ack }) => ack))).toEqual(new Set(answers));
  expect(packets.filter(({ parityError }) => parityError)).toEqual([]);
});

test.each(['sim', 'ft232h', 'cmsis-dap'])(
  'sigrok-cli decodes our waveform of %s',
  async (platform) => {
    const board = await openBoard(
      {
        buses: { swd0: { type: 'swd' } },
        devices: { mcu0: { chip: 'nrf52', bus: 'swd0', driver: false } },
      },
      { platform, emulated: platform !== 'sim' },
    );
    const records = [];
    recordAllTraffic(board, (record) => records.push(record));
    const memory = new MemAp(board.get(SwdMaster));
    await memory.write(0x20000000, Uint8Array.of(0xef, 0xbe, 0xad, 0xde));
    board.sim.faults.inject({ kind: 'delay', duration: ms(0.1) });
    await memory.read(0x20000000, 8);
    await expect(memory.readWord(0x60000000)).rejects.toThrow('refused');
    await board.close();
    let text = '';
    for await (const piece of traceToVcd(() => records)) text += piece;
    writeFileSync(scratch(`${platform}.vcd`), text);

    const decoded = sigrokPackets(scratch(`${platform}.vcd`), ':swclk=swd0_swclk:swdio=swd0_swdio');
    expect(decoded).toEqual(inSigrokWords(records));
    expect(decoded).toEqual(
      expect.arrayContaining([
        'IDCODE OK 0x2ba01477',
        // A word comes with the next read of the port, which is that of its mode.
        'R AP0 OK 0xdeadbeef',
        expect.stringMatching(/FAULT/),
      ]),
    );
  },
);
