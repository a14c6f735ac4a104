import { defineConfig } from 'vitest/config';

// A zone other than UTC shows up code that depends on the machine's.
const shared = {
  env: { TZ: 'America/Chicago' },
  testTimeout: 60_000,
  hookTimeout: 60_000,
  globalSetup: 'test/support/private-folders.ts',
};

/** These need no outside part, but would take `npm test` past five minutes. */
const LONG = [
  'automl/notebook',
  'cli/run',
  'display/charts',
  'display/docs',
  'kernel/shutdown',
  'kernel/stop',
  'ml/contract',
  'ml/long-fits',
  'ml/manual',
  'spark/properties',
  'spark/scale',
  'spark/storage/broken-writes',
  'spark/storage/excel',
  'spark/storage/limits',
  'spark/storage/reading-paths',
].map((name) => `test/${name}.test.ts`);

/** What depends on the system. Wine is several times slower, so the rest is left out. */
const WINDOWS = [
  'windows/*',
  'cli/commands',
  'kernel/{imports,shutdown,stop}',
  'spark/storage/{broken-writes,cases,compression,folder-clashes,http,parquet,reader,staging,writing}',
  'automl/store',
].map((name) => `test/${name}.test.ts`);

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...shared,
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{full,windows}/**', ...LONG],
        },
      },
      { test: { ...shared, name: 'kernel', include: ['test/{kernel,magics}/*.test.ts', 'test/notebooks/*.test.ts'] } },
      {
        test: {
          ...shared,
          name: 'windows',
          include: process.env.ALL_WINDOWS_TESTS ? ['test/**/*.test.ts'] : WINDOWS,
          testTimeout: 180_000,
          hookTimeout: 180_000,
        },
      },
      {
        test: {
          ...shared,
          name: 'full',
          include: ['test/full/**/*.test.ts', ...LONG],
          testTimeout: 300_000,
          hookTimeout: 300_000,
          globalSetup: [shared.globalSetup, 'test/support/install-outside-parts.ts'],
        },
      },
    ],
  },
});
