import type { Command } from 'commander';
import type { Board } from 'embvm-ts';
import { EmbvmError } from 'embvm-ts/core';
import type { DeviceSpec } from 'embvm-ts/runtime';
import { recordAllTraffic, traceDevicesOf, TraceWriter } from 'embvm-ts/trace';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkOutput, fileError, isStream, outputName } from './files.js';
import { isStdout, STDOUT, writeAll } from './output.js';
import { writeVcdFile } from './trace-files.js';

export interface RecordingFlags {
  readonly trace?: string;
  readonly vcd?: string;
}

const FLUSH_LENGTH = 65_536;
const FLUSH_EVERY_MS = 200;

export function addRecordingFlags(command: Command): Command {
  return command
    .option('--trace <file>', 'record the buses, serial ports and pins as a trace')
    .option('--vcd <file>', 'record it as waveforms, for PulseView or GTKWave');
}

/**
 * A file that grows by whole lines. Its writes block: virtual time would outrun a stream, whose
 * buffer would then grow without end.
 */
class LineFile {
  readonly #descriptor: number;
  readonly #flush = (): void => this.#writePending();
  readonly #timer: NodeJS.Timeout;
  #pending = '';
  #failure: unknown;

  constructor(readonly path: string) {
    try {
      this.#descriptor = isStdout(path) ? STDOUT : openSync(path, 'w');
    } catch (error) {
      throw fileError(path, error);
    }
    // So that a run that is killed, or ends at once, leaves what it had recorded.
    this.#timer = setInterval(this.#flush, FLUSH_EVERY_MS).unref();
    process.on('exit', this.#flush);
  }

  add(line: string): void {
    this.#pending += line;
    if (this.#pending.length >= FLUSH_LENGTH) this.#writePending();
  }

  close(): void {
    clearInterval(this.#timer);
    process.off('exit', this.#flush);
    this.#writePending();
    if (this.#descriptor !== STDOUT) closeSync(this.#descriptor);
    if (this.#failure !== undefined)
      throw new EmbvmError(
        `the trace is incomplete: ${fileError(outputName(this.path), this.#failure).message}`,
      );
  }

  /** A full disk must not stop the work being recorded, which may be writing a chip. */
  #writePending(): void {
    try {
      if (this.#failure === undefined && this.#pending !== '')
        writeAll(this.#descriptor, this.#pending);
    } catch (error) {
      this.#failure = error;
    }
    this.#pending = '';
  }
}

/** Starts recording a board that is about to boot. Returns the function that finishes the files. */
export function record(
  board: Board,
  { trace, vcd }: RecordingFlags,
  devices: readonly DeviceSpec[],
): (() => Promise<void>) | undefined {
  if (trace === undefined && vcd === undefined) return undefined;
  if (trace !== undefined) checkOutput(trace, board.spec, 'the trace');
  if (vcd !== undefined) checkOutput(vcd, board.spec, 'the VCD file');

  const files = trace === undefined ? [] : [new LineFile(trace)];
  // A VCD file lists its wires first, so it is drawn afterwards, from a trace that can be read again.
  const needsScratch = vcd !== undefined && (trace === undefined || isStream(trace));
  const scratch = needsScratch ? mkdtempSync(join(tmpdir(), 'embvm-')) : undefined;
  if (scratch) files.unshift(new LineFile(join(scratch, 'trace.jsonl')));

  const source = `embvm-ts on ${board.hardware.name}${board.sim ? ', simulated chips' : ''}`;
  const writer = new TraceWriter(
    (line) => files.forEach((file) => file.add(line)),
    source,
    traceDevicesOf(devices),
  );
  const stop = recordAllTraffic(board, (traffic) => writer.write(traffic));
  return async () => {
    stop();
    try {
      for (const file of files) file.close();
      if (vcd !== undefined && files[0]) await writeVcdFile(files[0].path, vcd);
    } finally {
      if (scratch) rmSync(scratch, { recursive: true, force: true });
    }
  };
}
