import { startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { HAND, mirrored, stored, TWO_SITES } from '../support/network.js';
import { every, load, moving, recordsOf, summaryOf } from '../support/runs.js';
import { inUplink, near } from '../support/station.js';
import { sum } from '../support/twins.js';

const cells = (gains, more, limit = '100 W') => inUplink(mirrored(gains, more), limit);

test('mirrored cells plan on the last slot, and fail while the interference rises', async () => {
  const { slots } = await recordsOf(cells(HAND, { time: every(1, 3) }));
  // With the other cell at P, the interference is (0.1 / 3 + 0.05 x 2 / 3) P, and a cell needs 6 (1 + that).
  expect(slots.map(({ power }) => power)).toEqual(near([12, 16.8, 18.72]));
  expect(slots.map(({ outages }) => outages.channel)).toEqual([4, 4, 4]);
});

test("the order does not flip as the downlink's does, since a station's users all meet the same interference", async () => {
  const gains = [
    [1, 0.3],
    [0.5, 0.01],
  ];
  // Each sends 2 (1 + I), and I = 0.62 (1 + I).
  expect((await recordsOf(cells(gains))).users.map(({ energy }) => 1000 * energy)).toEqual(
    near(Array(4).fill(2 / 0.38), 5),
  );
});

test('a user whom the other cell pushes over its limit is dropped, and the rest settle', async () => {
  const scenario = cells(HAND);
  scenario.users[2].max_power = '6 W';
  // The first cell sends u = 1 + 0.4 v alone, and the second 2 v and 4 v, with v = 1 + 0.1 u.
  const [u, v] = [1.4 / 0.96, 1.1 / 0.96];
  const { users, summary } = await recordsOf(scenario);
  expect(users.map(({ energy }) => 1000 * energy)).toEqual(near([u, 2 * v, 0, 4 * v], 6));
  expect(summary).toMatchObject({ outage: 0.25, outage_budget: 0.25 });
});

test.each([
  ['reported', [0.6, 0.15]],
  ['ignored', [1, 0.25]],
])("a strategy is shown the gains as %s, and its station's interference", async (interference, gains) => {
  const episode = await startEpisode(
    await load(cells(HAND, { time: every(1, 2), station: { settle: true, interference } })),
  );
  episode.step([0, 0]);
  episode.step([0, 0]);
  const { cell } = episode;
  expect([...cell.gains, cell.interference(0, 0), cell.interference(1, 0)]).toEqual(near([...gains, 2 / 3, 2 / 3]));
});

test("the interference is the sum over the other cells' users, as they come, move, change cell and leave", async () => {
  const { table } = await stored({
    time: { duration: 5, epoch: 0.1, slot: 0.1 },
    network: { layout: TWO_SITES, handover: { offset: 0, time_to_trigger: 0, interruption: 0 } },
    cell: { direction: 'uplink', channels: 2, radius: 600 },
    radio: { fading: 'none' },
    station: { power: { model: 'fractional', target: '-90 dBm' }, rates: 'adaptive' },
    users: moving(12, 200, { arrivals: 10, session: { exponential: 3 }, qos: { rate: 0 } }),
    record: { users: 0.1 },
  });
  const points = table('tracks.csv');
  const gainTo = (cell, { x, y }) => 10 ** -12.81 * (Math.hypot(x - 1000 * cell, y) / 1000) ** -3.76;
  for (const { time, cell, channel, interference } of points) {
    const others = points.filter((other) => other.time === time && other.cell !== cell && other.channel === channel);
    const expected = sum(others.map((other) => other.power * gainTo(cell, other)));
    expect(Math.abs(interference - expected)).toBeLessThanOrEqual(1e-4 * expected);
  }
  expect(new Set(points.map(({ id, cell }) => `${id} ${cell}`)).size).toBeGreaterThan(
    new Set(points.map(({ id }) => id)).size,
  );
});

test('a link fades as it does in the downlink, and is known as old as csi.delay', async () => {
  const heard = async (cell, station, sees) => {
    const scenario = {
      time: every(0.001, 0.02),
      network: { layout: TWO_SITES },
      cell: { channels: 1, radius: 600, ...cell },
      radio: { csi: { delay: 0.003 } },
      station,
      users: [300, 800].map((x) => ({
        ...moving(1, 10)[0],
        name: `at ${x}`,
        placement: { at: [x, 0] },
        ...(cell.direction && { max_power: '1 W' }),
      })),
    };
    const [episode, seen] = [await startEpisode(await load(scenario), { sees }), [[], []]];
    for (; episode.cell; episode.step([0])) seen[episode.cell.index].push(1e15 * episode.cell.interference(0, 0));
    return seen;
  };
  for (const sees of ['instant', 'mean']) {
    const down = await heard({ power_budget: '1 W' }, { power: 'ftpa' }, sees);
    expect(new Set(down[0]).size).toBeGreaterThan(15);
    expect(await heard({ direction: 'uplink' }, { power: 'full' }, sees)).toEqual(
      down.toReversed().map((row) => near(row, 6)),
    );
  }
});

test.each([{ drops: 5 }, { time: { duration: 0.05, epoch: 0.021 }, station: { settle: true } }])(
  'with %j, least powers that have settled in 21 fading cells are all decoded',
  { tags: 'slow' },
  async (more) => {
    const scenario = {
      network: { sectors: 3 },
      cell: { direction: 'uplink', channels: 4 },
      users: [{ count: 120, qos: { rate: 1 }, ...(more.time && moving(120, 10)[0]) }],
      ...more,
    };
    const summary = await summaryOf(scenario, { strategy: 'near-far' });
    expect(summary.outage_channel).toBe(0);
    expect(summary.outage_budget).toBeGreaterThan(0);
    expect(summary.outage).toBeLessThan(0.5);
  },
);

test('a margin rises for its own failure and for those that this spoilt, whose margins fall', async () => {
  const station = { power: 'full', rates: { model: 'adaptive', failures: 0.2 } };
  // The first slot is planned on no interference, and so fails.
  const episode = await startEpisode(await load(cells(HAND, { time: every(1, 2), station })));
  episode.step([0, 0]);
  episode.step([0, 0]);
  expect(episode.cell.users.map(({ margin }) => 10 * Math.log10(margin))).toEqual(near([1.8 / 0.8, -0.2 / 0.8]));
});

test("geometry.csv has the coupling gain, and none of the downlink's ratios", async () => {
  const { table } = await stored(cells(HAND));
  expect(table('geometry.csv').at(-1)).toMatchObject({
    coupling_gain_db: expect.closeTo(0, 1),
    sir_db: '',
    sinr_db: '',
  });
});
