// Who counts in a figure, and what is billed.
import { fairness } from 'nomasim';
import { lastValueFrom, of } from 'rxjs';
import { expect, test } from 'vitest';
import { folderWith, plugin, readCsv } from '../support/files.js';
import { succeed } from '../support/in-process.js';
import { every, recordsOf, summaryOf } from '../support/runs.js';
import { near, plainCell, sendSlot } from '../support/station.js';
import { stepped } from '../support/stepping.js';

test.each([3, 5, 6, 7, 10])('%i users who are each served in 7 of 10 slots have a fairness of 1', async (count) => {
  const summary = await summaryOf({
    time: { duration: '10 ms', epoch: '10 ms' },
    cell: { channels: 4, power_budget: '40 W' },
    radio: { fading: 'none' },
    users: [{ count, qos: { rate: 1 } }],
    events: [{ at: '7 ms', power_budget: '1e-20 W' }],
  });
  expect(summary).toMatchObject({ outage: 0.3, fairness: 1, throughput_fairness: 1 });
});

// In equal turns, a rate of 3 needs 6 bit/s/Hz, and the table ends at 5.55.
test.each([
  [2, 40, 720_000],
  [3, 0, 0],
  [6, 0, 0],
])('two OMA users of rate %i are billed %i W for %i bit/s', async (rate, power_mean_w, throughput_bps) => {
  const summary = await summaryOf({
    cell: { channels: 1, power_budget: '40 W' },
    radio: { fading: 'none', link: 'nr-mcs' },
    station: { power: 'fixed' },
    users: [{ count: 2, placement: { at: [100, 0] }, qos: { rate } }],
    strategies: [{ use: 'round-robin', access: 'oma' }],
  });
  expect(summary).toMatchObject({ power_mean_w, throughput_bps, energy_j: power_mean_w / 1000 });
});

test('the share of a user who needs nothing is neither billed nor heard', () => {
  // The weak user has 8 / 8 alone, and would have 8 / (8 + 2) beside the other's share.
  const users = [
    { a: 1, rate: 0 },
    { a: 8, rate: 1 },
  ];
  const slot = sendSlot(users, { power: 'fixed', budget: 10, channels: 1, rates: 'target' });
  expect(slot).toMatchObject({ total: 8, powers: [0, 8], rates: [0, 1], outages: ['served', 'served'] });
});

test('a signal below the lowest MCS is not sent, and the weaker user gains from that', () => {
  // The lowest entry needs an SINR of 0.176. The first has 1 / 10; the second 9 / 13.3 for 0.745, not 9 / 14.3 for 0.704.
  const users = [
    { a: 10, rate: 0, held: 1 },
    { a: 13.3, rate: 0, held: 9 },
  ];
  const link = { model: 'nr-mcs', gap: 0 };
  expect(sendSlot(users, { power: 'strategy', link })).toMatchObject({ total: 9, rates: near([0, 0.7402]) });
});

const ON_OFF = {
  states: {
    idle: { rate: 0, hold: { exponential: '90 ms' }, next: { burst: 1 } },
    burst: { rate: 2, hold: { exponential: '10 ms' }, next: { idle: 1 } },
  },
};

test('with nothing sent, on/off traffic is in outage whenever it is on', async () => {
  const { summary, users } = await recordsOf({
    time: { duration: '2 s', epoch: '10 ms' },
    cell: { channels: 4, power_budget: '-60 dBm' },
    users: [{ count: 8, qos: ON_OFF }],
  });
  expect(summary).toMatchObject({ throughput_bps: 0, outage: 1, outage_budget: 1, fairness: null, scheduled: 0 });
  for (const { slots, counted, outages, rings } of users) {
    expect([slots, counted]).toEqual([2000, outages.budget]);
    expect(rings.missed).toEqual(rings.slots);
  }
});

test("idle slots count in no epoch's outcome, the cell's or a user's", async () => {
  // From 2 s on, the third user needs 8 W, which the budget does not have.
  const users = [
    [1, 1],
    [2, 0],
    [8, 0],
  ];
  const events = [{ at: 2, users: 'u2', rate: 1 }];
  const time = { duration: 8, epoch: 4, slot: 1 };
  const run = await stepped(users, { time, events, cell: { channels: 2, power_budget: '2 W' } }, () => [0, -1, 1]);
  expect(run.cells[1].last.outage).toBe(2 / 6);
  expect(run.cells[1].users.map(({ last }) => last.outage)).toEqual([0, 0, 1]);
  expect(run.outcome.outage).toBe(1 / 2);
  expect(run.slots.map(({ counted }) => counted)).toEqual([1, 1, 2, 2, 2, 2, 2, 2]);
});

test('an epoch with no slot has the outage of the slot under way, without its idle users', async () => {
  const users = [
    [1, 1],
    [2, 0],
    [8, 1],
  ];
  const events = [0.3, 0.6].map((at) => ({ at, users: 'u0', rate: 1 + at }));
  const run = await stepped(users, { time: { ...every(1, 1), regroup_on: ['qos'] }, events }, () => [0, -1, -1]);
  expect(run.cells[2].last).toMatchObject({ duration: 0, outage: 1 / 2 });
});

