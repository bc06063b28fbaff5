import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** Vitest takes a short file for a quick one. Left to the end, these would keep one core busy and the others waiting. */
class SlowFirst extends BaseSequencer {
  /** @type {BaseSequencer['sort']} */
  async sort(files) {
    /** @type {(file: { moduleId: string }) => number} */
    const isSlow = ({ moduleId }) => +/(examples|validation|pinned|snapshots)\.test\.ts$/.test(moduleId);
    return (await super.sort(files)).toSorted((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  resolve: { alias: { nomasim: fileURLToPath(new URL('src/index.ts', import.meta.url)) } },
  test: {
    include: ['test/**/*.test.ts'],
    tags: [{ name: 'slow', description: 'Left out of npm test, and run by npm run test:all' }],
    globalSetup: 'test/support/global.ts',
    setupFiles: 'test/support/seed.ts',
    // No test is timed; this only ends one that hangs.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: '100%',
    // Loading and compiling the package anew for each file would take as long as most files' tests.
    isolate: false,
    sequence: { sequencer: SlowFirst },
    restoreMocks: true,
    unstubEnvs: true,
  },
});
