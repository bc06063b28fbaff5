import { expect, test } from 'vitest';
import { folderWith, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { load, moving, summaryOf, watch } from '../support/runs.js';

test.each([0, 1])('a user of priority %i who cannot be served takes nobody with it', async (priority) => {
  const { outage } = await summaryOf({
    cell: { channels: 11, power_budget: '20 dBm' },
    radio: { fading: 'none' },
    users: [
      { name: 'low', count: 10, placement: { at: [100, 0] }, qos: { rate: 1 } },
      { name: 'vip', count: 1, priority, placement: { at: [499, 0] }, qos: { rate: 9 } },
    ],
  });
  expect(outage).toBe(1 / 11);
});

/** Noise over gain is the distance, in W. */
const UNIT = {
  cell: { channels: 3, min_distance: 1, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '10 W' },
  radio: { fading: 'none', path_loss: { model: 'log-distance', exponent: 1, reference_loss: 0 } },
};

test('a short last slot counts by its length in every figure', async () => {
  // For 1 s, one user takes 1 W. For the last 0.25 s it takes 7 W, and a second one is dropped.
  const scenario = {
    ...UNIT,
    time: { duration: 1.25, epoch: 1, slot: 1 },
    users: [
      { name: 'a', count: 1, placement: { at: [1, 0] }, qos: { rate: 1 } },
      { name: 'b', placement: { at: [100, 0] }, qos: { rate: 1 } },
    ],
    events: [
      { at: 1, users: 'a', rate: 3 },
      { at: 1, users: 'b', arrive: 1 },
    ],
    strategies: ['round-robin'],
  };
  const near = (figures) => Object.fromEntries(Object.entries(figures).map(([k, v]) => [k, expect.closeTo(v, 9)]));
  const own = { power_mean_w: 2.75 / 1.25, throughput_bps: 1.75 / 1.25 };
  expect(await summaryOf(scenario)).toMatchObject(
    near({ ...own, users_mean: 1.5 / 1.25, outage: 0.25 / 1.5, power_median_dbm: 30 }),
  );
  const folder = folderWith({ 's.yaml': scenario });
  await succeed(folder, 'run s.yaml --no-report --out o');
  expect(readCsv(folder, 'o/populations.csv')).toMatchObject([
    near({ ...own, users_mean: 1, outage: 0 }),
    near({ users_mean: 0.2, outage: 1 }),
  ]);
});

test.each([
  [true, 16, 0.01, {}],
  [true, 16, 0.002, {}],
  [false, 16, 0.001, {}],
  [false, 0.1, 0.01, {}],
  [false, 16, 0.01, { fading: 'none' }],
  [true, 0, 0.01, { fading: { coherence: 0.001 } }],
  [false, 0, 0.01, { fading: { coherence: 0.01 } }],
])('a coarse slot is warned of (%s) at %f m/s with %f s slots in 20 ms: %j', async (warned, speed, slot, radio) => {
  const { warnings } = await load({ time: { duration: 1, epoch: 0.02, slot }, radio, users: moving(2, speed) });
  expect(warnings).toEqual(warned ? [expect.stringContaining('at most a twentieth of the epoch')] : []);
});

test("a trace's speed counts for the coarse slot", async () => {
  const scenario = {
    time: { duration: 1, epoch: 0.02, slot: 0.01 },
    users: [{ trace: { file: 't.csv', base_station: [0, 0] } }],
  };
  const warningsAt = async (speed) =>
    (await load(scenario, { 't.csv': `time,id,x,y\n0,a,300,0\n1,a,${300 + speed},0\n` })).warnings;
  expect([await warningsAt(0.1), await warningsAt(16)]).toEqual([[], [expect.stringContaining('twentieth')]]);
});

test('a rate that a strategy writes over its own copy changes nothing that evaluate says', async () => {
  const users = [{ count: 1, placement: { at: [2, 0] }, qos: { rate: 1 } }];
  const look = (cell) => ((cell.users[0].rate = 3), cell.evaluate([0]));
  expect(await watch({ ...UNIT, users }, look)).toEqual([{ power: expect.closeTo(2, 9), rates: [1], served: 1 }]);
});
