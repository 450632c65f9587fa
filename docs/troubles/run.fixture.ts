// Tries the rows of "What goes wrong", all in one process, and prints how each went as JSON.
// To see what a reader would: node --import embvm-ts/register docs/troubles/run.fixture.ts GUIDE
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { troublesOf } from '../samples.fixture.js';
import { Desk, DESKS } from './desk.fixture.js';
import { I2C_TROUBLES } from './i2c.fixture.js';
import { MODEL_TROUBLES } from './models.fixture.js';
import { STORAGE_TROUBLES } from './storage.fixture.js';

const watched = process.argv[2];
const results = [];

for (const [guide, trials] of Object.entries({
  ...I2C_TROUBLES,
  ...STORAGE_TROUBLES,
  ...MODEL_TROUBLES,
})) {
  if (watched && watched !== guide) continue;
  const rows = troublesOf(guide);
  for (const [words, trial] of Object.entries(trials)) {
    // A trial is named by some words of its row. One that has no row tries a claim of the prose.
    const row = rows.find(({ symptom }) => symptom.includes(words));
    const name = row?.symptom ?? words;
    const desk = new Desk(guide);
    let failure;
    try {
      await trial(desk, ...(row?.code ?? []));
      for (const quote of row?.quotes ?? [])
        assert(desk.shown.includes(quote), `"${quote}" was never shown`);
    } catch (error) {
      failure = error.stack.slice(0, 2000);
    }
    results.push({ guide, name, shown: desk.shown, failure });
    if (watched) console.log(`# ${name}\n${desk.shown}${failure ? `FAILED: ${failure}` : ''}`);
  }
}

rmSync(DESKS, { recursive: true, force: true });
if (!watched) console.log(JSON.stringify(results));
