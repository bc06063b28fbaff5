import { startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { mirrored, road } from '../support/network.js';
import { every, load, recordsOf, refusal, summaryOf, warnings } from '../support/runs.js';
import { near, plainCell } from '../support/station.js';
import { range } from '../support/twins.js';

const LEARNING = { predictor: 'none', power: 'ftpa', rates: { model: 'adaptive', failures: '20 %', step: '2 dB' } };
const decibels = (margin) => 10 * Math.log10(margin);

/** Each epoch's margins in dB, by id, where every user is on channel 0. */
async function marginsOf(scenario, files, answer = (cell) => cell.users.map(() => 0)) {
  const seen = [];
  const look = (cell) =>
    cell.users.length > 0 && seen.push(Object.fromEntries(cell.users.map(({ id, margin }) => [id, decibels(margin)])));
  await summaryOf(scenario, { strategy: { name: 'x', create: () => (cell) => (look(cell), answer(cell)) } }, files);
  return seen;
}

test('a margin rises by a step at a failure, and falls by step x p / (1 - p) at a success', async () => {
  // The gain is known exactly, so a signal fails just where the margin is below 0 dB.
  const seen = await marginsOf(
    plainCell([[1, 0]], { time: every(1, 7), cell: { power_budget: '9 W', margin: 0.1 }, station: LEARNING }),
  );
  expect(seen.map((margins) => margins['u0/0'])).toEqual(near([0, -0.5, 1.5, 1, 0.5, 0, -0.5]));
});

test.each([
  ['channel', (2 - 0.5) / 2],
  ['user', 2],
])("with a block for each %s, a user's margin takes one step a slot", async (blocks, rise) => {
  const gains = 'time,user,g0,g1\n0,u,1,1\n1,u,0.5,2\n2,u,0.5,2\n3,u,0.5,2\n';
  const cell = { channels: 2, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '4 W' };
  const scenario = {
    time: every(1, 3),
    cell,
    radio: { csi: { delay: 1 } },
    station: { ...LEARNING, blocks },
    users: [{ name: 'p', gains: { file: 'g.csv' } }],
  };
  const seen = await marginsOf(scenario, { 'g.csv': gains }, () => ({ groups: [[0], [0]] }));
  expect(seen.map((margins) => margins['p/u'])).toEqual(near([0, -0.5, -0.5 + rise]));
});

test('a newcomer starts where the others have come to, and a margin has a floor', async () => {
  const told = warnings();
  const scenario = plainCell([[1, 0]], {
    time: every(0.001, 2.001),
    cell: { power_budget: '1 kW' },
    radio: { link: { model: 'shannon', max_rate: 1 } },
    station: LEARNING,
    events: [{ at: 2, users: 'u0', arrive: 1 }],
  });
  expect(Object.values((await marginsOf(scenario)).at(-1))).toEqual(near([-10, -10], 2));
  expect(told()).toMatch(/over a fifth off "failures"/);
});

test('a user keeps its margin through a handover', async () => {
  const scenario = road({ offset: 0, time_to_trigger: 0, period: 0.01, interruption: 0.02 }, { station: LEARNING });
  Object.assign(scenario.cell, { power_budget: '1 W', margin: 5.25 });
  const seen = (await marginsOf(scenario)).slice(990, 1010).map((margins) => margins['users/0']);
  // It stays in its cycle of five slots around -5.25 dB, whose margins are whole steps of a half.
  expect(seen.every((margin) => margin < -3 && Math.abs(2 * margin - Math.round(2 * margin)) < 1e-6)).toBe(true);
});

// The one leaves the user its channel meanwhile, and the other gives it none.
test.each(['round-robin', 'proportional-fair'])(
  'under %s, a margin that holds its user below the lowest rate falls again, with a warning',
  async (strategy) => {
    const told = warnings();
    // The lowest rate needs an SINR of 0.314, which 0.35 passes by 0.47 dB. A success and a failure leave a margin of 1.5 dB.
    // That falls by 0.67 dB in each 10 ms, so the user is sent again after 20.
    const files = { 'g.csv': 'time,user,g0\n0,u,0.35\n0.001,u,0.01\n0.002,u,0.35\n1,u,0.35\n' };
    const cell = { channels: 1, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '1 W' };
    const { slots } = await recordsOf(
      {
        time: every(0.001, 0.11),
        cell,
        radio: { link: 'nr-mcs', csi: { delay: 0.001 } },
        station: LEARNING,
        users: [{ gains: { file: 'g.csv' }, qos: { rate: 0 } }],
        strategies: [strategy],
      },
      {},
      files,
    );
    expect(slots.flatMap(({ scheduled }, slot) => (scheduled ? slot : [])).slice(0, 4)).toEqual([0, 1, 22, 23]);
    expect(told()).toMatch(/held some users below the lowest rate/);
  },
);

test('so does one that leaves it no rate beside its partner, though it would have one alone', async () => {
  const told = warnings();
  // The far user's SINR is 0.5 / (margin + 0.5). It fails at -2.25 dB, where it is sent the second rate, and at 0.75 dB it has
  // none. A fall of 1 dB gives it the lowest again, and then it decodes two signals before the next failure.
  const station = { power: { model: 'fixed', shares: [0.5, 0.5] }, rates: { ...LEARNING.rates, step: '3 dB' } };
  const scenario = plainCell(
    [1, 1000].map((a) => [a, 0]),
    { time: every(0.001, 0.028), cell: { power_budget: '1 kW', radius: 2000 }, radio: { link: 'nr-mcs' }, station },
  );
  const seen = (await marginsOf(scenario)).map((margins) => margins['u1/0']);
  expect([3, 4, 13, 14, 15, 16, 17].map((slot) => seen[slot])).toEqual(
    near([-2.25, 0.75, 0.75, -0.25, -1, -1.75, 1.25]),
  );
  expect(told()).toMatch(/held some users below the lowest rate/);
});

test('with least power, a margin raises the power, and groupPower knows of it', async () => {
  const scenario = plainCell([[2, 1]], { time: every(1, 3), station: { rates: LEARNING.rates } });
  const episode = await startEpisode(await load(scenario));
  episode.step([0]);
  expect([episode.cell.groupPower(0, [0]), episode.step([0]).power]).toEqual(near([2 * 10 ** -0.05, 2 * 10 ** -0.05]));
});

test('failures needs time, goes with no outage target, and needs no other margin', async () => {
  const users = [{ count: 1 }];
  const cell = { power_budget: '1 W' };
  expect(await refusal({ cell, users, station: LEARNING })).toMatch(/failures: margins are learnt over time/);
  expect(await refusal({ users, station: { rates: { model: 'adaptive', step: 1 } } })).toMatch(
    /step: goes with "failures"/,
  );
  expect(await refusal({ users, station: { rates: { failures: 0.1 } } })).toMatch(/it goes with adaptive/);
  const time = { duration: 1 };
  const twice = { rates: LEARNING.rates, predictor: 'wiener', power: { outage: 0.1 } };
  expect(await refusal({ time, users, station: twice })).toMatch(/and so does "failures"/);
  const noisy = async (rates) =>
    load({
      time,
      cell: { ...cell, margin: undefined },
      users,
      radio: { csi: { error: 0.1 } },
      station: { ...LEARNING, rates },
    });
  expect((await noisy(LEARNING.rates)).warnings).toEqual([]);
  await expect(noisy('adaptive')).rejects.toThrow('no margin');
});

test('the margin of a user who is out of reach anyway stays as it is', async () => {
  const scenario = plainCell([[100, 0]], {
    time: every(0.01, 0.5),
    cell: { power_budget: '1 W' },
    radio: { link: 'nr-mcs' },
    station: LEARNING,
  });
  expect((await marginsOf(scenario)).at(-1)).toEqual({ 'u0/0': 0 });
});

test("a price allows for each user's own margin", async () => {
  // After one success the margin is m = -0.5 dB. With rate 1, F is m x 0.2 each way, and the price 1 / (1 - F).
  const station = { rates: LEARNING.rates, interference: 'priced', settle: true };
  const seen = [];
  const create = () => (cell) => (seen.push(1 / (1 + cell.interference(0, 0)) / cell.gain(0, 0)), [0]);
  await summaryOf(mirrored([[1, 0.2]], { time: every(1, 2), station }), { strategy: { name: 'x', create } });
  expect(seen.at(-1)).toBeCloseTo(1 / (1 - 0.2 * 10 ** -0.05), 6);
});

test('evaluate tells what a signal carries under a margin below 0 dB', async () => {
  const scenario = plainCell([[1, 0]], { time: every(1, 3), cell: { power_budget: '9 W' }, station: LEARNING });
  const episode = await startEpisode(await load(scenario));
  episode.step([0]);
  const rate = Math.log2(1 + 9 * 10 ** 0.05);
  expect([...episode.cell.evaluate([0]).rates, ...episode.cell.ratesAlone()]).toEqual(near([rate, rate]));
});

test('so proportional-fair sends alike whether it scores a channel alone or the whole cell', async () => {
  // A lone user on the only channel has the whole budget under both.
  const bits = async (power) => {
    const scenario = plainCell(
      [1, 4].map((a) => [a, 0]),
      {
        time: every(0.001, 0.2),
        cell: { power_budget: '9 W' },
        station: { ...LEARNING, power },
        strategies: [{ use: 'proportional-fair', max_users: 1 }],
      },
    );
    return (await recordsOf(scenario)).users.map((user) => user.bits);
  };
  const local = await bits('ftpa');
  expect(Math.min(...local)).toBeGreaterThan(0.1);
  expect(await bits('max-min')).toEqual(near(local, 2));
});

test.each([
  // The gain drops by 30 dB in every other slot, so about 30 signals fail before the margin is enough.
  ['in a run that allows less than one failure', 0.001, true],
  ['but not for a few', 0.1, false],
])('a small target that is missed many times over is warned of %s', async (_, drop, warns) => {
  const told = warnings();
  const station = { power: 'ftpa', rates: { model: 'adaptive', failures: '0.1 %' } };
  const files = {
    'g.csv': `time,user,g0\n${range(101)
      .map((k) => `${k},u,${k % 2 ? drop : 1}\n`)
      .join('')}`,
  };
  const cell = { channels: 1, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '1000 kW' };
  const users = [{ gains: { file: 'g.csv' }, qos: { rate: 0 } }];
  const scenario = {
    time: every(1, 100),
    cell,
    radio: { csi: { delay: 1 } },
    station,
    users,
    strategies: ['round-robin'],
  };
  const { failures } = await summaryOf(scenario, {}, files);
  expect(Math.abs(100 * failures + 10 * Math.log10(drop))).toBeLessThan(1.5);
  expect(told().includes('over a fifth off "failures"')).toBe(warns);
});
