import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/**
 * Each fenced block of a page. One is named by opening with a comment such as `// app.ts`, or by
 * following the words "as `board.json`:".
 */
export function blocksOf(path) {
  const page = basename(path.replace('/README.md', '-chip').replace('/index.md', ''), '.md');
  const fenced = /(?:as `([\w.-]+)`:\n\n)?^( *)```(\w+)\n([^]*?)^\2```/gm;
  return [...read(path).matchAll(fenced)].map(([, before, , language, code], index) => {
    const inside = /^(?:\/\/|<!--) ([\w.-]+\.\w+)(?: -->)?\n/.exec(code)?.[1];
    return { page, language, code, name: inside ?? before ?? `sample-${index}.${language}` };
  });
}

/** Saves each block in a folder for its page. */
export function saveBlocks(blocks, folder) {
  for (const { page, name, code } of blocks) {
    mkdirSync(join(folder, page), { recursive: true });
    writeFileSync(join(folder, page, name), code);
  }
}

/** The pages in the README's row of guides. */
export const GUIDES = [
  .../^\| Guides .*/m.exec(read('README.md'))[0].matchAll(/docs\/([\w-]+)\.md/g),
].map(([, page]) => page);

const codeSpans = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code);

/** The rows of a guide's "What goes wrong": what one sees, its quotes, and the code in its remedy. */
export function troublesOf(guide) {
  const table =
    /^## What goes wrong\n\n.*\n.*\n((?:\|.*\n)+)/m.exec(read(`docs/${guide}.md`))?.[1] ?? '';
  return [...table.matchAll(/^\| (.*?) +\| (.*?) +\|$/gm)].map(([, symptom, remedy]) => ({
    symptom,
    quotes: codeSpans(symptom),
    code: codeSpans(remedy),
  }));
}

/** The commands of a block. One in a `console` block is followed by what it prints. */
export function commandsOf({ page, language, code }) {
  const pattern = { console: /^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm, sh: /^(.+)$/gm }[language];
  return [...(pattern ? code.matchAll(pattern) : [])].map(([, line, stdout]) => ({
    page,
    line: line.replace(/ +#.*/, ''),
    stdout,
    status: Number(/# exits with (\d)/.exec(line)?.[1] ?? 0),
  }));
}

/** The commands that stand in a guide's sentences and tables. */
function commandsInProse(guide) {
  const prose = read(`docs/${guide}.md`).replace(/^```[^]*?^```/gm, '');
  return codeSpans(prose).filter((code) => /^(np[mx]|node|sudo|embvm|git|cd|mkdir) /.test(code));
}

/** Which test runs a command of Getting started or of a guide. With none, CI does not run it. */
export function runnerOf({ page, line, inProse }) {
  if (page === 'patching-firmware' && /^(npx embvm|node patch)/.test(line)) return 'patching-guide';
  if (line.startsWith('npx vite build')) return 'site';
  if (inProse) return line.startsWith('npx embvm ') ? 'troubles' : undefined;
  if (/^npx embvm .*--platform (?!.*--emulated)/.test(line) && page === 'getting-started')
    return 'troubles';
  if (/^(npx embvm|node) /.test(line) && page !== 'getting-started') return 'samples';
  return /^(npm (?!ci)|npx |mkdir )/.test(line) ? 'installed' : undefined;
}

/** All the commands of a page, those in its blocks first. */
export const commandsOfPage = (page) => [
  ...blocksOf(`docs/${page}.md`).flatMap(commandsOf),
  ...commandsInProse(page).map((line) => ({ page, line, inProse: true })),
];

/** The pages that a reader follows step by step. */
export const FOLLOWED_PAGES = ['getting-started', ...GUIDES];
