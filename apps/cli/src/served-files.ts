import { messageOf } from 'embvm-ts/core';
import type { BuildFailure } from 'esbuild';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { importsOf } from './imports-of.js';
import { syntaxErrorOf } from './loader/compile.js';
import { stampOf } from './watch.js';

/** The paths that `embvm workbench` was given. */
export interface UserFiles {
  readonly app: string | undefined;
  readonly use: readonly string[];
  readonly board: string | undefined;
  readonly firmware: string | undefined;
}

/** The page has copies of these, whose classes are the ones that its boards know. */
const IN_THE_PAGE = ['embvm-ts', 'inversify', 'rxjs'];

/** The nearest folder that holds them all. The page is told no more of their paths. */
function commonFolder(paths: readonly string[]): string {
  let folder = dirname(resolve(paths[0] ?? '.'));
  const isOutside = (path: string): boolean => relative(folder, path).startsWith(`..${sep}`);
  while (paths.some(isOutside)) folder = dirname(folder);
  return folder;
}

function encoded(path: string | undefined): object | undefined {
  return path === undefined
    ? undefined
    : { name: basename(path), base64: readFileSync(path, 'base64') };
}

/** The user's files, and those that they import, as the workbench's page asks for them. */
export class ServedFiles {
  /** All that has been part of the program. One that is broken or gone may be mended. */
  readonly #watched: Set<string>;
  readonly #modules: readonly string[];

  constructor(private readonly given: UserFiles) {
    const { app, use, board, firmware } = given;
    this.#modules = [app, ...use].filter((path) => path !== undefined);
    this.#watched = new Set(
      [...this.#modules, board, firmware].filter((path) => path !== undefined),
    );
  }

  /** Changes whenever a file does. */
  stamp(): string {
    return createHash('sha256')
      .update([...this.#watched].map(stampOf).join())
      .digest('hex');
  }

  /** @throws if a file cannot be read, has bad syntax, or imports what a browser lacks. */
  async read(): Promise<object> {
    const code = this.#modules.length > 0 ? await this.#readCode() : undefined;
    return { code, board: encoded(this.given.board), firmware: encoded(this.given.firmware) };
  }

  /** As {@link read}, with a failure as part of the answer. */
  async answer(): Promise<string> {
    return JSON.stringify(
      await this.read().catch((error: unknown) => ({ problem: messageOf(error) })),
    );
  }

  async #readCode(): Promise<object> {
    const inputs = await importsOf(this.#modules, {
      external: IN_THE_PAGE,
      platform: 'browser',
    }).catch((failure: unknown) => {
      for (const { location } of (failure as Partial<BuildFailure>).errors ?? [])
        if (location) this.#watched.add(resolve(location.file));
      throw syntaxErrorOf(failure);
    });
    // A package can tell bundlers to leave a file out of a browser.
    const paths = Object.keys(inputs).filter((path) => !path.startsWith('(disabled):'));
    const folder = commonFolder(paths);
    const nameOf = (path: string): string => relative(folder, path).replaceAll(sep, '/');
    const files: Record<string, string> = {};
    const imports: Record<string, Record<string, string>> = {};
    for (const path of paths) {
      this.#watched.add(resolve(path));
      files[nameOf(path)] = readFileSync(path, 'utf8');
      for (const { original = '.', path: to } of inputs[path]?.imports ?? [])
        if (!original.startsWith('.') && paths.includes(to))
          (imports[nameOf(path)] ??= {})[original] = nameOf(to);
    }
    const { app, use } = this.given;
    return { files, imports, app: app && nameOf(app), use: use.map(nameOf) };
  }
}
