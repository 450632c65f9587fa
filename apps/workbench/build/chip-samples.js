// Turns the sample on each chip's page into a board and an application.
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { CHIP_FOLDERS } from '../../../packages/chips/dist/generated/loaders.js';

const CHIPS = new URL('../../../packages/chips/src/', import.meta.url);
const OPENING =
  /^import \{ openBoard \} from 'embvm-ts';\n([^]*?)const board = await openBoard\((\{[^]*?\})\);\n([^]*)await board\.close\(\);\n$/;

/** For a sample that goes on to show a sensor's readings, so that its sliders do something. */
const KEEP_READING = `
while (!signal.aborted) {
  for (const each of board.registry.findAll(Sensor)) console.log(await each.read({ signal }));
  await board.clock.sleep(ms(1000), { signal });
}
`;

function withImport(head, name, from) {
  if (new RegExp(`[{,] ${name}\\b`).test(head)) return head;
  const end = ` } from '${from}';`;
  return head.includes(end)
    ? head.replace(end, `, ${name}${end}`)
    : `${head}import { ${name}${end}\n`;
}

function sampleOf(page) {
  const [, head, literal, body] = OPENING.exec(/```ts\n([^]*?)```/.exec(page)?.[1] ?? '') ?? [];
  if (!literal || /'node:/.test(head)) return undefined;
  let board;
  try {
    board = runInNewContext(`(${literal})`);
  } catch {
    // It is given options as well, or is made from other values.
    return undefined;
  }
  if (!board.devices) return undefined;
  const reads = body.includes('.read()');
  let imports = `import type { Board } from 'embvm-ts';\n${head.trim()}\n`;
  if (reads)
    imports = withImport(withImport(imports, 'ms', 'embvm-ts/core'), 'Sensor', 'embvm-ts/hal');
  const lines = (reads ? body + KEEP_READING : body).replace(/^(?=.)/gm, '  ');
  const parameters = reads ? 'board: Board, signal: AbortSignal' : 'board: Board';
  return {
    board,
    app: `${imports}\nexport default async function app(${parameters}) {\n${lines}}\n`,
  };
}

/** Chips that share a page share its sample too, each taking the place of the one that it names. */
function sampleFor(chip, folder) {
  const sample = sampleOf(readFileSync(new URL(`${folder}/README.md`, CHIPS), 'utf8'));
  for (const device of Object.values(sample?.board.devices ?? {}))
    if (CHIP_FOLDERS[device.chip] === folder) device.chip = chip;
  return sample;
}

/** By the chip's name. A page whose sample has another shape is left out. */
export function chipSamples() {
  return Object.fromEntries(
    Object.entries(CHIP_FOLDERS).map(([chip, folder]) => [chip, sampleFor(chip, folder)]),
  );
}
