import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { nomasim: fileURLToPath(new URL('src/index.ts', import.meta.url)) } },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global.ts',
    setupFiles: 'test/support/seed.ts',
    // No test is timed; this only ends one that hangs.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: '100%',
    // Loading and compiling the package anew for each file would take as long as most files' tests.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
  },
});
