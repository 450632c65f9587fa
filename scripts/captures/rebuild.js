// node scripts/captures/rebuild.js CLONE OUT [FILE...]: see docs/developing.md.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const EMBVM = fileURLToPath(new URL('../../apps/cli/dist/index.js', import.meta.url));
const { recipes, raw, ...credit } = JSON.parse(
  readFileSync(new URL('recipes.json', import.meta.url), 'utf8'),
);
/** With `thinRepeats`, a longer run of equal records is cut down to its first and last. */
const LONGEST_RUN = 100;

/** What crossed the wire, without its times. */
function contentOf({ segments, mosi, miso, dc = '' }) {
  if (!segments) return [mosi, miso, dc].join();
  return segments.map(({ address, dir, ack, data }) => [address, dir, ack, data].join()).join(' ');
}

function thinned(records) {
  const runs = [];
  for (const record of records) {
    const run = runs.at(-1);
    if (run && contentOf(run[0]) === contentOf(record)) run.push(record);
    else runs.push([record]);
  }
  return runs.flatMap((run) => (run.length > LONGEST_RUN ? [run[0], run.at(-1)] : run));
}

function importedRecords({ source, protocol, channels, fromUs, untilUs }, clone, draft) {
  const flags = [
    ...(channels ? [`--${protocol}`, channels] : []),
    ...['--from', `${Math.floor(fromUs)}us`, '--until', `${untilUs}us`],
  ];
  const command = [EMBVM, 'trace', 'import', join(clone, source), draft, ...flags];
  const { status, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr.trim());
  const [, ...lines] = readFileSync(draft, 'utf8').trim().split('\n');
  rmSync(draft);
  return lines.map((line) => JSON.parse(line)).filter(({ end }) => end <= untilUs + 0.001);
}

function rebuild(recipe, clone, out) {
  const path = join(out, recipe.file);
  mkdirSync(dirname(path), { recursive: true });
  const whole = importedRecords(recipe, clone, `${path}.draft`);
  const records = recipe.thinRepeats ? thinned(whole) : whole;
  const digest = createHash('sha256').update(records.map(contentOf).join('\n')).digest('hex');
  if (!digest.startsWith(recipe.sha256))
    throw new Error(
      'the bytes are not those that sigrok-cli decoded; check the recipe\'s "channels"',
    );
  if (!recipe.file.includes('.timed.'))
    for (const { segments = [] } of records) for (const segment of segments) delete segment.t;
  const header = { format: 'embvm-trace', version: 1, source: recipe.source };
  writeFileSync(path, [header, ...records].map((line) => `${JSON.stringify(line)}\n`).join(''));
}

/** Each of the two folders of traces has a list of them. */
function writeIndexes(out) {
  for (const folder of ['', 'chips/']) {
    const traces = recipes
      .filter(({ file }) => file.startsWith('chips/') === (folder !== ''))
      .map(({ file, source }) => ({ file: file.slice(folder.length), source }));
    mkdirSync(join(out, folder), { recursive: true });
    writeFileSync(join(out, folder, 'index.json'), JSON.stringify({ ...credit, traces }, null, 2));
  }
}

const [clone, out, ...only] = process.argv.slice(2);
if (!out) {
  console.error('usage: node scripts/captures/rebuild.js CLONE OUT [FILE...]');
  process.exit(2);
}
writeIndexes(out);
mkdirSync(join(out, 'raw'), { recursive: true });
const jobs = new Map([
  ...recipes.map((recipe) => [recipe.file, () => rebuild(recipe, clone, out)]),
  ...Object.entries(raw).map(([name, source]) => [
    `raw/${name}`,
    () => copyFileSync(join(clone, source), join(out, 'raw', name)),
  ]),
]);
for (const file of only.length > 0 ? only : jobs.keys()) {
  try {
    if (!jobs.has(file)) throw new Error('recipes.json has no such file');
    jobs.get(file)();
    console.log(`${file}: rebuilt`);
  } catch (error) {
    console.error(`${file}: ${error.message}`);
    process.exitCode = 1;
  }
}
