import fc from 'fast-check';
import { Grouping, simulate, startEpisode } from 'nomasim';
import { lastValueFrom } from 'rxjs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { powerModels } from '../../src/station/power/models.js';
import { load, moving, recordsOf } from '../support/runs.js';
import { episodeOf, near, plainCell, TWICE } from '../support/station.js';

const PAIR = [
  [1, 1],
  [4, 1],
];
const TIME = { duration: 3, epoch: 1, slot: 0.25 };
const outcome = (...values) => {
  const [power, outage, throughput, duration] = near(values);
  return { power, outage, throughput, duration };
};

afterEach(() => vi.restoreAllMocks());

describe.each(
  ['least', 'fixed', { model: 'ftpa', order: 'mean' }, 'sum-rate', 'max-min', 'strategy'].flatMap((power) =>
    ['noma', 'oma'].flatMap((access) => ['target', 'adaptive'].map((rates) => [power, access, rates])),
  ),
)('%j, %s, %s rates', (power, access, rates) => {
  const answer = (channels) =>
    power === 'strategy' ? { channels, powers: channels.map((_, k) => 0.002 * k) } : { channels };
  const use = { access, sim: { power } };
  const scenario = (users, radio) =>
    load({
      time: { duration: 0.1, epoch: 0.01, slot: 0.005 },
      cell: { channels: 3, power_budget: '0.03 W', margin: 1 },
      radio: {
        link: { model: 'shannon', gap: power === 'sum-rate' && access === 'noma' ? 0 : 1, max_rate: 6 },
        sic_residual: power === 'sum-rate' ? 0 : 0.01,
        ...radio,
      },
      station: { rates },
      users,
    });

  test('evaluate foretells the slot, where the gains are known and still', async () => {
    vi.spyOn(process, 'emitWarning').mockReturnValue();
    const episode = await startEpisode(await scenario([{ count: 5, qos: { rate: { uniform: [0.5, 4] } } }]), use);
    for (const channels of fc.sample(fc.shuffledSubarray([-1, 0, 0, 1, 1, 2, 2], { minLength: 5, maxLength: 5 }), 8)) {
      const foretold = episode.cell.evaluate(channels, answer(channels).powers);
      const { power, outage } = episode.step(answer(channels));
      expect([power, 5 * (1 - outage)]).toEqual(near([foretold.power, foretold.served], 12));
      expect(episode.cell.users.map(({ last }) => last.throughput / 180e3)).toEqual(near(foretold.rates));
    }
  });

  test('stepping gives the figures of a run', async () => {
    vi.spyOn(process, 'emitWarning').mockReturnValue();
    const loaded = await scenario(moving(5, 10, { qos: { rate: { uniform: [0.5, 6] } } }), {
      csi: { delay: 0.001, error: 0.01 },
    });
    const policy = (cell) => answer(cell.users.map((_, k) => (k + (cell.gain(0, 0) > cell.gain(0, 1) ? 0 : 1)) % 3));
    const episode = await startEpisode(loaded, { ...use, replication: 2 });
    while (episode.cell) episode.step(policy(episode.cell));
    const strategy = { name: 'policy', create: () => policy };
    const [point] = loaded.points;
    const [entry] = point.entries;
    const station = {
      ...entry.station,
      power: powerModels.schema.parse(typeof power === 'string' ? { model: power } : power),
    };
    const entries = [{ ...entry, use: strategy, access, station }];
    const run = simulate({ ...loaded, points: [{ ...point, entries }] }, { replication: 2 });
    expect(episode.summary).toEqual(await lastValueFrom(run.summary$));
  });
});

