// Writes the parts of docs/ that come from the code. With --check, fails if that would change any.
import { readdirSync, readFileSync } from 'node:fs';
import { EXAMPLES } from '../apps/examples/dist/index.js';
import { boardIn, specOf } from './manual/boards.js';
import { writeGenerated } from './manual/generated-file.js';
import { wiringPicture } from './manual/wiring-picture.js';
import './write-chip-table.js';

// A page gets a picture of its first board by showing wiring/NAME.svg, where NAME is its own name.
for (const file of readdirSync('docs').filter((name) => name.endsWith('.md'))) {
  const picture = `wiring/${file.replace(/md$/, 'svg')}`;
  const markdown = readFileSync(`docs/${file}`, 'utf8');
  if (!markdown.includes(`](${picture})`)) continue;
  const board = specOf(boardIn(markdown, file), file);
  const listener = /<!-- listening: (.*) -->/.exec(markdown)?.[1];
  await writeGenerated(`docs/${picture}`, `${wiringPicture(board, { listener })}\n`);
}

const rows = EXAMPLES.map(({ name, summary, board }) => {
  const chips = new Set(Object.values(board.devices ?? {}).map(({ chip }) => `\`${chip}\``));
  return `| \`${name}\` | ${summary} | ${[...chips].join(', ')} |`;
});
await writeGenerated(
  'docs/examples.md',
  `<!-- Written from the list of examples by "npm run chips". -->

# Examples

These ${EXAMPLES.length} programs come with embvm-ts, each with a board of its own. Run one on the simulator
with \`npx embvm run NAME\`, or change it in [the playground](workbench.md). Their sources are in
\`apps/examples/src\`.

| Name | What it does | Chips |
| --- | --- | --- |
${rows.join('\n')}
`,
);
