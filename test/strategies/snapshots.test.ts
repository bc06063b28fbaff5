/** @module-tag slow */
import { mean } from 'simple-statistics';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TooManyLabels } from '../../src/strategies/optimal/envelopes.js';
import { Pricer } from '../../src/strategies/optimal/pricing.js';
import { read, readCsv, ROOT } from '../support/files.js';
import { decibels, solve } from '../support/solving.js';

const ALL = readCsv(ROOT, 'bench/snapshots/reference.csv').map((row) => ({
  ...row,
  snapshot: JSON.parse(read(ROOT, 'bench/snapshots', row.file)),
}));
/** With one gain a user, ties decide. */
const FADED = ALL.filter(({ file }) => !file.includes('flat'));

async function gaps(rows, strategy, column) {
  const all = [];
  for (const row of rows) all.push(decibels((await solve(row.snapshot, strategy)).power_w / row[column]));
  return all;
}

test.each([
  ['user-preference', 'user_preference_w'],
  ['gale-shapley', 'gale_shapley_w'],
  ['greedy', 'plain_greedy_w'],
])('%s gives the reference power on every snapshot', async (strategy, column) => {
  expect(Math.max(...(await gaps(FADED, strategy, column)).map(Math.abs))).toBeLessThan(1e-6);
});

test('bellman-ford is within 0.15 dB of a plain label search, on average', async () => {
  expect(mean(await gaps(FADED, 'bellman-ford', 'plain_label_search_w'))).toBeLessThan(0.15);
});

test('anneal is within 0.2 dB of the bound on large cells with at most three users a channel', async () => {
  const large = ALL.filter(({ users, channels }) => users >= 100 && users <= 3 * channels);
  expect(mean(await gaps(large, 'anneal', 'lower_bound_w'))).toBeLessThan(0.2);
});

test.each(ALL.filter(({ users }) => users <= 60))(
  'optimal proves the known optimum of $file',
  async ({ snapshot, best_known_w }) => {
    const { power_w, lower_bound_w, proven_optimal } = await solve(snapshot, 'optimal');
    expect(power_w / best_known_w).toBeCloseTo(1, 7);
    expect(lower_bound_w).toBeLessThanOrEqual(best_known_w);
    expect(proven_optimal).toBe(true);
  },
);

test('optimal that is cut short claims no proof, and its bound still holds', async () => {
  const { snapshot, best_known_w } = ALL.find(({ file }) => file === 'n120-g40-2.json');
  const { lower_bound_w, proven_optimal } = await solve(snapshot, 'optimal', { effort: 0.001 });
  expect(proven_optimal).toBe(false);
  expect(lower_bound_w).toBeLessThan(best_known_w);
  expect(lower_bound_w).toBeGreaterThan(0);
});

test('optimal keeps the bound that it has proved when pricing gives up', async () => {
  const { snapshot, best_known_w } = ALL.find(({ file }) => file === 'n120-g40-2.json');
  const { best } = Pricer.prototype;
  let calls = 0;
  const spy = vi.spyOn(Pricer.prototype, 'best').mockImplementation(function (prices) {
    if (++calls > 15) throw new TooManyLabels();
    return best.call(this, prices);
  });
  onTestFinished(() => spy.mockRestore());
  const { lower_bound_w, proven_optimal } = await solve(snapshot, 'optimal');
  expect([calls, proven_optimal]).toEqual([16, false]);
  expect(lower_bound_w).toBeLessThan(best_known_w);
  expect(lower_bound_w).toBeGreaterThan(0);
});
