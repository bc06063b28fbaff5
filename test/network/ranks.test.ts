import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { plugin, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { HAND, mirrored, stored } from '../support/network.js';
import { every, moving } from '../support/runs.js';
import { inUplink, near, plainCell } from '../support/station.js';
import { sum } from '../support/twins.js';

const ranksOf = async (scenario) => readCsv((await stored(scenario)).folder, 'out/ranks.csv');
const figures = (rows) =>
  rows.map((row) => [row.rank, row.users_mean, row.power_mean_w, row.outage_budget, row.throughput_bps]);

test(
  "two users who fade alike have Ding, Yang, Fan and Poor's (2014) outages by rank, and plots of them",
  { tags: 'slow' },
  async () => {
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
  },
);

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

test('a pause within a slot takes its share from the user, its population and its rank', async () => {
  // Alone the two need 1 and 2 W. In the second slot they change places, and the pause takes a quarter of it.
  const files = { 'p.ts': plugin('() => ({ time }) => (time === 0 ? [0, 1] : [1, 0])') };
  const more = { time: every(1, 2), cell: { channels: 2 }, station: { switch_time: 0.25 }, strategies: ['./p.ts'] };
  const pair = [1, 2].map((a) => [a, 1]);
  const { folder } = await stored(plainCell(pair, more), files);
  const kept = 1.75 / 2;
  expect(figures(readCsv(folder, 'out/ranks.csv'))).toEqual([near([1, 2 * kept, 3 * kept, 0, 2 * kept])]);
  expect(readCsv(folder, 'out/populations.csv').map((row) => [row.power_mean_w, row.interrupted])).toEqual([
    near([kept, 0.125]),
    near([2 * kept, 0.125]),
  ]);
});

test('users who need no rate have failures by rank and by population, and no outage', async () => {
  // In the second of two slots the weaker user's gain is half of its report.
  const files = { 'a.csv': 'time,id,g0\n0,u,1\n1,u,1\n', 'b.csv': 'time,id,g0\n0,u,0.2\n1,u,0.1\n' };
  const scenario = {
    time: every(1, 2),
    cell: { channels: 1, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '10 W' },
    radio: { csi: { delay: 1 } },
    station: { power: 'fixed', rates: 'adaptive' },
    users: ['a', 'b'].map((name) => ({ name, gains: { file: `${name}.csv` }, qos: { rate: 0 } })),
  };
  const { folder } = await stored(scenario, files);
  for (const table of ['ranks', 'populations'])
    expect(readCsv(folder, `out/${table}.csv`)).toMatchObject([0, 0.5].map((failures) => ({ failures, outage: '' })));
});
