import { from, lastValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { byDistance, byPopulation, stretches } from '../../src/metrics/breakdowns.js';
import {
  eventCounts,
  fairness,
  meanOf,
  moveCount,
  outageShares,
  powerQuantiles,
  powerStatistics,
} from '../../src/metrics/operators.js';
import { roughly, table } from '../support/worked.js';

const through = (records, operator) => lastValueFrom(from(records).pipe(operator));
const outages = (unassigned, budget, channel) => ({ unassigned, budget, channel });
const slotsOf = (...powers) => powers.map((power) => ({ warmup: false, duration: 1, power }));

/** A slot of the warm-up, two whole slots and half a slot. */
const SLOTS = table(
  'warmup duration power counted outages',
  [true, 2, 1000, 50, outages(9, 9, 9)],
  [false, 2, 10, 4, outages(1, 0, 0)],
  [false, 2, 1, 6, outages(0, 1, 2)],
  [false, 1, 100, 20, outages(2, 4, 6)],
);

test('power counts each slot by its length', async () => {
  expect(await through(SLOTS, powerStatistics())).toMatchObject(
    roughly({ mean: 122 / 5, median: 10, p95: 100, energy: 122 }),
  );
  expect(await through(SLOTS, powerQuantiles([0.4, 0.41, 0.8, 0.81]))).toEqual(roughly([1, 10, 10, 100]));
});

test('outage is a share of the user-slots, by cause', async () => {
  expect(await through(SLOTS, outageShares())).toMatchObject(
    roughly({ total: 0.5, unassigned: 0.1, budget: 0.15, channel: 0.25 }),
  );
});

test('a mean is over time for slots, and over their number for epochs', async () => {
  const users = meanOf((record) => record.counted);
  expect(await through(SLOTS, users)).toBe(8);
  expect(await through(table('warmup counted', [true, 50], [false, 1], [false, 4]), users)).toBe(2.5);
});

test('with no records there is no power, and no share or mean', async () => {
  expect(await through([], powerStatistics())).toMatchObject({ mean: 0, median: 0, p95: 0, energy: 0 });
  expect(await through([], outageShares())).toMatchObject({ total: null, ...outages(null, null, null) });
  expect(
    await through(
      [],
      meanOf(() => 1),
    ),
  ).toBeNull();
  expect(await through([], fairness())).toBeNull();
});

test('quantiles tell apart powers 0.02 dB apart, and forgive the rounding of a share', async () => {
  expect(await through(slotsOf(1.005, 0, 1), powerQuantiles([0.3, 0.6, 1]))).toEqual(roughly([0, 1, 1.005]));
  // 0.07 x 100 is a little more than 7.
  const hundred = slotsOf(...Array.from({ length: 100 }, (_, k) => 100 - k));
  expect(await through(hundred, powerQuantiles([0.07]))).toEqual(roughly([7]));
});

test('events and moves are counted after the warm-up, without the users who are there at the start', async () => {
  const types = ['arrival', 'departure', 'departure', 'qos', 'qos', 'qos', 'budget'];
  const events = [false, true].flatMap((warmup) => types.map((type) => ({ type, warmup })));
  events.push({ type: 'arrival', warmup: false, initial: true });
  expect(await through(events, eventCounts())).toMatchObject({ arrivals: 1, departures: 2, qosChanges: 3 });
  expect(await through(table('warmup moves', [true, 9], [false, 1], [false, 4]), moveCount())).toBe(5);
});

const USERS = table(
  'population slots outages moves energy bits rings',
  ['b', 4, outages(0, 0, 0), 1, 10, 100, { slots: [3, 1], missed: [0, 0] }],
  ['b', 12, outages(1, 2, 3), 2, 20, 200, { slots: [5, 7], missed: [2, 4] }],
  ['b', 0, outages(0, 0, 0), 0, 0, 0, { slots: [0, 0], missed: [0, 0] }],
  ['a', 1, outages(1, 0, 0), 4, 40, 0, { slots: [0, 1], missed: [0, 1] }],
);

test("Jain's index is of the share served, among users with a slot", async () => {
  expect(await through(USERS, fairness())).toBeCloseTo((1 + 0.5 + 0) ** 2 / (3 * (1 + 0.25 + 0)), 12);
  expect(await through(USERS.slice(3), fairness())).toBeNull();
});

test('users add up by population and by ring', async () => {
  expect(await through(USERS, byPopulation(['a', 'b', 'c']))).toMatchObject(
    table(
      'population users slots outages moves energy bits',
      ['a', 1, 1, outages(1, 0, 0), 4, 40, 0],
      ['b', 2, 16, outages(1, 2, 3), 3, 30, 300],
      ['c', 0, 0, outages(0, 0, 0), 0, 0, 0],
    ),
  );
  expect(await through(USERS, byDistance())).toEqual({ slots: [8, 9], missed: [2, 5] });
  expect(await through([], byDistance())).toEqual({ slots: [], missed: [] });
});

test('a stretch keeps its extremes, and the geometric mean of its powers above 0', async () => {
  const slots = [2, 0, 8, 9, 1, 3, 0, 0, 0].map((power, k) => ({
    time: k / 10,
    power,
    users: k,
    powerBudget: k < 2 ? Infinity : k,
  }));
  expect(await through(slots, stretches(0.9, 3))).toMatchObject(
    roughly(
      table('time least typical most users budget', [0, 0, 4, 8, 1, null], [0.3, 1, 3, 9, 4, 3], [0.6, 0, 0, 0, 7, 6]),
    ),
  );
});

test('quantiles are the same however short the slots', async () => {
  const slots = slotsOf(1, 2, 3).map((slot) => ({ ...slot, duration: 1e-9 }));
  expect(await through(slots, powerQuantiles([0.5, 1]))).toEqual(roughly([2, 3]));
});
