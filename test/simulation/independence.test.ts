import { expect, test } from 'vitest';
import { every, moving, recordsOf, summaryOf, watch } from '../support/runs.js';

const comings = { count: 3, arrivals: 2, session: { exponential: 2 }, qos: { hold: { exponential: 0.5 } } };
const WORLD = {
  cell: { channels: 4, margin: 3 },
  radio: { path_loss: 'umi', shadowing: 'standard', fading: { model: 'rician', k: 0 }, csi: { error: 0.1 } },
  users: ['straight', 'random-waypoint', 'gauss-markov', 'manhattan'].map((model) => ({
    name: model,
    ...comings,
    mobility: { model, speed: 30 },
  })),
};

/** Each user's rate, place and gains, by time and id. */
async function states(scenario, replication) {
  const seen = await watch(
    scenario,
    (cell) =>
      cell.users.map(({ id, rate, x, y }, n) => [
        `${cell.time} ${id}`,
        [rate, x, y, ...cell.gains.subarray(4 * n, 4 * n + 4)],
      ]),
    {},
    replication,
  );
  return new Map(seen.flat());
}

function greatestChange(before, after) {
  return Math.max(
    ...[...before].flatMap(([key, values]) => values.map((value, k) => Math.abs(after.get(key)[k] / value - 1))),
  );
}

test('another epoch or slot leaves the world as it was', async () => {
  const coarse = await states({ ...WORLD, time: every(0.5, 3) });
  expect(coarse.size).toBeGreaterThan(50);
  expect(
    greatestChange(coarse, await states({ ...WORLD, time: { duration: 4, epoch: 0.02, slot: 0.007 } })),
  ).toBeLessThan(1e-6);
});

test('another population changes no user, and another replication or seed changes all', async () => {
  const scenario = { ...WORLD, time: every(0.5, 2) };
  const alone = await states(scenario);
  expect(
    greatestChange(alone, await states({ ...scenario, users: [{ name: 'more', ...comings }, ...WORLD.users] })),
  ).toBe(0);
  for (const other of [await states(scenario, 1), await states({ ...scenario, seed: 2 })]) {
    expect(other.get('0 straight/0').filter((value) => alone.get('0 straight/0').includes(value))).toEqual([]);
  }
});

test('the known gain is the true gain of csi.delay ago, or of the arrival for a newer user', async () => {
  const gains = (delay) =>
    watch({ time: every(0.1, 1), radio: { shadowing: { sigma: 8 }, csi: { delay } }, users: moving(1, 20) }, (cell) =>
      cell.gain(0, 3),
    );
  const [exact, late] = [await gains(0), await gains(0.2)];
  late.forEach((gain, k) => expect(gain / exact[Math.max(0, k - 2)]).toBeCloseTo(1, 6));
});

test('a slot meets the very gains that the epoch showed, and every strategy the same events', async () => {
  const scenario = { ...WORLD, time: every(0.01, 1), cell: { channels: 4 }, radio: { ...WORLD.radio, csi: {} } };
  const [first, second] = [
    await recordsOf(scenario, { strategy: 'greedy' }),
    await recordsOf(scenario, { strategy: 'random' }),
  ];
  expect(first.events).toEqual(second.events);
  first.slots.forEach(({ power }, k) =>
    expect(power / first.epochs[k].diagnostics.power_by_iteration_w.at(-1)).toBeCloseTo(1, 6),
  );
  expect(first.summary.outage).toBe(0);
});

test('sees: mean changes what grouping sees, and never power control', async () => {
  const scenario = (use, sees) => ({
    time: { duration: 0.3, epoch: 0.02 },
    users: moving(30, 1),
    strategies: [{ use, sees }],
  });
  expect(await summaryOf(scenario('round-robin', 'mean'))).toEqual(await summaryOf(scenario('round-robin', 'instant')));
  const [blind, seeing] = [await summaryOf(scenario('anneal', 'mean')), await summaryOf(scenario('anneal', 'instant'))];
  expect(blind.power_median_dbm).toBeGreaterThan(seeing.power_median_dbm + 3);
});

test('a margin multiplies the power, and stays out of the ideal power of the epoch', async () => {
  const { slots, epochs } = await recordsOf({ cell: { margin: 10, channels: 3 }, users: [{ count: 7 }] });
  expect(slots[0].power / epochs[0].idealPower).toBeCloseTo(10, 10);
});
