/** @jest-config-loader-options {"transpileOnly": true} */
import type { Config } from 'jest';

/** Suites that take long or need something from outside. `x.captures.test.ts` is in `captures`. */
const SUITES = ['slow', 'captures', 'interop', 'browser', 'kernel', 'package'];

const shared: Config = {
  extensionsToTreatAsEsm: ['.ts'],
  modulePathIgnorePatterns: ['/dist/', '<rootDir>/site/'],
  moduleNameMapper: {
    '^embvm-ts$': '<rootDir>/platforms/catalog/src/index.ts',
    '^embvm-ts/(drivers|sim)$': '<rootDir>/packages/chips/src/$1.ts',
    '^embvm-ts/internal/sim$': '<rootDir>/platforms/sim/src/index.ts',
    '^embvm-ts/internal/images$': '<rootDir>/packages/images/src/index.ts',
    '^embvm-ts/internal/chips$': '<rootDir>/packages/chips/src/load-chips.ts',
    '^embvm-ts/([a-z0-9-]+)$': ['packages', 'platforms'].map(
      (folder) => `<rootDir>/${folder}/$1/src/index.ts`,
    ),
    '^(rxjs|inversify)$': '<rootDir>/scripts/jest-bundled/$1.ts',
    '/examples/dist/index\\.js$': '<rootDir>/apps/examples/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1', '$1.js'],
  },
  transform: { '\\.ts$': '<rootDir>/scripts/jest-transform.cjs' },
};

const config: Config = {
  testTimeout: 180_000,
  testSequencer: '<rootDir>/scripts/jest-sequencer.js',
  // The default leaves one core idle, which on a machine with two is half of them.
  maxWorkers: '100%',
  // A worker ends with a heap of a gigabyte, and can take more than the default 500 ms to exit.
  workerGracefulExitTimeout: 5000,
  // Node never frees a test file's modules, and a worker near its heap's limit does little but collect.
  workerIdleMemoryLimit: '700MB',
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['**/*.test.ts'],
      testPathIgnorePatterns: ['/node_modules/', `\\.(${SUITES.join('|')})\\.test\\.ts$`],
    },
    ...SUITES.map((name) => ({
      ...shared,
      displayName: name,
      testMatch: [`**/*.${name}.test.ts`],
    })),
  ],
};

export default config;
