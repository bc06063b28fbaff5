import { expect, test } from 'vitest';
import { load } from '../support/runs.js';

const AHEAD = { use: 'greedy', label: 'ahead', sees: 'forecast', sim: { predictor: 'wiener' } };
const INSTANT = { ...AHEAD, sees: 'instant' };

test.each([
  ['5 ms', [AHEAD, 'greedy'], ['an entry without one']],
  ['1 ms', [AHEAD, 'greedy'], []],
  ['7 ms', [AHEAD], []],
  ['7 ms', [INSTANT], ['write "sees: forecast"']],
  ['5 ms', [INSTANT], []],
])('reports every %s: a warning says who has newer ones than the predictor (%#)', async (period, strategies, texts) => {
  const { warnings } = await load({
    time: { duration: '1 s', epoch: '20 ms' },
    radio: { csi: { error: 0.001, period } },
    users: [{ count: 2 }],
    strategies,
  });
  expect(warnings.filter((text) => text.includes('csi.period'))).toEqual(
    texts.map((text) => expect.stringContaining(text)),
  );
});
