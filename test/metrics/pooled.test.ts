import { rmSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { mean } from 'simple-statistics';
import { expect, test } from 'vitest';
import { normal } from '../../src/engine/random.js';
import { estimate, pairedDifference } from '../../src/metrics/interval.js';
import { pooledSamples, poolOf } from '../../src/metrics/pooled.js';
import { folderWith, read, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';

const whole = (values) => ({ users: values.length, values });

/** As numpy.percentile(values, 5). */
function fifth(values) {
  const [sorted, rank] = [values.toSorted((a, b) => a - b), 0.05 * (values.length - 1)];
  return sorted[Math.floor(rank)] * (1 - (rank % 1)) + sorted[Math.ceil(rank)] * (rank % 1);
}

test('the samples of unequal replications, by hand', () => {
  // Of 10 to 50, the fifth percentile is 12, and the slope 40 throughout. Two replications leave every rank in doubt, so
  // the users count as 0 to 1 in quarters: 3/8 and 7/12 in the runs, and 1/2 in all. They pull by -1/8 x 0.8 and 1/12 x 1.2.
  const samples = pooledSamples([whole([10, 40]), undefined, whole([20, 30, 50])], 0.05);
  expect(samples).toEqual([expect.closeTo(12 - 40 * 0.1, 9), undefined, expect.closeTo(12 + 40 * 0.1, 9)]);
});

test('equal throughputs, one user and no users', () => {
  expect(pooledSamples([whole([7, 7]), whole([7])], 0.05)).toEqual([7, 7]);
  expect(pooledSamples([whole([3])], 0.05)).toEqual([3]);
  expect(pooledSamples([undefined], 0.05)).toEqual([undefined]);
});

test('100 percentiles give back each of up to 100 users, and stand for more without bias', () => {
  for (let users = 1; users <= 100; users++) {
    const percentiles = Array.from({ length: 100 }, (_, k) => Math.ceil(((k + 0.5) / 100) * users - 1e-9));
    expect(poolOf(percentiles, users).values).toEqual(Array.from({ length: users }, (_, k) => k + 1));
  }
  const uniform = Array.from({ length: 100 }, (_, k) => k + 0.5);
  expect(pooledSamples([poolOf(uniform, 1e6)], 0.05)[0]).toBeCloseTo(5, 3);
  // Three times as many users from 0 to 100 as from 100 to 200.
  const pools = [
    poolOf(uniform, 3e6),
    poolOf(
      uniform.map((value) => value + 100),
      1e6,
    ),
  ];
  expect(mean(pooledSamples(pools, 0.05))).toBeCloseTo(20 / 3, 3);
});

/** How often the intervals of a first strategy, and of a second less the first, cover the truths. */
function coverages(replications, draw, truths) {
  const [covered, studies] = [[0, 0], 600];
  const covers = ({ low, high }, truth) => Number(low - 1e-9 <= truth && truth <= high + 1e-9);
  for (let study = 0; study < studies; study++) {
    const runs = Array.from({ length: replications }, draw);
    const [first, second] = [0, 1].map((k) =>
      pooledSamples(
        runs.map((run) => whole(run.map((user) => user[k]))),
        0.05,
      ),
    );
    covered[0] += covers(estimate(first), truths[0]);
    covered[1] += covers(pairedDifference(second, first), truths[1] - truths[0]);
  }
  return covered.map((count) => count / studies);
}

test.each([
  [5, 4, 0.3],
  [5, 20, 0.3],
  [200, 4, 0.3],
  [5, 300, 0.3],
  [10, 20, 1],
])(
  'intervals over %i replications of %i users, who share %d of their luck, cover the truth',
  { tags: 'slow' },
  (replications, users, shared) => {
    // Log-normal throughputs. The second strategy is 20% better, and noisier.
    const random = seedrandom(`${replications} ${users}`);
    const levels = (common = normal(random)) =>
      Array.from({ length: users }, () => shared * common + Math.sqrt(1 - shared ** 2) * normal(random));
    const draw = () => {
      const [own, noise] = [levels(), levels()];
      return own.map((z, k) => [Math.exp(0.7 * z), 1.2 * Math.exp(0.7 * (z + 0.5 * noise[k]))]);
    };
    const truths = [1, Math.hypot(1, 0.5)].map((sigma, k) => (1 + 0.2 * k) * Math.exp(-0.7 * 1.644854 * sigma));
    for (const coverage of coverages(replications, draw, truths)) {
      expect(coverage).toBeGreaterThan(0.92);
      if (shared < 1 && replications * users > 20) expect(coverage).toBeLessThan(0.995);
    }
  },
);

test('where rates come in steps, the interval reaches the true one', () => {
  // 5.5% of the users have the lowest rate.
  const random = seedrandom('steps');
  const draw = () => Array.from({ length: 4 }, () => Array(2).fill(1 + Math.floor(random() / 0.055)));
  expect(coverages(50, draw, [1, 1])[0]).toBeGreaterThan(0.95);
});

const STUDY = {
  cell: { channels: 4, power_budget: '10 dBm' },
  station: { power: 'ftpa', rates: 'adaptive' },
  strategies: ['round-robin', 'best-channel'],
};

function throughputs(folder, strategy, replications = () => true) {
  return readCsv(folder, 'o/index.csv')
    .filter((run) => run.strategy === strategy && replications(run.replication))
    .flatMap((run) => readCsv(folder, 'o', run.folder, 'users.csv').map(({ bits, slots }) => bits / (slots * 1e-3)));
}

const row = (folder, table, name = 'throughput_p5_pooled_bps') =>
  readCsv(folder, 'o', table).find(({ metric }) => metric === name);

test.each([
  [60, 4],
  [3, 150],
])(
  'the table has the fifth percentile of all users in %i replications of %i',
  { tags: 'slow' },
  async (replications, count) => {
    const folder = folderWith({ 's.yaml': { ...STUDY, replications, users: [{ count, qos: { rate: 0 } }] } });
    const { stdout } = await succeed(folder, 'run s.yaml --out o');
    const [own, other] = STUDY.strategies.map((strategy) => fifth(throughputs(folder, strategy)));
    const pooled = row(folder, 'summary.csv');
    expect(pooled.n).toBe(replications);
    expect(pooled.mean / own).toBeCloseTo(1, 3);
    expect(row(folder, 'comparison.csv').difference / (other - own)).toBeCloseTo(1, 2);
    expect(readCsv(folder, 'o/figures/throughput-p5.csv')[0].mean).toBeCloseTo(pooled.mean / 1000, 9);
    expect(read(folder, 'o/report.html')).toContain('data-metric="throughput_p5_pooled_bps"');
    expect(stdout).toContain('over the users of all replications together');
    if (count === 4) expect(row(folder, 'summary.csv', 'throughput_p5_bps').ci_low).toBeGreaterThan(pooled.ci_high);
  },
);

test('a difference pools only the replications that both strategies have', async () => {
  const folder = folderWith({ 's.yaml': { ...STUDY, replications: 4, users: [{ count: 10, qos: { rate: 0 } }] } });
  await succeed(folder, 'run s.yaml --out o --no-report');
  rmSync(join(folder, 'o', readCsv(folder, 'o/index.csv').at(-1).folder), { recursive: true });
  await succeed(folder, 'report o');
  const [own, other] = STUDY.strategies.map((strategy) => fifth(throughputs(folder, strategy, (k) => k < 3)));
  expect(row(folder, 'comparison.csv')).toMatchObject({ n: 3, difference: expect.closeTo(other - own, 3) });
});

test.each([3, 4])('under max-min power, with seed %i, two equal strategies do not clearly differ', async (seed) => {
  const scenario = {
    seed,
    replications: 10,
    cell: { channels: 10, power_budget: '30 dBm' },
    station: { power: 'max-min', rates: 'adaptive' },
    users: [{ count: 20, qos: { rate: 0 } }],
    strategies: ['random', 'round-robin'],
  };
  const folder = folderWith({ 's.yaml': scenario });
  await succeed(folder, 'run s.yaml --out o --no-report');
  const { ci_low, ci_high } = row(folder, 'comparison.csv');
  expect(ci_low * ci_high).toBeLessThan(0);
});