test('for users with no QoS rate, outage is the share of their signals that fail', async () => {
  // One of ten is sent in each slot. With an error and no margin, the true gain is below the known one half the time.
  const create = () => (cell) => cell.users.map((_, k) => (k === Math.round(cell.time * 1000) % 10 ? 0 : -1));
  const scenario = {
    time: every('1 ms', '4 s'),
    cell: { channels: 1, power_budget: '46 dBm' },
    radio: { csi: { error: 0.1 }, fading: { model: 'rayleigh', coherence: '1 ms' } },
    station: { power: 'ftpa', rates: 'adaptive' },
    users: [{ count: 10, qos: { rate: 0 } }],
  };
  const summary = await summaryOf(scenario, { strategy: { name: 'in-turn', create } });
  expect(summary).toMatchObject({ scheduled: 0.1, outage: null });
  expect(summary.failures).toBeCloseTo(0.5, 1);
});

test('users who need nothing and wait their turn are not in outage, and the table shows their share', async () => {
  const inTurn = (k) =>
    `() => (cell) => cell.users.map((_, n) => (Math.floor(n / ${k}) === Math.round(cell.time * 1000) % (10 / ${k}) ? 0 : -1))`;
  const folder = folderWith({
    's.yaml': {
      replications: 2,
      time: { duration: '0.1 s', epoch: '1 ms' },
      cell: { channels: 1, power_budget: '46 dBm' },
      station: { power: 'ftpa', rates: 'adaptive' },
      users: [{ count: 10, qos: { rate: 0 } }],
      strategies: ['./one.ts', './two.ts'],
    },
    'one.ts': plugin(inTurn(1), 'one'),
    'two.ts': plugin(inTurn(2), 'two'),
  });
  const { stdout } = await succeed(folder, 'run s.yaml --out o --no-report');
  expect(readCsv(folder, 'o/runs.csv')).toMatchObject(
    [0.1, 0.1, 0.2, 0.2].map((scheduled) => ({ scheduled, outage: '', fairness: '', failures: 0 })),
  );
  expect(stdout).toMatch(/failures[^]*scheduled/);
});

test('a stay that is idle throughout is no trial, and a population of such has no outage', async () => {
  const users = [
    // Drawn rates make the replications differ.
    [1, { uniform: [1, 2] }, { count: 5 }],
    [2, 0, { count: 95 }],
  ];
  const cell = { channels: 5 };
  const folder = folderWith({ 's.yaml': plainCell(users, { cell, replications: 2, strategies: ['round-robin'] }) });
  await succeed(folder, 'run s.yaml --out o');
  const outages = (table) => readCsv(folder, 'o', table).filter(({ metric }) => metric === 'outage');
  const bounded = { n: 2, mean: 0, ci_high: expect.closeTo(1 - 0.05 ** (1 / 10), 12) };
  expect(outages('summary.csv')).toMatchObject([bounded]);
  expect(outages('population-summary.csv')).toMatchObject([bounded, { n: 0, mean: '' }]);
  const stays = readCsv(folder, 'o', readCsv(folder, 'o/index.csv')[0].folder, 'users.csv');
  expect(stays.at(-1)).toMatchObject({ slots: 1, slots_counted: 0, outage: '' });
});

test('a cell of idle users is not said to be empty', async () => {
  const folder = folderWith({ 's.yaml': plainCell([[1, 0]], { strategies: ['round-robin'] }) });
  const { stdout } = await succeed(folder, 'run s.yaml --out o');
  expect(stdout).toContain('no outage over 0 of 1 runs (1 with no demand)');
});

test('a user who is never served has no fairness, however a short last slot rounds', async () => {
  const user = { slots: 0.1 + 0.2 + 0.4, outages: { unassigned: 0.1 + 0.4, budget: 0.2, channel: 0 } };
  expect(await lastValueFrom(of(user).pipe(fairness()))).toBeNull();
});

test.each([
  ['another channel', [0, -1, 1, -1], 49],
  ['the same channel', [1, -1, -1, 1], 0],
])('a user who keeps coming back on %s', async (_, cycle, moves) => {
  const folder = folderWith({
    's.yaml': {
      time: { duration: '1 s', epoch: '10 ms' },
      cell: { channels: 2 },
      users: [{ count: 1 }],
      strategies: ['./p.ts'],
    },
    'p.ts': plugin(`() => (cell) => [[${cycle}][Math.round(cell.time * 100) % 4]]`),
  });
  const { stdout } = await succeed(folder, 'run s.yaml --out o --no-report');
  for (const table of ['runs', 'populations']) expect(readCsv(folder, `o/${table}.csv`)[0].moves_per_s).toBe(moves);
  expect(stdout).toContain('median power: 0 of 1 runs (1 at 0 W in half of the slots or more)');
});

test('sending to a user who needs nothing does not dilute the outage', async () => {
  // The first user misses its rate under both. Adaptive rates also send to the second, who needs nothing.
  const printed = async (sim) => {
    const strategies = ['round-robin', { use: 'round-robin', label: 'other', sim }];
    const more = { cell: { channels: 2, power_budget: '2 W' }, station: { power: 'ftpa' }, strategies };
    const folder = folderWith({
      's.yaml': plainCell(
        [
          [8, 1],
          [1, 0],
        ],
        more,
      ),
    });
    const { stdout } = await succeed(folder, 'run s.yaml --out o --no-report');
    return [
      ...readCsv(folder, 'o/runs.csv').map(({ outage }) => outage),
      stdout.includes('different numbers of slots'),
    ];
  };
  expect(await printed({ rates: 'adaptive' })).toEqual([1, 1, false]);
  expect(await printed({ power: 'fixed' })).toEqual([1, 1, false]);
});
