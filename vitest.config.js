import { defineConfig } from 'vitest/config';

// A zone other than UTC shows up code that depends on the machine's.
const shared = {
  env: { TZ: 'America/Chicago' },
  testTimeout: 60_000,
  hookTimeout: 60_000,
  globalSetup: 'test/support/private-folders.ts',
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...shared, name: 'quick', include: ['test/**/*.test.ts'], exclude: ['test/full/**'] } },
      {
        test: {
          ...shared,
          name: 'full',
          include: ['test/full/**/*.test.ts'],
          testTimeout: 300_000,
          hookTimeout: 300_000,
          globalSetup: [shared.globalSetup, 'test/support/install-outside-parts.ts'],
        },
      },
    ],
  },
});
