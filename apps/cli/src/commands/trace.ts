import type { Command } from 'commander';
import { EmbvmError } from 'embvm-ts/core';
import { chipsFor } from 'embvm-ts/internal/chips';
import { describeRecord, RegisterNames, specAmong, type TraceDevice } from 'embvm-ts/trace';
import { once } from 'node:events';
import { addBoardFlags, type BoardFlags, loadChosenBoard } from '../board-flags.js';
import { interruptible } from '../interruption.js';
import { printResult } from '../output.js';
import { declareInput, declareOutput, inputName } from '../files.js';
import { readWholeTraceFile, withRereadable, writeVcdFile } from '../trace-files.js';
import { loadExtensions } from '../user-module.js';
import { checkTraceFile } from './trace-check.js';
import { addImportCommand } from './trace-import.js';

/** As wide as a record's time. */
const INDENT = ' '.repeat(16);

async function namesFor(listed: readonly TraceDevice[], flags: BoardFlags): Promise<RegisterNames> {
  const { chips } = await loadExtensions(flags.use);
  return RegisterNames.ofHeader(listed, specAmong(await chipsFor({ devices: listed }, chips)));
}

async function show(path: string, flags: BoardFlags & { readonly full?: boolean }): Promise<void> {
  let names =
    flags.board === undefined
      ? undefined
      : new RegisterNames((await loadChosenBoard(flags)).devices);
  let listed: readonly TraceDevice[] = [];
  const onDevices = (devices: readonly TraceDevice[]): void => void (listed = devices);
  for await (const record of readWholeTraceFile(path, { onDevices })) {
    names ??= await namesFor(listed, flags);
    const line = describeRecord(record, flags.full ? Infinity : undefined);
    const { device, registers = [] } = names.describe(record) ?? {};
    printResult(device === undefined ? line : `${line}  [${device}]`);
    for (const register of registers) printResult(`${INDENT}${device ?? ''} ${register}`);
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
  }
}

async function convert(path: string, output: string): Promise<void> {
  declareInput(path, 'the trace');
  declareOutput(output, 'the VCD file');
  await interruptible(async (signal) => {
    try {
      await withRereadable(path, signal, (file) =>
        writeVcdFile(file, output, signal, inputName(path)),
      );
    } catch (error) {
      throw signal.aborted ? new EmbvmError(`interrupted; ${output} was not written`) : error;
    }
  });
}

export function addTraceCommand(program: Command): void {
  const trace = program
    .command('trace')
    .description('import, print, convert or check a recording of bus traffic');
  const subcommand = (name: string, description: string): Command =>
    addBoardFlags(trace.command(name).description(description));

  addImportCommand(trace);
  subcommand('show', 'print a trace, a transaction to a line, with devices and registers by name')
    .argument('<file>', 'the trace, or - for standard input')
    .option('--full', 'print every byte, not only the first 32 of a run')
    .action(show);
  subcommand('vcd', 'draw a trace as waveforms, for PulseView or GTKWave')
    .argument('<file>', 'the trace, or - for standard input')
    .argument('<out>', 'the VCD file to write, or - for standard output')
    .action(convert);
  subcommand(
    'check',
    "play a trace into the board's models, and compare their answers with the chips'",
  )
    .argument('<file>', 'the trace, or - for standard input')
    .action(checkTraceFile);
}
