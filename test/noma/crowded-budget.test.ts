import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { PowerAllocator } from '../../src/noma/budget.js';
import { Group } from '../../src/noma/group.js';
import { meetQos } from '../../src/station/power/least.js';
import { accessOf, linkOf } from '../support/station.js';

const leastPower = (access, rateOf) => access.leastPower(rateOf);
const leastPowerInEqualTurns = (access, rateOf) => access.leastPowerInEqualTurns(rateOf);

function slotOf(users, link, budget) {
  const groups = [new Group(), new Group(), new Group()];
  users.forEach(({ a, rate, channel }, user) => groups[channel].add(user, a, link.sinrFor(rate)));
  return {
    time: 0,
    grants: { terminals: users, needs: users.map(({ rate }) => rate) },
    groups,
    budget,
  };
}

const sent = ({ groups }) =>
  groups.map(({ size, members, powers }) => [members, powers].map((list) => [...list.subarray(0, size)]));

test.each(['shannon', { model: 'shannon', gap: '3 dB', max_rate: 6 }, 'nr-mcs'])(
  'under OMA on %j, skipping ahead keeps the users that dropping one at a time does',
  (model) => {
    const [link, random] = [linkOf(model), seedrandom(JSON.stringify(model))];
    const access = accessOf('oma', link);
    for (let trial = 0; trial < 120; trial++) {
      const [powerFor, most] = [
        trial % 2 ? leastPower : leastPowerInEqualTurns,
        trial % 3 ? 0.3 : Math.min(60, link.maxRate),
      ];
      const users = Array.from({ length: 40 + Math.floor(110 * random()) }, () => ({
        a: 10 ** (3 * random()),
        rate: random() < 0.1 ? 0 : most * random(),
        channel: Math.floor(3 * random() ** 2),
        priority: trial % 5 ? 0 : Math.floor(3 * random()),
      }));
      const budget = trial % 7 ? 10 ** (5 * random() - 1) : Infinity;
      const [quick, plain] = [slotOf(users, link, budget), slotOf(users, link, budget)];
      meetQos({ access, limit: {} }, powerFor).allocate(quick);
      const groupPower = powerFor(access, (user) => users[user].rate);
      new PowerAllocator(plain.groups, groupPower).allocate(budget, (user) => users[user].priority);
      expect(sent(quick)).toEqual(sent(plain));
    }
  },
);

test.each([0.2, 5])('thousands of users of rate %d are dropped with few solutions of the turns', (rate) => {
  const [link, random] = [linkOf('shannon'), seedrandom('crowd')];
  const users = Array.from({ length: 3000 }, (_, k) => ({ a: 1 + random(), rate, channel: k % 3, priority: 0 }));
  const slot = slotOf(users, link, 1000);
  let solutions = 0;
  const counted = (access, rateOf) => (group) => (solutions++, leastPower(access, rateOf)(group));
  meetQos({ access: accessOf('oma', link), limit: {} }, counted).allocate(slot);
  expect(sent(slot).flatMap(([kept]) => kept).length).toBeLessThan(200);
  expect(solutions).toBeLessThan(200);
});

test('a crowd is thinned only until it first fits, though a table of rates makes fewer users dearer', () => {
  // All go at the lowest entry, so the power is 0.1764 times the mean a. The user with a = 1,000 goes first, for a mean
  // of 40 / 22, and then those with a = 1, which raise it.
  const users = [
    [1, 1000, 0.001],
    [20, 1, 0.009],
    [2, 10, 1e-6],
  ].flatMap(([count, a, rate]) => Array(count).fill({ a, rate, channel: 0, priority: 0 }));
  const link = linkOf({ model: 'nr-mcs', gap: 0 });
  const byRate = { ...link, sinrFor: (rate) => 2 ** rate - 1 };
  for (const ahead of [1, 2, 3, 4]) {
    const slot = slotOf([...Array(ahead).fill(users[0]), ...users], byRate, (0.1765 * 40) / 22);
    meetQos({ access: accessOf('oma', link), limit: {} }, leastPowerInEqualTurns).allocate(slot);
    expect(slot.groups[0].size).toBe(22);
  }
});

test('users of rate 0 stay in a group that has come to need no power', () => {
  const crowd = (count, channel, rate, priority = 0) => Array(count).fill({ a: 1, rate, channel, priority });
  // The first of channel 1 fits only alone. The user of channel 0 who needs a rate never does.
  const users = [...crowd(1, 0, 9), ...crowd(20, 0, 0), ...crowd(1, 1, 1, 1), ...crowd(20, 1, 0)];
  const link = linkOf('shannon');
  const slot = slotOf(users, link, 1.2);
  meetQos({ access: accessOf('oma', link), limit: {} }, leastPowerInEqualTurns).allocate(slot);
  expect(slot.groups.map(({ size }) => size)).toEqual([20, 1, 0]);
});
