import { messageOf } from 'embvm-ts/core';
import type { BoardSpec } from 'embvm-ts/runtime';
import { accessSync, constants, fstatSync, type Stats, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isStdout, STDOUT } from './output.js';
import { UsageError } from './usage-error.js';

/** The name that stands for standard input. */
export const STDIN = '-';

/** The name of the file that an unfinished write leaves. */
export const JOURNAL_NAME = /-unfinished-[\da-f]{8}\.json$/;
/** An application's imports are inputs too, and nothing tells us which they are. */
const SOURCE_NAME = /\.[cm]?[jt]s$/i;

/** A file that the command uses, and the part that it plays, as in "the board file". */
interface Use {
  readonly path: string;
  readonly role: string;
  readonly written: boolean;
}

const uses: Use[] = [];

const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder; check the path',
  ENOTDIR: 'there is no such folder; check the path',
  EISDIR: 'it is a folder; name a file',
  EACCES: 'permission denied',
  EROFS: 'it is on a read-only disk',
  ENOSPC: 'the disk is full',
  EPIPE: 'the program that was reading it has ended',
};

/** One line for a file that could not be read or written. */
export function fileError(path: string, error: unknown): UsageError {
  const reason = REASONS[(error as { code?: string }).code ?? ''] ?? messageOf(error);
  return new UsageError(`${path}: ${reason}`, { cause: error });
}

/** Throws now, before any work is done, if a file could not be written afterwards. */
export function checkWritable(path: string): void {
  if (isStdout(path)) return;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError(path, error);
  }
}

function statOf(file: string | number): Stats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file) : statSync(file);
  } catch {
    return undefined;
  }
}

/** Whether a path names a pipe or a device, which can be neither read twice nor replaced. */
export function isStream(path: string): boolean {
  if (path === STDIN || isStdout(path)) return true;
  const stat = statOf(path);
  return stat !== undefined && !stat.isFile() && !stat.isDirectory();
}

/** What to call an input in a message. */
export function inputName(path: string): string {
  return path === STDIN ? 'standard input' : path;
}

/** What to call an output in a message. */
export function outputName(path: string): string {
  return isStdout(path) ? 'standard output' : path;
}

function descriptorOf({ path, written }: Use): number | undefined {
  if (written) return isStdout(path) ? STDOUT : undefined;
  return path === STDIN ? 0 : undefined;
}

/** Sees through links, and through the shell's redirection of a standard stream. */
function isSameFile(one: Use, other: Use): boolean {
  const [a, b] = [one, other].map((use) => statOf(descriptorOf(use) ?? use.path));
  if (a && b) return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  return !a && !b && resolve(one.path) === resolve(other.path);
}

function refuseClash(earlier: Use, later: Use): void {
  const descriptor = descriptorOf(later);
  if (descriptor !== undefined && descriptor === descriptorOf(earlier)) {
    const stream = (later.written ? outputName : inputName)(later.path);
    throw new UsageError(
      `${stream} cannot carry both ${earlier.role} and ${later.role}; name a file for one`,
    );
  }
  const [output, victim] = later.written ? [later, earlier] : [earlier, later];
  if (output.written && isSameFile(output, victim))
    throw new UsageError(
      `${outputName(output.path)} is ${victim.role}, and would be overwritten; choose another name`,
    );
}

function declare(use: Use): void {
  if (uses.some(({ path, role }) => path === use.path && role === use.role)) return;
  for (const earlier of uses) refuseClash(earlier, use);
  uses.push(use);
}

/** Begins a command, which has no use for any file yet. */
export function forgetUses(): void {
  uses.length = 0;
}

/** Records that the command reads a file, so that no output may replace it. Call it before any is opened. */
export function declareInput(path: string, role: string): void {
  declare({ path, role, written: false });
}

/** Throws now if a file could not be written, or is one that the command has another use for. */
export function declareOutput(path: string, role: string): void {
  checkWritable(path);
  declare({ path, role, written: true });
  if (!statOf(path)?.isFile()) return;
  if (SOURCE_NAME.test(path))
    throw new UsageError(`${path} is a program, and would be overwritten; choose another name`);
  if (JOURNAL_NAME.test(path))
    throw new UsageError(`${path} is needed to finish a write; choose another name`);
}

/** Does as `declareOutput` does, and also spares the files that the board is made of. */
export function checkOutput(path: string, spec: BoardSpec, role = 'another output'): void {
  declareInput(spec.source, 'the board file');
  for (const { name, sim } of spec.devices) {
    if (typeof sim.image === 'string')
      declareInput(resolve(dirname(spec.source), sim.image), `the image of ${name}`);
  }
  declareOutput(path, role);
}
