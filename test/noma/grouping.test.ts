import { describe, expect, test } from 'vitest';
import { LoopGraph } from '../../src/noma/graph.js';
import { targetSinr } from '../../src/noma/group.js';
import { Grouping, plannedSinr } from '../../src/noma/grouping.js';
import { groupingOf, instantOf } from '../support/instants.js';

describe('a grouping', () => {
  test('starts with nobody assigned, and an unassigned user costs nothing', () => {
    const grouping = new Grouping(
      instantOf([
        [1, 2],
        [4, 8],
      ]),
    );
    expect([grouping.toArray(), grouping.power(), grouping.pce(1), grouping.userPower(1)]).toEqual([[-1, -1], 0, 0, 0]);
  });

  test('follows moves between channels, and off them', () => {
    const grouping = groupingOf(
      [
        [4, 16],
        [1, 2],
        [2, 8],
      ],
      [0, 0, 0],
    );
    expect([grouping.members(0), grouping.power()]).toEqual([[1, 2, 0], 1 + 3 + 8]);
    grouping.move(1, 1);
    expect([grouping.members(0), grouping.members(1)]).toEqual([[2, 0], [1]]);
    expect([grouping.userPower(0), grouping.power(0), grouping.power(1), grouping.power()]).toEqual([6, 8, 2, 10]);
    grouping.move(2, -1);
    expect([grouping.toArray(), grouping.size(0), grouping.power()]).toEqual([[0, 1, -1], 1, 4 + 2]);
  });

  test('orders equal gains by index, whoever came first', () => {
    const grouping = groupingOf([[1], [1], [1]], [-1, -1, -1], { rates: [1, 2, 1] });
    for (const user of [2, 0, 1]) grouping.move(user, 0);
    expect(grouping.members(0)).toEqual([0, 1, 2]);
    // The powers are 1, 3 (1 + 1) and 1 + 7.
    expect([0, 1, 2].map((user) => grouping.pce(user))).toEqual([1 * 4 * 2, 6 * 2, 8]);
  });

  test('holds a group of any size', () => {
    const grouping = groupingOf(Array(20).fill([1]), Array(20).fill(0));
    expect([grouping.power(), grouping.userPower(19)]).toEqual([2 ** 20 - 1, 2 ** 19]);
  });

  test('a user of rate 0 costs nothing, even with no gain at all', () => {
    const grouping = groupingOf([[1], [Infinity], [Infinity]], [0, 0, 0], { rates: [1, 0, 1] });
    expect([grouping.userPower(1), grouping.pce(1), grouping.pce(2)]).toEqual([0, 0, Infinity]);
  });

  test('refuses a user or a channel that is not there', () => {
    const grouping = groupingOf([[1, 1]], [0]);
    for (const user of [-1, 0.5, 1]) expect(() => grouping.move(user, 0)).toThrow(`there is no user ${user}`);
    for (const channel of [-2, 0.5, 2])
      expect(() => grouping.move(0, channel)).toThrow(`there is no channel ${channel}`);
  });

  test.each([
    [
      'the least PCE, not the best gain',
      [
        [4, 8, 6],
        [3, 1, 1],
      ],
      [-1, 0],
      Infinity,
      2,
    ],
    ['the first of equals', [[2, 2, 2]], [-1], Infinity, 0],
    [
      'the emptier of equals',
      [
        [2, 4],
        [2, 2],
      ],
      [-1, 0],
      Infinity,
      1,
    ],
    [
      'the emptier of equals, if it comes first',
      [
        [4, 2],
        [2, 2],
      ],
      [-1, 1],
      Infinity,
      0,
    ],
    [
      'the cheaper, though it is fuller',
      [
        [8, 2],
        [2, 2],
      ],
      [-1, 1],
      Infinity,
      1,
    ],
    [
      'the cheaper, though the other is emptier',
      [
        [1, 1.5],
        [1, 1],
        [1, 1],
        [1, 4],
      ],
      [-1, 0, 0, 1],
      Infinity,
      1,
    ],
    [
      'the cheaper, though a later one is emptier',
      [
        [1, 3],
        [1, 1],
        [1, 1],
        [1, 4],
      ],
      [-1, 0, 0, 1],
      Infinity,
      0,
    ],
    [
      'not a full one',
      [
        [1, 64],
        [1, 1],
      ],
      [-1, 0],
      1,
      1,
    ],
    ['its own, though it is full', [[1, 64]], [0], 1, 0],
    ['none, if all are full', [[1], [1]], [-1, 0], 1, -1],
    ['one of infinite cost, if there is no other', [[Infinity, Infinity]], [-1], Infinity, 0],
  ])("a user's cheapest channel is %s", (_, noiseOverGains, channels, maxGroupSize, expected) => {
    expect(groupingOf(noiseOverGains, channels, { maxGroupSize }).cheapestChannel(0)).toBe(expected);
  });

  test('the cheapest channel of a later user, at a low rate', () => {
    expect(
      groupingOf(
        [
          [1, 64],
          [8, 7],
        ],
        [-1, -1],
        { rates: [1, 0.5] },
      ).cheapestChannel(1),
    ).toBe(1);
  });

  test("the cheapest channel goes by the user's own gains, at powers below 1 W too", () => {
    const floors = [
      [9, 9],
      [9, 9],
      [0.2, 0.1],
    ];
    expect(groupingOf(floors, [-1, -1, -1]).cheapestChannel(2)).toBe(1);
  });

  test('places the rest in order, and leaves the others where they are', () => {
    const grouping = groupingOf(
      [
        [8, 1, 8],
        [4, 1, 2],
        [4, 4, 1],
      ],
      [0, -1, -1],
      { maxGroupSize: 2 },
    );
    grouping.placeTheRest();
    expect(grouping.toArray()).toEqual([0, 1, 2]);
  });
});

