import { BoardError } from 'embvm-ts/runtime';
import type { Need } from './implied-board.js';

/** A key with its value, or one of those that the drivers name alone. */
const BOARD_KEY = /"[a-z]\w*": |"(hz|part|size|pageSize|csPin)"/;

function keysWithFlags(need: Need | undefined): string[] {
  if (!need) return [];
  const ofChip = need.place === undefined ? [] : ['part', 'cs', 'address'];
  return ['port', ...('hz' in need ? ['hz'] : []), ...ofChip];
}

/**
 * Words a message's remedy for someone who has no board file to put a key in. With no `need`, the
 * board is an example's, and no flag changes it.
 */
export function inFlags(message: string, need: Need | undefined): string {
  const keys = keysWithFlags(need);
  let worded = message.replace(
    /check the address in the board (?:for|of) .*?\.(?= A bare|$)/,
    keys.includes('address') ? 'check --address.' : 'check the address.',
  );
  if (need)
    worded = worded
      .replace(/"(?:linux|firmata)": \{ "(?:device|port)": "(.*?)" \}/, '--port $1')
      .replace(/give the device "cs": (\d+)/, 'give --cs $1')
      .replace(/"(hz|part)"(?!:)/g, (all, key: string) => (keys.includes(key) ? `--${key}` : all));
  if (!BOARD_KEY.test(worded) && !/ in the board$/.test(worded)) return worded;
  return `${worded.replace(/ (in|to) the board\b|\.$/, '')} (in a board file, given with --board)`;
}

/** The flag that a `BoardError` is about. */
function flagAt({ path, message }: BoardError, need: Need): string | undefined {
  const key = message.includes('cannot run as') ? 'hz' : path.split('.').at(-1);
  return keysWithFlags(need).find((it) => it === key);
}

/** The message of an error, for someone who gave no board file, and so has no bus to remove from one. */
export function errorInFlags(error: Error, source: string, need: Need | undefined): string {
  if (!(error instanceof BoardError)) return inFlags(error.message, need);
  // An application may open a board of its own.
  if (error.source !== source) return error.message;
  const place = `${error.source}: ${error.path}: `;
  const problem = error.message
    .replace(place, '')
    .replace(/; remove it, or /, '; ')
    .replace(/; remove it( or choose another platform)?$/, '; choose another --platform');
  if (!need) return inFlags(`${error.source}: ${problem}`, need);
  const flag = flagAt(error, need);
  return inFlags(flag ? `--${flag}: ${problem}` : problem, need);
}