describe('the cell', () => {
  test("has the scenario's settings in SI units, and the entry's margin", async () => {
    vi.spyOn(process, 'emitWarning').mockReturnValue();
    const radio = {
      csi: { delay: '2 ms', error: 0.03 },
      sic_residual: 0.04,
      link: { model: 'shannon', gap: TWICE, max_rate: 2 },
    };
    const settings = { time: { duration: 1, epoch: '20 ms' }, cell: { carrier: '3.5 GHz', margin: 3 }, radio };
    const { cell } = await episodeOf(
      [
        [1, 2],
        [4, 3],
      ],
      settings,
      { access: 'oma', sim: { power: { model: 'least', margin: 10 } } },
    );
    expect(cell).toMatchObject({
      epoch: 0.02,
      carrier: 3.5e9,
      csiDelay: 0.002,
      csiError: 0.03,
      sicResidual: 0.04,
      access: 'oma',
      margin: 10,
      last: null,
    });
    expect(cell.users).toMatchObject([{ targetSinr: expect.closeTo(6), last: null }, { targetSinr: Infinity }]);
  });

  test.each([
    ['Theorem 1, whatever the budget', { cell: { power_budget: '1 W' } }, {}, 1 + 5],
    ['the margin', { cell: { margin: 10 } }, {}, 60],
    ['the link', { radio: { link: { model: 'shannon', gap: TWICE } } }, {}, 2 + 12],
    // p = 1 + q / 2 and q = 4 + p.
    ['the residual', { radio: { sic_residual: 0.5 } }, {}, 6 + 10],
    ['the access', { radio: { link: { model: 'shannon', max_rate: 2 } } }, { access: 'oma' }, 1.5 + 6],
  ])('groupPower follows %s', async (_, settings, options, power) => {
    const { cell } = await episodeOf(PAIR, settings, options);
    expect([[1, 0], []].map((users) => cell.groupPower(0, users))).toEqual(near([power, 0], 6));
  });

  test('last tells of each user and of the cell, and is null for a newcomer', async () => {
    const events = [
      { at: 0.5, users: 'u2', arrive: 1 },
      { at: 0.9, users: 'u2', arrive: 1 },
      { at: 0.75, power_budget: '2 W' },
    ];
    const episode = await episodeOf([...PAIR, [2, 1, { count: 0 }]], { time: TIME, events });
    // Of 2 + 2 + 3 + 3 user-slots, the newcomer misses two and the far user one.
    const expected = outcome((3 * 6 + 1) / 4, 3 / 10, 7 / 4, 1);
    expect([episode.step([0, 0]), episode.cell.last]).toEqual([expected, expected]);
    expect(episode.cell.users.map(({ last }) => last)).toEqual([
      outcome(1, 0, 1, 1),
      outcome(15 / 4, 1 / 4, 3 / 4, 1),
      outcome(0, 1, 0, 0.5),
      null,
    ]);
    expect(episode.step([0, -1, -1, -1])).toEqual(outcome(1, 3 / 4, 1, 1));
  });

  test('an epoch in which no slot began tells of the slot under way', async () => {
    const events = [0.1, 0.2].map((at) => ({ at, users: 'u2', arrive: 1 }));
    const episode = await episodeOf([...PAIR, [2, 1, { count: 0 }]], {
      time: { ...TIME, regroup_on: ['arrival'] },
      events,
    });
    expect(episode.step([-1, 0])).toEqual(outcome(4, 0.5, 1, 0.25));
    expect(episode.step([0, 0, 0])).toEqual(outcome(4, 0.5, 1, 0));
    expect(episode.cell.users.map(({ last }) => last)).toEqual([outcome(0, 1, 0, 0), outcome(4, 0, 1, 0), null, null]);
  });

  test.each([
    ['edits', (users) => users.map((user) => Object.assign(user, { rate: 2, targetSinr: 6 }))],
    ['copies', (users) => users.map((user) => ({ ...user, rate: 2, targetSinr: 6 }))],
    ['clones', (users) => structuredClone(users).map((user) => ({ ...user, targetSinr: 6 }))],
  ])('a Grouping follows the new targets of a plug-in that %s the users, and the slot does not', async (_, change) => {
    const episode = await episodeOf(PAIR, { radio: { link: { model: 'shannon', gap: TWICE } } });
    const { cell } = episode;
    expect(new Grouping({ ...cell, users: structuredClone(cell.users) }, [0, 0]).power()).toBeCloseTo(14, 7);
    expect(new Grouping({ ...cell, users: change(cell.users) }, [0, 0]).power()).toBeCloseTo(6 + 6 * 10, 7);
    expect(episode.step([0, 0]).power).toBeCloseTo(14, 7);
  });
});

