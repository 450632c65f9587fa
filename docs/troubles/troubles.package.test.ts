import { expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import {
  commandsOfPage,
  FOLLOWED_PAGES,
  GUIDES,
  ROOT,
  runnerOf,
  troublesOf,
} from '../samples.fixture.js';

if (!process.env.EMBVM_CAPTURES) throw new Error('set EMBVM_CAPTURES to the folder of captures');

const args = ['--import', 'embvm-ts/register', 'docs/troubles/run.fixture.ts'];
const trials = JSON.parse(execFileSync(process.execPath, args, { cwd: ROOT, timeout: 300_000 }));
const trialsOf = (page) => trials.filter(({ guide }) => guide === page);

test.each(trials)('$guide: $name', ({ shown, failure }) => {
  expect(failure && `${shown}\n${failure}`).toBeUndefined();
});

// The rows of the WebUSB page are tried in a browser.
test.each(GUIDES.filter((guide) => guide !== 'webusb-page'))(
  'every row of %s is tried',
  (guide) => {
    const rows = troublesOf(guide).map(({ symptom }) => symptom);
    expect(rows.length).toBeGreaterThan(0);
    expect(trialsOf(guide).map(({ name }) => name)).toEqual(expect.arrayContaining(rows));
  },
);

test('the commands that are left to the trials are typed in one', () => {
  const untyped = FOLLOWED_PAGES.flatMap(commandsOfPage)
    .filter((command) => runnerOf(command) === 'troubles')
    .filter(({ page, line }) => !trialsOf(page).some(({ shown }) => shown.includes(`$ ${line}`)));
  expect(untyped).toEqual([]);
});
