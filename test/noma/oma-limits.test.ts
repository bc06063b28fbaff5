import { expect, test } from 'vitest';
import { PowerAllocator } from '../../src/noma/budget.js';
import { Group, idealPower, nomaPower, targetSinr } from '../../src/noma/group.js';
import { logMarginal, optimalTurns, rateAtMarginal } from '../../src/noma/oma.js';
import { roughly } from '../support/worked.js';

/** Of members `[a, rate]`, numbered from `first`. */
function groupOf(members, first = 0) {
  const group = new Group();
  members.forEach(([a, rate], k) => group.add(first + k, a, targetSinr(rate)));
  return group;
}

function turnsOf(maxRate, ...members) {
  const group = groupOf(members);
  group.turns.fill(NaN);
  return optimalTurns(group, (user) => members[user][1], maxRate) && [...group.turns.slice(0, group.size)];
}

test('under OMA, no turn goes faster than the link', () => {
  // The strong user would go faster than 4, so it takes 1 / 4 of the time and leaves the rest.
  expect(turnsOf(4, [1, 1], [1e6, 1])).toEqual(roughly([0.25, 0.75]));
  expect(turnsOf(4, [1, 1], [1e6, 3])).toEqual(roughly([0.25, 0.75]));
  expect(turnsOf(4, [1, 1], [1e6, 3.001])).toBe(false);
  expect(turnsOf(4, [1, 1], [Infinity, 1])).toBe(false);
  expect(turnsOf(4, [1, 0], [2, 0])).toEqual([0, 0]);
});

test('under OMA, the best turns are found from a start at which the link holds one of them back', () => {
  // The least power has the same a ((x - 1) e^x + 1) for both, where x is a user's rate in nats over its turn.
  const marginal = (a, x) => a * (x * Math.exp(x) - Math.expm1(x));
  const [strong, weak] = turnsOf(4, [100, 1], [1e6, 1e-6]);
  expect(strong + weak).toBeCloseTo(1, 12);
  expect(marginal(100, Math.LN2 / strong) / marginal(1e6, (1e-6 * Math.LN2) / weak)).toBeCloseTo(1, 7);
});

test('ln((x - 1) e^x + 1) and its inverse', () => {
  // The series is the sum of (n - 1) x^n / n! from n = 2.
  for (const x of [1e-9, 9e-4, 2e-3, 0.5, 1, 5]) {
    let [sum, term] = [0, x];
    for (let n = 2; n < 60; n++) sum += (n - 1) * (term *= x / n);
    expect(logMarginal(x)).toBeCloseTo(Math.log(sum), 11);
    expect(rateAtMarginal(Math.log(sum)) / x).toBeCloseTo(1, 10);
  }
  expect(rateAtMarginal(2000 + Math.log(1999))).toBeCloseTo(2000, 7);
});

/** The total, and the users who are kept. Group g numbers its members from 10 g. */
function allocated(lists, budget, groupPower = idealPower, priorityOf = () => 0) {
  const groups = lists.map((members, g) => groupOf(members, 10 * g));
  const total = new PowerAllocator(groups, groupPower).allocate(budget, priorityOf);
  return [total, groups.flatMap(({ members, size }) => [...members.slice(0, size)])];
}

test('a total that just meets the budget is kept, and of equal PCEs the first goes', () => {
  const one = [[1, 1]];
  expect(allocated([one, one], 2)).toEqual([2, [0, 10]]);
  expect(allocated([one, one], 1)).toEqual([1, [10]]);
  expect(allocated([[...one, ...one]], 1)).toEqual([1, [1]]);
});

test('with no finite solution, the greatest PCE goes, and a user of rate 0 stays', () => {
  // With a = 1, 2, 3 and rates of 1, the PCEs are 4, 6 and 7. With a residual of 0.5, the first two need 10 W.
  const members = [1, 2, 3].map((a) => [a, 1]);
  expect(allocated([members], Infinity, nomaPower(0.5))).toEqual(roughly([10, [0, 1]]));
  expect(allocated([[...members, [Infinity, 0]]], 4)).toEqual([4, [0, 1, 3]]);
});

test('a user of rate 0 goes last, and only where it costs power', () => {
  const perMember = ({ size }) => size;
  const members = [0, 1, 0].map((rate, k) => [k + 1, rate]);
  expect(allocated([members], 2, perMember)).toEqual([2, [0, 2]]);
  expect(allocated([members], 1, perMember)).toEqual([1, [0]]);
  expect(allocated([members], 1, perMember, (user) => (user === 2 ? 1 : 0))).toEqual([1, [2]]);
  const freeAlone = ({ size }) => Math.max(0, size - 1);
  expect(allocated([[[1, 0]], [members[0], members[2]]], 0, freeAlone)).toEqual([0, [0, 10]]);
});
