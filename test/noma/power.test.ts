import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PowerAllocator } from '../../src/noma/budget.js';
import { Group, idealPower, nomaPower } from '../../src/noma/group.js';
import { Grouping } from '../../src/noma/grouping.js';
import { decodeAsPlanned } from '../../src/station/decoder.js';
import { omaPower } from '../support/oma.js';
import { between, cells, dealtOut, powersOf, range, sum, totalPower } from '../support/twins.js';

const members = fc.array(fc.record({ a: between(-3, 1).map((level) => 10 ** level), r: between(0.05, 4) }), {
  minLength: 1,
  maxLength: 5,
});

function groupOf(list, first = 0) {
  const group = new Group();
  list.forEach(({ a, r }, k) => group.add(first + k, a, 2 ** r - 1));
  group.rates = list.map(({ r }) => r);
  return group;
}

/** The rate at which a receiver with the noise over gain `a` can decode the signal at a position of the decoding order. */
function rateAt({ powers, size }, position, a, residual) {
  const [stronger, weaker] = [sum(powers.slice(0, position)), sum(powers.slice(position + 1, size))];
  return Math.log2(1 + powers[position] / (a + stronger + residual * weaker));
}

function oneChannel(noiseOverGains, rates) {
  const users = rates.map((rate) => ({ rate }));
  return new Grouping(
    { channels: 1, noise: 1, maxGroupSize: Infinity, users, gains: Float64Array.from(noiseOverGains, (a) => 1 / a) },
    noiseOverGains.map(() => 0),
  );
}

test('the worked example has the powers 1, 9 and 14, and the PCEs 8, 18 and 14', () => {
  const grouping = oneChannel([1, 2, 4], [1, 2, 1]);
  expect(range(3).map((n) => grouping.userPower(n))).toEqual([1, 9, 14]);
  expect(range(3).map((n) => grouping.pce(n))).toEqual([8, 18, 14]);
  expect(grouping.power()).toBe(24);
});

test('users with equal gains still interfere', () => {
  expect(oneChannel([1, 1], [1, 1]).power()).toBe(1 + 2);
});

test('a small PCE keeps its digits beside a huge total', () => {
  expect(oneChannel([1, 1e30], [1, 1]).pce(0)).toBe(2);
});

test('the rates achieved equal the targets, with and without residual interference', () => {
  fc.assert(
    fc.property(members, fc.constantFrom(0, 1e-4, 0.01), (list, residual) => {
      const group = groupOf(list);
      fc.pre(nomaPower(residual)(group) < Infinity);
      for (const k of range(group.size))
        expect(rateAt(group, k, group.noiseOverGains[k], residual)).toBeCloseTo(list[group.members[k]].r, 8);
    }),
  );
});

test('two users have a solution under a residual e only while c1 c2 e < 1', () => {
  const pair = [
    { a: 1, r: 2 },
    { a: 2, r: 2 },
  ];
  expect(nomaPower(0.111)(groupOf(pair))).toBeLessThan(Infinity);
  expect(nomaPower(0.112)(groupOf(pair))).toBe(Infinity);
});

test('a PCE equals the change in power', () => {
  fc.assert(
    fc.property(cells(7, 3), fc.nat(), (cell, pick) => {
      const [all, user] = [dealtOut(cell), pick % cell.users.length];
      const change = totalPower(cell, all) - totalPower(cell, all.with(user, -1));
      expect(Math.abs(new Grouping(cell, all).pce(user) - change)).toBeLessThan(1e-12 * totalPower(cell, all));
    }),
  );
});

test('the one test of decoding agrees with decoding each signal in turn', () => {
  fc.assert(
    fc.property(members, fc.constantFrom(0, 1e-3), between(0.2, 3), (list, residual, surprise) => {
      const group = groupOf(list);
      fc.pre(nomaPower(residual)(group) < Infinity);
      for (const k of range(group.size)) {
        const actual = surprise * group.noiseOverGains[k];
        const inTurn = range(group.size)
          .slice(k)
          .every((signal) => rateAt(group, signal, actual, residual) >= list[group.members[signal]].r - 1e-12);
        const [rates, trueNoiseOverGains, decoded] = [1, actual, 0].map((value) => Array(group.size).fill(value));
        decodeAsPlanned({ groups: [{ ...group, rates, trueNoiseOverGains, decoded }] });
        expect(decoded[k]).toBe(+inTurn);
      }
    }),
  );
});

test('NOMA with ideal SIC never needs more than OMA', () => {
  fc.assert(fc.property(members, (list) => idealPower(groupOf(list)) <= omaPower(groupOf(list)) * (1 + 1e-9)));
});

test('OMA finds the time shares that a fine search does', () => {
  fc.assert(
    fc.property(
      members.filter(({ length }) => length > 1),
      ([first, second]) => {
        const need = ({ a, r }, share) => share * a * (2 ** (r / share) - 1);
        const searched = Math.min(
          ...range(9999).map((k) => need(first, (k + 1) / 1e4) + need(second, 1 - (k + 1) / 1e4)),
        );
        expect(omaPower(groupOf([first, second])) / searched).toBeCloseTo(1, 4);
      },
    ),
    { numRuns: 50 },
  );
});

test('each priority keeps what fits beside those above it, and drops its greatest PCE first', () => {
  const priorities = fc.array(fc.nat(2), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(
      fc.array(members, { minLength: 1, maxLength: 3 }),
      priorities,
      between(-2, 2),
      (lists, priority, level) => {
        const groups = lists.map((list, g) => groupOf(list, 10 * g));
        const total = new PowerAllocator(groups, idealPower).allocate(10 ** level, (user) => priority[user]);

        let kept = [];
        const all = lists.flatMap((list, g) => list.map((member, k) => ({ ...member, g, id: 10 * g + k })));
        const power = (users) => sum(lists.map((_, g) => sum(powersOf(users.filter((user) => user.g === g)))));
        const without = (user) => kept.filter((other) => other !== user);
        for (const rank of [2, 1, 0]) {
          const isOfRank = ({ id }) => priority[id] === rank;
          kept.push(...all.filter(isOfRank));
          while (power(kept) > 10 ** level)
            kept = without(kept.filter(isOfRank).sort((x, y) => power(without(x)) - power(without(y)))[0]);
          const shed = all.filter((user) => isOfRank(user) && !kept.includes(user));
          for (const user of shed.sort((x, y) => power([...kept, x]) - power([...kept, y])))
            if (power([...kept, user]) <= 10 ** level) kept.push(user);
        }

        expect(groups.flatMap(({ members, size }) => [...members.slice(0, size)]).sort()).toEqual(
          kept.map(({ id }) => id).sort(),
        );
        expect(total).toBeCloseTo(power(kept), 9);
      },
    ),
  );
});

test('a group with no finite solution loses users even without a budget, and other groups lose none', () => {
  const groups = [
    groupOf([
      { a: 1, r: 4 },
      { a: 2, r: 4 },
    ]),
    groupOf([{ a: 1e6, r: 1 }], 2),
  ];
  expect(new PowerAllocator(groups, nomaPower(0.5)).allocate(Infinity, () => 0)).toBe(15 + 1e6);
});
