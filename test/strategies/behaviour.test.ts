import fc from 'fast-check';
import { expect, test } from 'vitest';
import { paperDrop } from '../../src/check/trial.js';
import { Work } from '../../src/strategies/optimal/columns.js';
import { Pricer } from '../../src/strategies/optimal/pricing.js';
import { ROOT } from '../support/files.js';
import { moving, recordsOf, summaryOf } from '../support/runs.js';
import { channelsOf, snapshotOf, solve } from '../support/solving.js';
import { between, bruteForce, cells, groupPower, range, sum } from '../support/twins.js';

const withGains = (...rows) => ({ noise_w: 1, users: rows.map((gains, n) => ({ id: `u${n}`, rate: 1, gains })) });

test.each([
  ['user-preference', {}, [0, 1]],
  ['user-preference', { swaps: true }, [0, 1]],
  ['gale-shapley', {}, [1, 0]],
  ['best-channel', {}, [0, 0]],
])('%s %j, when two users like one channel and the second is stronger there', async (name, options, expected) => {
  expect(channelsOf(await solve(withGains([2, 1], [9, 1]), name, options))).toEqual(expected);
});

test('after the swaps, no two users would both gain by an exchange', async () => {
  await fc.assert(
    fc.asyncProperty(cells(12, 4), fc.constantFrom('user-preference', 'gale-shapley'), async (cell, name) => {
      const on = channelsOf(await solve(snapshotOf(cell), name, { swaps: true }));
      const envies = (n, m) => cell.gains[n * cell.channels + on[m]] > cell.gains[n * cell.channels + on[n]];
      expect(on.some((_, n) => on.some((__, m) => envies(n, m) && envies(m, n)))).toBe(false);
    }),
  );
});

test('near-far puts a strong and a weak user in each group', async () => {
  const on = channelsOf(await solve(withGains([1, 1], [90, 90], [2, 2], [80, 80]), 'near-far'));
  expect([new Set([on[1], on[3]]).size, new Set([on[0], on[2]]).size]).toEqual([2, 2]);
});

test.each([false, true])('optimal equals brute force (with a group-size limit: %s)', async (limited) => {
  await fc.assert(
    fc.asyncProperty(cells(8, 3, { limited: fc.constant(limited) }), async (cell) => {
      const [solution, least] = [await solve(snapshotOf(cell), 'optimal'), bruteForce(cell)];
      expect(solution.power_w / least).toBeCloseTo(1, 7);
      expect(solution.lower_bound_w).toBeLessThanOrEqual(least);
      expect(solution.proven_optimal).toBe(true);
    }),
    { numRuns: 60 },
  );
});

test(
  'optimal proves a drop of 40 users in which splits on weak users would use up the work limit',
  { tags: 'slow' },
  async () => {
    const drop = paperDrop(40, 6, 30);
    const [exact, annealed] = [await solve(drop, 'optimal'), await solve(drop, 'anneal', { effort: 20 })];
    expect(exact.proven_optimal).toBe(true);
    expect(exact.power_w / annealed.power_w).toBeLessThan(1 + 1e-7);
  },
);

test('pricing finds the best subset of each channel, and all that come near it', () => {
  fc.assert(
    fc.property(
      cells(8, 3),
      fc.array(between(0, 0.05), { minLength: 8, maxLength: 8 }),
      between(0, 0.02),
      (cell, drawn, slack) => {
        const { channels, maxGroupSize } = cell;
        const [users, prices] = [cell.users.length, Float64Array.from(drawn.slice(0, cell.users.length))];
        const subsets = range(2 ** users)
          .map((bits) => range(users).filter((n) => (bits >> n) & 1))
          .filter(({ length }) => length <= maxGroupSize);
        const values = range(channels).map((g) =>
          subsets.map((subset) => groupPower(cell, subset, g) - sum(subset.map((n) => prices[n]))),
        );
        const [noiseOverGains, targets] = [
          cell.gains.map((gain) => cell.noise / gain),
          Float64Array.from(cell.users, ({ rate }) => 2 ** rate - 1),
        ];
        const pricer = new Pricer({ users, channels, maxGroupSize, noiseOverGains, targets }, new Work(Infinity));
        expect(pricer.best(prices).bound).toBeCloseTo(sum(prices) + sum(values.map((row) => Math.min(...row))), 12);
        const near = values.flatMap((row) => row.filter((value, k) => k > 0 && value <= Math.min(...row) + slack));
        expect(pricer.within(prices, slack, 1e4)).toHaveLength(near.length);
      },
    ),
  );
});

test('anneal comes within 0.1 dB of brute force on small cells', async () => {
  await fc.assert(
    fc.asyncProperty(
      cells(7, 3),
      async (cell) => (await solve(snapshotOf(cell), 'anneal')).power_w < 1.023 * bruteForce(cell),
    ),
    { numRuns: 100 },
  );
});

test('more effort gives anneal less power', async () => {
  const at = async (effort) => (await solve(paperDrop(120, 40, 1), 'anneal', { effort })).power_w;
  expect(await at(4)).toBeLessThan(await at(0.02));
});

const WALKING = { time: { duration: 1, epoch: 0.05, slot: 0.025 }, cell: { channels: 8 }, users: moving(16, '1 km/h') };

test('move_cost trades channel changes against power', async () => {
  const [free, dear, frozen] = await Promise.all(
    [0, 2, '1e9 W'].map((move_cost) => summaryOf(WALKING, { strategy: 'anneal', options: { move_cost } })),
  );
  expect(dear.moves_per_s).toBeLessThan(free.moves_per_s / 2);
  expect(dear.power_median_dbm).toBeGreaterThan(free.power_median_dbm);
  expect(frozen.moves_per_s).toBe(0);
});

test('sticky moves less as its threshold rises', async () => {
  const moves = async (threshold) =>
    (await summaryOf(WALKING, { strategy: `${ROOT}plugins/sticky.ts`, options: { threshold } })).moves_per_s;
  expect(await moves(0.8)).toBeLessThan(await moves(0.05));
  expect(await moves(1)).toBe(0);
});

test('in a still cell, a loop strategy that starts from the previous grouping has nothing more to do', async () => {
  const iterations = async (start) => {
    const { epochs } = await recordsOf(
      { time: { duration: 0.2 }, cell: { channels: 5 }, users: [{ count: 15 }] },
      { strategy: 'bellman-ford', options: { start } },
    );
    return epochs.map(({ diagnostics }) => diagnostics.iterations);
  };
  const [first, second] = await iterations('best-channel');
  expect([first > 0, second]).toEqual([true, first]);
  expect(await iterations('previous')).toEqual([first, 0]);
});
