import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import base from './vitest.config.js';

/**
 * The tests that `npm run mutants` runs for each mutant, up to the first that fails. They must be quick, and stay in
 * this process: the built command has no mutants. Those that load least come first.
 */
const TESTS = [
  'test/noma/exact-',
  'test/simulation/exact-',
  'test/station/exact-',
  'test/noma/grouping',
  'test/noma/oma',
  'test/noma/searches',
  'test/noma/',
  'test/station/',
  'test/metrics/',
  'test/simulation/worked-',
  'test/simulation/slots',
  'test/campaign/worked-',
  'test/docs/generated',
  'test/simulation/prediction',
  'test/campaign/key',
  'test/network/interference',
  'test/network/handover',
  'test/scheduling/traffic',
  'test/scheduling/groups',
  'test/scheduling/margins',
  'test/scheduling/proportional-fair',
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
