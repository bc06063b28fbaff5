import { startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { load, moving, summaryOf } from '../support/runs.js';

/** Noise over gain is the distance, in W, on channels of 2 Hz. */
const UNIT = {
  cell: { channels: 2, min_distance: 1, channel_bandwidth: 2, noise_density: '0.5 W/Hz', power_budget: '10 W' },
  radio: { fading: 'none', path_loss: { model: 'log-distance', exponent: 1, reference_loss: 0 } },
};
const at = (name, x) => ({ name, count: 1, placement: { at: [x, 0] }, qos: { rate: 1 } });

test.each([
  ['an error alone', { radio: { csi: { error: 0.1 } }, users: [{ count: 2000 }] }],
  ['a delay alone', { time: { duration: 0.2 }, radio: { csi: { delay: 0.001 } }, users: moving(40, 9) }],
])('with %s and no margin, the true gain is below the known one half the time', async (_, scenario) => {
  const users = scenario.users.map((population) => ({ ...population, qos: { rate: 0.01 } }));
  expect(Math.abs((await summaryOf({ ...scenario, users })).outage_channel - 0.5)).toBeLessThan(0.05);
});

test('a predictor with sparse reports can fail, though each report is exact', async () => {
  const scenario = {
    time: { duration: 0.2 },
    radio: { fading: { coherence: 0.001 }, csi: { period: 0.2 } },
    users: [{ count: 20 }],
  };
  // It plans on the mean gain, and an exponential gain is below its mean with the chance 1 - 1 / e.
  expect((await summaryOf({ ...scenario, station: { predictor: 'wiener' } })).outage_channel).toBeCloseTo(0.63, 1);
});

test("sees: mean shows each user's mean gain on every channel", async () => {
  const radio = { ...UNIT.radio, fading: 'rayleigh' };
  const { cell } = await startEpisode(await load({ ...UNIT, radio, users: [at('a', 2), at('b', 4)] }), {
    sees: 'mean',
  });
  expect([cell.gain(1, 1), ...cell.gains]).toEqual(
    [0.25, 0.5, 0.5, 0.25, 0.25].map((gain) => expect.closeTo(gain, 12)),
  );
});

test('an epoch with no slot gives the slot under way, and one with no users no outage', async () => {
  const time = { duration: 2, epoch: 1, slot: 1, regroup_on: ['qos', 'arrival'] };
  const events = [0.2, 0.4].map((when) => ({ at: when, users: 'a', rate: 1 }));
  const episode = await startEpisode(
    await load({ ...UNIT, time, events, users: [at('a', 2), at('far', 99), at('out', 1), at('too', 1)] }),
  );
  episode.step([0, 1, -1, -1]);
  const held = { power: expect.closeTo(2, 9), throughput: 2, duration: 0 };
  expect(episode.step([0, 1, -1, -1])).toEqual({ ...held, outage: 0.75 });
  expect(episode.cell.users[0].last).toEqual({ ...held, outage: 0 });

  const arrivals = [0.2, 0.4].map((when) => ({ at: when, users: 'a', arrive: 1 }));
  const empty = await startEpisode(
    await load({ ...UNIT, time, events: arrivals, users: [{ ...at('a', 2), count: 0 }] }),
  );
  expect([empty.step([]), empty.step([0])]).toEqual(
    [1, 0].map((duration) => ({ power: 0, outage: 0, throughput: 0, duration })),
  );
});