test('the target SINR is exact at whole rates, and keeps its digits at tiny ones', () => {
  expect([0, 1, 3, 10].map(targetSinr)).toEqual([0, 1, 7, 1023]);
  expect(targetSinr(1e-20) / 1e-20).toBeCloseTo(Math.LN2, 12);
});

describe('the graph', () => {
  const graphOf = (...args) => new LoopGraph(groupingOf(...args));

  test('has the edges that are worked out by hand', () => {
    const graph = graphOf(
      [
        [1, 8],
        [2, 4],
      ],
      [0, 1],
    );
    const nodes = [0, 1, 2, 3];
    expect(nodes.map((from) => nodes.map((to) => graph.weight(from, to)))).toEqual([
      [Infinity, 8 - 1, Infinity, 8 + 4 - 1],
      [2 - 4, Infinity, 2 + 1 - 4, Infinity],
      [Infinity, 0, Infinity, 0],
      [0, Infinity, 0, Infinity],
    ]);
  });

  test('has no edge within a group, even from a user of infinite cost', () => {
    expect(graphOf([[Infinity, 1]], [0]).weight(0, 1)).toBe(Infinity);
  });

  test('lets a user into a full group only in the place of another', () => {
    const graph = graphOf(
      [
        [1, 8],
        [2, 4],
      ],
      [0, 1],
      { maxGroupSize: 1 },
    );
    expect([graph.weight(1, 0), graph.weight(1, 2)]).toEqual([2 - 4, Infinity]);
  });

  test('counts a loop as negative only if it saves more than 1e-11 of the power of its own groups', () => {
    const saves = (share) =>
      graphOf(
        [
          [1024, 1024 * (1 - share), 1],
          [1, 1, 1e9],
        ],
        [0, 2],
      ).isNegative([0, 3]);
    expect([-1e-12, 0, 0.5e-11, 2e-11].map(saves)).toEqual([false, false, false, true]);
    expect(graphOf([[1, 1]], [0], { rates: [0] }).isNegative([0, 2])).toBe(false);
  });

  test('refuses an unassigned user, too many nodes, and a loop that repeats a group', () => {
    expect(() => graphOf([[1]], [-1])).toThrow('every user on a channel');
    expect(() => graphOf([Array(5999).fill(1)], [-1])).toThrow('every user on a channel');
    expect(() => graphOf([Array(6000).fill(1)], [0])).toThrow(/^6001 users and channels .* 6,?000 for a loop search/);
    expect(() => graphOf([[1], [1]], [0, 0]).apply([0, 1])).toThrow('different groups');
  });
});

test.each([
  ['a user with a target', { rate: 1, targetSinr: 2 }, 2],
  ["a user without one, on Shannon's curve", { rate: 2 }, 3],
  ['a rate that the link cannot carry', { rate: 9, targetSinr: Infinity }, 0],
])('the SINR to plan for, of %s', (_, user, sinr) => {
  expect(plannedSinr(user)).toBe(sinr);
});