test.each([['least', [6, 1]], ...['fixed', 'ftpa', 'sum-rate', 'max-min'].map((power) => [power, [20, 3]])])(
  '%s follows a budget event from the next slot on',
  async (power, [before, after]) => {
    const settings = {
      time: { ...TIME, duration: 1 },
      cell: { power_budget: '20 W' },
      events: [{ at: 0.4, power_budget: '3 W' }],
    };
    const { slots } = await recordsOf(plainCell(PAIR, { ...settings, station: { power, rates: 'adaptive' } }));
    expect(slots.map((slot) => slot.power)).toEqual(near([before, before, after, after]));
  },
);

test('rates that the link cannot carry give one warning', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
  const episode = await episodeOf(
    [
      [1, 1],
      [2, 6],
      [4, 7],
    ],
    { time: TIME, radio: { link: 'nr-mcs' } },
  );
  expect(episode.cell.groupPower(0, [0, 1, 2])).toBe(episode.cell.groupPower(0, [0]));
  while (episode.cell) episode.step([0, 0, 0]);
  expect(episode.summary.outage_budget).toBeCloseTo(2 / 3, 12);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('more than the 5.5547 bit/s/Hz')]]);
});

describe('power: strategy', () => {
  const start = (events = []) =>
    episodeOf(
      PAIR,
      {
        time: TIME,
        cell: { power_budget: '20 W' },
        events,
      },
      { sim: { power: 'strategy', rates: 'adaptive' } },
    );

  test('the powers are held, and scaled to fit a budget that falls within the epoch', async () => {
    const episode = await start([{ at: 0.5, power_budget: '5 W' }]);
    const [full, quartered] = [Math.log2(9 * 2), Math.log2(3 * 1.5)];
    expect(episode.step({ channels: [0, 0], powers: [8, 12] })).toEqual(
      outcome(12.5, 1 / 4, (full + quartered) / 2, 1),
    );
  });

  test('the power of a user with no channel is not sent, and does not count', async () => {
    expect((await start()).step({ channels: [0, -1], powers: Float64Array.of(15, 99) })).toEqual(
      outcome(15, 0.5, 4, 1),
    );
  });

  test.each([
    [undefined, 'it gave no powers'],
    [7, 'its powers are 7, not a list'],
    [[1], 'it gave 1 powers for 2 users'],
    [[1, -1], 'it gave user 1 the power -1'],
    [[NaN, 1], 'it gave user 0 the power NaN'],
    [[Infinity, 1], 'it gave user 0 the power Infinity'],
    [['1', 1], 'it gave user 0 the power "1"'],
    [[10, 10.5], 'its powers add up to 20.5 W, over the budget of 20 W'],
  ])('the powers %j are refused, and the epoch waits', async (powers, reason) => {
    const episode = await start();
    const { cell } = episode;
    expect(() => episode.step({ channels: [0, 0], powers })).toThrow(`the step at t = 0 s is refused: ${reason}`);
    expect(episode.cell).toBe(cell);
    expect(episode.step({ channels: [0, 0], powers: [8, 12] })).toEqual(outcome(20, 0, Math.log2(18), 1));
  });

  test('under another control, evaluate refuses powers and a step warns of them once', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
    const episode = await episodeOf(PAIR, { time: TIME, station: { power: 'least' } });
    expect(() => episode.cell.evaluate([0, 0], [1, 1])).toThrow('it gave evaluate powers');
    while (episode.cell) expect(episode.step({ channels: [0, 0], powers: [1, 1] }).power).toBeCloseTo(6, 9);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('"powers", which is not used')]]);
    expect(() => episode.step([0, 0])).toThrow('the episode has ended');
  });
});

test('a group with more users than shares fails the run', async () => {
  const episode = await episodeOf([...PAIR, [2, 1]], { cell: { power_budget: '9 W' }, station: { power: 'fixed' } });
  expect(() => episode.step([0, 0, 0])).toThrow(
    'power control "fixed" failed at t = 0 s: channel 0 has 3 users for 2 shares',
  );
});
