// What the site adds to a chip's README: its wiring picture, its keys and its evidence.
import { BUILT_IN_CHIPS } from 'embvm-ts/chips';
import { readFileSync } from 'node:fs';
import { CHIP_FOLDERS } from '../../packages/chips/dist/generated/loaders.js';
import { boardIn, specOf } from './boards.js';
import { valuesOf } from './key-values.js';
import { wiringPicture } from './wiring-picture.js';

const WITNESSES = {
  linux: (name) => `Linux's \`${name}\``,
  capture: (name) => `capture: ${name}`,
  program: (name) => `program: ${name}`,
  decoder: (name) => `decoder: ${name}`,
  example: (name) => `published: ${name}`,
};

export const pageOf = ({ name }) => `packages/chips/src/${CHIP_FOLDERS[name]}/README.md`;
export const chipsOf = (path) => BUILT_IN_CHIPS.filter((chip) => pageOf(chip) === path);
export const boardOf = (path) => boardIn(readFileSync(path, 'utf8'), path);

export function evidenceOf({ witnesses = [], createDriver }) {
  const none = createDriver ? 'None' : 'None; it models no particular processor';
  return witnesses.map(({ kind, name }) => WITNESSES[kind](name)).join('; ') || none;
}

/** The picture of the sample's board. `<!-- not wired: MISO -->` in the page leaves a signal out. */
export function pictureFor(path) {
  const board = boardOf(path);
  const without = /<!-- not wired: (.*) -->/.exec(readFileSync(path, 'utf8'))?.[1].split(' ');
  return board && wiringPicture(specOf(board, path), { without });
}

function defaultOf(schema) {
  if (schema.type !== 'optional') return 'Must be given';
  const value = typeof schema.default === 'function' ? schema.default() : schema.default;
  return value === undefined ? '' : `\`${JSON.stringify(value)}\``;
}

function keyTable({ options = {}, sim = {} }) {
  const rows = [
    ...Object.entries(options),
    ...Object.entries(sim).map(([key, schema]) => [`sim.${key}`, schema]),
  ].map(([key, schema]) => `| \`${key}\` | ${valuesOf(schema)} | ${defaultOf(schema)} |`);
  if (rows.length === 0) return 'It has no keys of its own.';
  return ['| Key | Takes | Default |', '| --- | --- | --- |', ...rows].join('\n');
}

/** Markdown for the end of the page. */
export function factsFor(path) {
  const chips = chipsOf(path);
  const byTable = new Map();
  for (const chip of chips) {
    const table = keyTable(chip);
    byTable.set(table, [...(byTable.get(table) ?? []), `\`"chip": "${chip.name}"\``]);
  }
  return [
    '\n\n## Keys in a board',
    ...[...byTable].map(([table, names]) => `For ${names.join(' or ')}:\n\n${table}`),
    '## Outside evidence',
    'Our driver has not run on the real chip. These are the witnesses that we did not write:',
    chips.map((chip) => `- \`${chip.name}\`: ${evidenceOf(chip)}`).join('\n'),
  ].join('\n\n');
}
