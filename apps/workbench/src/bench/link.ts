import { EmbvmError } from 'embvm-ts/core';
import { suggestName } from 'embvm-ts/runtime';
import { DEFAULT_EXAMPLE, EXAMPLES } from '../../../examples/dist/index.js';
import { draftOf } from '../project/drafts.js';
import { openServed } from '../project/served.js';
import { SHARED, unpackWork } from '../project/share-link.js';
import { ALL_PARTS } from './all-parts.js';
import type { Bench } from './bench.js';
import { whyUnavailable } from './connector.js';
import { connectorOf } from './connectors.js';
import { isUntrusted, type Setup, SIMULATED_TARGETS, SIMULATOR, type Target } from './setup.js';

export const FIRST_SETUP: Setup = {
  example: DEFAULT_EXAMPLE,
  starts: 'application',
  board: undefined,
  target: SIMULATOR,
};

function named<T>(
  what: string,
  wanted: string,
  things: readonly T[],
  nameOf: (thing: T) => string,
): T {
  const found = things.find((it) => nameOf(it) === wanted.trim().toLowerCase());
  if (found) return found;
  throw new EmbvmError(
    `There is no ${what} "${wanted}"; ${suggestName(wanted, things.map(nameOf))}`,
  );
}

function targetOf(link: URLSearchParams): Target {
  return named('platform', link.get('platform') ?? 'sim', SIMULATED_TARGETS, (it) => it.platform);
}

async function sharedSetup(hash: string): Promise<Partial<Setup>> {
  const { starts, board, code, firmware } = await unpackWork(hash);
  const summary = 'from a link';
  return {
    example: { kind: 'shared', name: 'shared work', summary, board: board?.text ?? '{}', code },
    starts,
    firmware,
  };
}

/** The setup that a link asks for, as in `?example=weather&platform=ft232h`. */
async function setupOf(bench: Bench, link: URLSearchParams, hash: string): Promise<Setup> {
  const [example, chip, board, file] = ['example', 'chip', 'board', 'file'].map(
    (key) => link.get(key) ?? undefined,
  );
  const setup = { ...FIRST_SETUP, target: targetOf(link) };
  if (hash.startsWith(SHARED)) return { ...setup, ...(await sharedSetup(hash)) };
  if (board !== undefined) setup.board = named('board', board, [ALL_PARTS], (it) => it.name);
  if (file !== undefined)
    Object.assign(setup, { starts: 'drivers' }, await openServed(bench, file));
  if (example !== undefined) setup.example = named('example', example, EXAMPLES, (it) => it.name);
  if (chip !== undefined)
    setup.example = await (await import('../project/chip-start.js')).chipStart(chip);
  return (example ?? chip) === undefined ? setup : { ...setup, starts: 'application' };
}

/** A setup with the work that was last done on its example. Files on the server come before that. */
export function withDraft(setup: Setup): Setup {
  const draft = draftOf(setup.example);
  const isServed = setup.board?.from === 'server';
  if (!draft) return setup;
  return {
    ...setup,
    starts: isServed ? setup.starts : draft.starts,
    board: isServed ? setup.board : (draft.board ?? setup.board),
    code: draft.code,
    firmware: setup.firmware ?? draft.firmware,
  };
}

/** As much of a setup as a short link can hold: neither the user's work nor a real device. */
export function linkTo({ example, starts, board, target }: Setup, file?: string | null): string {
  const link = new URLSearchParams();
  if (example.kind === 'chip') link.set('chip', example.name);
  else if (!example.kind && (starts === 'application' || !file)) link.set('example', example.name);
  if (board === ALL_PARTS && example.kind !== 'shared') link.set('board', board.name);
  if (file) link.set('file', file);
  if (target !== SIMULATOR && !target.device) link.set('platform', target.platform);
  return link.size > 0 ? `?${link.toString()}` : '';
}

/** Makes the choices that a link asks for, and starts them, unless they have to wait for a click. */
export async function followLink(bench: Bench, { searchParams: link, hash }: URL): Promise<void> {
  bench.choose(withDraft(await setupOf(bench, link, hash)));
  if (isUntrusted(bench.setup)) return;
  if (link.has('connect')) {
    bench.connector = connectorOf(link.get('connect'));
    bench.notice = bench.connector.isAvailable()
      ? {
          tone: 'note',
          text: 'The browser has to be told which bridge to use.',
          action: { label: 'Choose the bridge', run: () => bench.connect() },
        }
      : { tone: 'error', text: whyUnavailable(bench.connector) };
  } else if (bench.setup.code) {
    // If it was the program that hung the page, running it by itself would lock the user out.
    bench.notice = { tone: 'note', text: 'Your program is as you left it. Press Run to start it.' };
  } else bench.run();
}
