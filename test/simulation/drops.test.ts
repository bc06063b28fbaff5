import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { mean, sampleCorrelation, variance } from 'simple-statistics';
import { expect, test } from 'vitest';
import { HashedKey, StreamKey } from '../../src/engine/random.js';
import { folderWith, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { fadingOf, recordsOf, refusal, summaryOf, watch } from '../support/runs.js';
import { bruteForce, range, totalPower } from '../support/twins.js';

test('hashed streams are uniform, and unrelated along a stream and across neighbouring keys', () => {
  const key = HashedKey.from(StreamKey.root(1, 0));
  const count = 40_000;
  const draws = (open) => range(count).map((k) => open(k)());
  const stream = key.open();
  const series = [
    draws(() => stream),
    draws((k) => key.child(k, 0).open()),
    draws((k) => key.child(k, 1).open()),
    draws((k) => key.child(k, 0).child('qos').open()),
    draws((k) => key.child(k, 0).child('fading').open()),
  ];
  const limit = 4 / Math.sqrt(count);
  series.forEach((values, k) => {
    expect(Math.abs(mean(values) - 0.5) * Math.sqrt(12)).toBeLessThan(limit);
    expect(Math.abs(12 * variance(values) - 1)).toBeLessThan(limit);
    expect(Math.abs(sampleCorrelation(values.slice(1), values.slice(0, -1)))).toBeLessThan(limit);
    for (const other of series.slice(0, k)) expect(Math.abs(sampleCorrelation(values, other))).toBeLessThan(limit);
  });
});

test('each drop has new users, with new places, rates and fading, and no past', async () => {
  const seen = [];
  const create = () => (cell) => (
    seen.push({ ...cell.users[0], cellLast: cell.last, fading: fadingOf(cell)[0][0] }),
    [0]
  );
  const summary = await summaryOf(
    { drops: 4000, cell: { channels: 1, min_distance: 0 }, users: [{ count: 1 }] },
    { strategy: { name: 'one', create } },
  );
  expect(summary).toMatchObject({ users_mean: 1, arrivals: 0, departures: 0, moves_per_s: 0, outage: 0 });
  expect(new Set(seen.map(({ id }) => id)).size).toBe(4000);
  expect(seen.every(({ channel, last, cellLast }) => channel === -1 && last === null && cellLast === null)).toBe(true);
  // Each of these is uniform on 0 to 1.
  const uniforms = [
    ({ x, y }) => (x * x + y * y) / 500 ** 2,
    ({ rate }) => (rate - 0.5) / 7.5,
    ({ fading }) => Math.exp(-fading),
  ].map((of) => seen.map(of));
  uniforms.forEach((values, k) => {
    expect(mean(values)).toBeCloseTo(0.5, 1.5);
    expect(Math.abs(sampleCorrelation(values.slice(1), values.slice(0, -1)))).toBeLessThan(0.06);
    expect(Math.abs(sampleCorrelation(values, uniforms[(k + 1) % 3]))).toBeLessThan(0.06);
  });
});

test("outage over many drops is Rayleigh's", async () => {
  // Rate 1 needs an SNR of 1, and the mean SNR is 10.
  const { outage } = await summaryOf({
    drops: 20_000,
    cell: { channels: 1, min_distance: 1, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '10 W' },
    radio: { path_loss: { model: 'log-distance', exponent: 1, reference_loss: 0 } },
    users: [{ count: 1, placement: { at: [1, 0] }, qos: { rate: 1 } }],
  });
  expect(Math.abs(outage - (1 - Math.exp(-0.1)))).toBeLessThan(0.008);
});

test('every strategy meets the same drops, more drops only add to them, and a seed fixes a crowd', async () => {
  const scenario = {
    drops: 5,
    users: [
      { name: 'a', count: 2 },
      { name: 'b', count: 1, seed: 3 },
    ],
  };
  const [first, second] = [
    await recordsOf(scenario, { strategy: 'random' }),
    await recordsOf({ ...scenario, drops: 7 }, { strategy: 'greedy' }),
  ];
  expect(second.events.slice(0, 15)).toEqual(first.events);
  expect(first.users.map(({ slots, departure }) => [slots, departure])).toEqual(range(15).map(() => [1, null]));
  const seen = await watch(scenario, (cell) => [cell.users[0].x, cell.users[2].x, cell.gain(2, 0)]);
  expect(range(3).map((k) => new Set(seen.map((row) => row[k])).size)).toEqual([5, 1, 5]);
});

test.each([
  [{ time: { duration: 1 } }, 'drops: are independent instants'],
  [{ events: [{ at: 0, power_budget: '1 W' }] }, 'events: needs time to pass'],
  [{ users: [{ arrivals: 1 }] }, 'arrivals: needs time to pass'],
  [{ users: [{ count: 1, qos: { hold: 1 } }] }, 'hold: needs time to pass'],
])('drops are refused beside %j', async (more, message) => {
  expect(await refusal({ drops: 2, users: [{ count: 1 }], ...more })).toContain(message);
});

test("files do not grow with the drops, and the gap to the bound is brute force's", async () => {
  const scenario = { drops: 20, cell: { channels: 2 }, users: [{ count: 3 }], strategies: ['round-robin', 'optimal'] };
  const folder = folderWith({ 's.yaml': scenario });
  await succeed(folder, 'run s.yaml --out few');
  await succeed(folder, 'run s.yaml --out many --no-report --set drops=5000 --strategy round-robin');
  const gaps = await watch(scenario, (cell) => 10 * Math.log10(totalPower(cell, [0, 1, 0]) / bruteForce(cell)));
  expect(readCsv(folder, 'few/runs.csv')[0].gap_db).toBeCloseTo(mean(gaps), 4);
  const run = join(folder, 'many', readCsv(folder, 'many/index.csv')[0].folder);
  expect(readdirSync(run).sort()).toEqual(['populations.csv', 'replay.json', 'run.json']);
  // Most of it is the 1,000 quantiles of throughput, which stand for 15,000 stays here.
  expect(Math.max(...readdirSync(run).map((file) => statSync(join(run, file)).size))).toBeLessThan(16_000);
});
