import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { HAND, mirrored, stored } from '../support/network.js';
import { every, moving } from '../support/runs.js';
import { inUplink, near, plainCell } from '../support/station.js';
import { sum } from '../support/twins.js';

const ranksOf = async (scenario) => readCsv((await stored(scenario)).folder, 'out/ranks.csv');
const figures = (rows) =>
  rows.map((row) => [row.rank, row.users_mean, row.power_mean_w, row.outage_budget, row.throughput_bps]);

test("two users who fade alike have Ding, Yang, Fan and Poor's (2014) outages by rank, and plots of them", async () => {
  const scenario = plainCell(
    [1, 1].map((a) => [a, 1]),
    {
      replications: 2,
      drops: 5000,
      radio: { fading: 'rayleigh' },
      station: { power: 'fixed' },
      sweep: { 'cell.power_budget': ['10 W', '1e9 W'] },
    },
  );
  const { folder } = await stored(scenario);
  const outages = readCsv(folder, 'out/rank-summary.csv').filter(({ metric }) => metric === 'outage');
  // The best of two must pass 5 / 10, and the worst 1 / 6.
  expect(outages.map(({ mean }) => mean)).toEqual(near([(1 - Math.exp(-0.5)) ** 2, 1 - Math.exp(-1 / 3), 0, 0], 1.5));
  expect(outages[3].ci_high).toBeCloseTo(1 - 0.05 ** (1 / 10_000), 9);
  await succeed(folder, 'report out');
  for (const name of ['outage-by-rank', 'sweep-outage-by-rank', 'sweep-throughput-by-rank'])
    expect(existsSync(join(folder, `out/figures/${name}.svg`)), name).toBe(true);
});

test.each([
  ['for the budget', { cell: { power_budget: '10 W' } }],
  ['for the link', { radio: { link: { max_rate: 3 } } }],
])('a user who is left out %s keeps its rank', async (_, more) => {
  const rows = await ranksOf(
    plainCell(
      [
        [4, 1],
        [2, 4],
        [1, 1],
      ],
      more,
    ),
  );
  expect(figures(rows)).toEqual([near([1, 1, 1, 0, 1]), near([2, 1, 0, 1, 0]), near([3, 1, 5, 0, 1])]);
});

test('so does one whom settling has dropped', async () => {
  const scenario = inUplink(mirrored(HAND), '100 W');
  scenario.users[0].max_power = '1.5 W';
  expect((await ranksOf(scenario)).map(({ users_mean, outage }) => [users_mean, outage])).toEqual([
    [2, 0.5],
    [2, 0],
  ]);
});

test.each(['noma', 'oma'])("with order: mean, the ranks under %s are the near and the far user's", async (access) => {
  const scenario = plainCell(
    [3, 1].map((a) => [a, 1]),
    {
      drops: 300,
      cell: { power_budget: '20 W' },
      radio: { fading: 'rayleigh' },
      station: { power: { model: 'fixed', order: 'mean' } },
      strategies: [{ use: 'round-robin', access }],
    },
  );
  const { folder } = await stored(scenario);
  const [ranks, populations] = ['ranks', 'populations'].map((name) =>
    readCsv(folder, `out/${name}.csv`).map(({ outage }) => outage),
  );
  expect(ranks).toEqual(populations.toReversed());
});

test.each([
  ['mean', '1 W'],
  ['received', '1e9 W'],
])('in the order %s, so does one whose rate the link cannot carry', async (order, max_power) => {
  const settings = {
    drops: 100,
    radio: { fading: 'rayleigh', link: { max_rate: 3 } },
    station: { power: { model: 'full', order } },
  };
  const rows = await ranksOf(
    inUplink(
      plainCell(
        [
          [1, 4, { max_power }],
          [1.1, 1],
        ],
        settings,
      ),
      '1 W',
    ),
  );
  expect(rows.map(({ outage_budget }) => outage_budget)).toEqual([1, 0]);
});

test("with packets, several channels a user and a warm-up, the ranks add up to the run's figures", async () => {
  const { folder } = await stored({
    time: { ...every(0.001, 0.2005), warmup: 0.05 },
    cell: { channels: 4, power_budget: '20 dBm' },
    radio: { csi: { delay: 0.002 }, link: 'nr-mcs' },
    station: { power: 'ftpa', rates: 'adaptive' },
    users: moving(6, 10, { traffic: { model: 'poisson', rate: 200, size: '200 B' } }),
    strategies: ['proportional-fair'],
  });
  const [[run], ranks] = ['runs', 'ranks'].map((name) => readCsv(folder, `out/${name}.csv`));
  expect(ranks).toHaveLength(2);
  for (const metric of ['power_mean_w', 'throughput_bps'])
    expect(sum(ranks.map((rank) => rank[metric])) / run[metric]).toBeCloseTo(1, 9);
});
