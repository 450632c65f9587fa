import type { BuildFailure } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { importsOf } from './imports-of.js';
import { printNote } from './output.js';

/** Polled, since an editor that saves by renaming defeats `fs.watch`. */
const POLL_MS = 200;
/** Longer than an application has to return. */
const STOP_MS = 5000;

/** The modules, and what they import other than packages. If one is broken, as many as are known. */
async function filesOf(modules: readonly string[], known: readonly string[]): Promise<string[]> {
  try {
    return Object.keys(await importsOf(modules, { packages: 'external', platform: 'node' }));
  } catch (failure) {
    const { errors = [] } = failure as Partial<BuildFailure>;
    const broken = errors.flatMap(({ location }) => location?.file ?? []);
    return [...new Set([...modules, ...known, ...broken])];
  }
}

export function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size}`;
}

/** Resolves with the file that changed, or with nothing once `signal` aborts. */
async function nextChange(files: string[], signal: AbortSignal): Promise<string | undefined> {
  const stamps = files.map(stampOf);
  while (!signal.aborted) {
    await setTimeout(POLL_MS);
    const changed = files.find((file, i) => stampOf(file) !== stamps[i]);
    if (changed !== undefined) return changed;
  }
  return undefined;
}

/**
 * Runs this command again, without `--watch`, whenever a module or another file changes. Each run is
 * a new process, since Node cannot unload a module, and starts once the last has closed its board.
 */
export async function watch(
  modules: readonly string[],
  others: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  const args = process.argv.slice(1).filter((arg) => arg !== '--watch');
  let files: string[] = [];
  while (!signal.aborted) {
    files = await filesOf(modules, files);
    const change = nextChange([...files, ...others], signal);
    const child = spawn(process.execPath, args, { stdio: 'inherit' });
    const exited = once(child, 'exit');
    if (Array.isArray(await Promise.race([exited, change]))) printNote('Waiting for a change.');
    const changed = await change;
    child.kill();
    await Promise.race([exited, setTimeout(STOP_MS, undefined, { ref: false })]);
    child.kill('SIGKILL');
    await exited;
    if (changed !== undefined) printNote(`${changed} changed; running again.`);
  }
}
