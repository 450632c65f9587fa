// Checks each entry point against its report in api/. With --update, rewrites the reports.
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const CACHE = 'node_modules/.cache/api';
const update = process.argv.includes('--update');
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(exports)
  .filter(([, target]) => target.types)
  .map(([path, { types }]) => ({
    name: path === '.' ? 'embvm-ts' : path.slice(2),
    types: resolve(types),
  }));

const configs = entries.map(({ name, types }) =>
  ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            target: 'es2022',
            module: 'nodenext',
            types: ['node'],
            skipLibCheck: true,
            // What an entry point passes on from here belongs in its own report.
            paths: { 'embvm-ts/internal/sim': [resolve('platforms/sim/dist/index.d.ts')] },
          },
          files: entries.map((entry) => entry.types),
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: resolve(CACHE),
        reportTempFolder: resolve(CACHE, 'temp'),
        reportVariants: ['public'],
        includeForgottenExports: true,
      },
      // TypeDoc checks the comments, and that types are exported.
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  }),
);

const DECLARATION = /^\/\/ @public.*\n(?:export )?(?:abstract )?\w+ (\w+)(.*)[^]*?\n\n/gm;

/** Of what is not exported, keeps only the bases from which an export inherits public members. */
function withoutHidden(report) {
  const all = [...report.matchAll(DECLARATION)];
  const kept = new Set(all.filter(([text]) => /^export /m.test(text)).map(([, name]) => name));
  // A set's iterator reaches what is added on the way, and so the bases of bases.
  for (const name of kept) {
    const [, , heading = ''] = all.find(([, other]) => other === name) ?? [];
    for (const base of / extends (.*)/.exec(heading)?.[1].match(/\w+/g) ?? []) kept.add(base);
  }
  return report.replace(DECLARATION, (text, name) => (kept.has(name) ? text : ''));
}

mkdirSync(CACHE, { recursive: true });
const compilerState = CompilerState.create(configs[0], {
  additionalEntryPoints: entries.map(({ types }) => types),
});
for (const [index, config] of configs.entries()) {
  const { succeeded } = Extractor.invoke(config, {
    compilerState,
    localBuild: true,
    messageCallback: (message) => (message.handled = message.category === 'console'),
  });
  if (!succeeded) process.exitCode = 1;

  const { name } = entries[index];
  const [kept, found] = ['api', CACHE].map((folder) => `${folder}/${name}.public.api.md`);
  const report = withoutHidden(readFileSync(found, 'utf8'));
  if (existsSync(kept) && readFileSync(kept, 'utf8') === report) continue;
  writeFileSync(update ? kept : found, report);
  if (update) continue;
  spawnSync('git', ['--no-pager', 'diff', '--no-index', kept, found], { stdio: 'inherit' });
  console.error(
    `The API of ${name} differs from its report. If that is meant, run: npm run api -- --update`,
  );
  process.exitCode = 1;
}
