import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import base from './vitest.config.js';

/**
 * The tests that `npm run mutants` runs for each mutant, up to the first that fails. They must be quick, and stay in
 * this process: the built command has no mutants. Those that load least come first.
 */
const TESTS = [
  'test/noma/oma',
  'test/simulation/answers',
  'test/simulation/known-gains',
  'test/simulation/drops-and-events',
  'test/simulation/epochs',
  'test/station/power/',
  'test/station/predictor/rice',
  'test/station/predictor/wiener',
  'test/noma/grouping',
  'test/noma/search/',
  'test/noma/',
  'test/station/',
  'test/station/access/',
  'test/library/episodes',
  'test/metrics/',
  'test/simulation/worked-',
  'test/simulation/slots',
  'test/campaign/worked-',
  'test/docs/generated',
  'test/station/predictor/',
  'test/campaign/key',
  'test/network/interference',
  'test/network/packets',
  'test/network/outer-loop',
  'test/world/handover/',
  'test/strategies/scheduling/proportional-fair',
];

class InListedOrder extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => TESTS.findIndex((start) => moduleId.includes(`/${start}`));
    return files.toSorted((a, b) => rank(a) - rank(b) || a.moduleId.localeCompare(b.moduleId));
  }
}

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: TESTS.map((start) => `${start}*.test.ts`),
    setupFiles: [base.test.setupFiles, 'test/support/no-shrinking.ts'].flat(),
    sequence: { sequencer: InListedOrder },
  },
});
