import { mean } from 'simple-statistics';
import { expect, test } from 'vitest';
import { every, moving, recordsOf, refusal, watch } from '../support/runs.js';

const away = ({ x, y }) => Math.hypot(x, y);
const places = (users, time, cell = {}) =>
  watch({ time, cell, radio: { fading: 'none' }, users }, (seen) => seen.users);

test.each(['straight', 'gauss-markov', 'manhattan'])(
  'a %s user that starts on the edge, or steps further than the cell is wide, is never outside',
  async (model) => {
    const starts = [
      [500, 0],
      [300, -400],
      [0, 40],
    ];
    const users = [1, 3000].flatMap((speed) =>
      starts.map((at) => ({ name: `${speed} ${at}`, count: 10, placement: { at }, mobility: { model, speed } })),
    );
    const seen = (await places(users, every(1, 40))).flat();
    expect(seen).toHaveLength(40 * 60);
    expect(Math.max(...seen.map(away))).toBeLessThanOrEqual(500 + 1e-6);
  },
);

test('a user that runs along the edge stays inside, and the run ends', async () => {
  const users = [
    { count: 1, placement: { at: [500, 0] }, mobility: { model: 'straight', speed: 30, heading: '90 deg' } },
  ];
  for (const [user] of await places(users, every(10, 100))) expect(away(user)).toBeCloseTo(500, 2);
});

test('a straight user bounces off the edge, or leaves there', async () => {
  const users = (edge) => [
    { count: 1, placement: { at: [400, 0] }, mobility: { model: 'straight', speed: 40, heading: '0 deg', edge } },
  ];
  expect((await places(users('reflect'), every(1, 5))).map(([{ x }]) => Math.round(x))).toEqual([
    400, 440, 480, 480, 440,
  ]);
  const { events } = await recordsOf({ time: every(1, 5), users: users('leave') });
  expect(events.map(({ type, time }) => [type, time])).toEqual([
    ['arrival', 0],
    ['departure', 2.5],
  ]);
});

test('reflected users stay evenly spread: their mean squared distance is half that of the edge', async () => {
  const seen = await places(moving(4000, 25), every(70, 141), { min_distance: 0 });
  for (const users of seen) expect(mean(users.map((user) => (away(user) / 500) ** 2))).toBeCloseTo(0.5, 1.4);
});

test('Manhattan users keep to the streets', async () => {
  const seen = (
    await places([{ count: 30, mobility: { model: 'manhattan', speed: 17, block: 80 } }], every(1, 60))
  ).flat();
  const offStreet = (value) => Math.abs((Math.abs(value) % 80) - 40);
  expect(Math.max(...seen.map(({ x, y }) => Math.min(offStreet(x), offStreet(y))))).toBeLessThan(1e-6);
});

test('random waypoint pauses for the same share of users at the start as later', async () => {
  const users = [{ count: 4000, mobility: { model: 'random-waypoint', speed: 10, pause: 30 } }];
  // The mean distance between two points of a disc is 128 R / (45 pi).
  const expected = 30 / (30 + (128 * 500) / (45 * Math.PI) / 10);
  for (const seen of await places(users, every(20, 61), { min_distance: 0 })) {
    expect(Math.abs(mean(seen.map(({ speed }) => +(speed === 0))) - expected)).toBeLessThan(0.031);
  }
});

test.each([{ uniform: [0, 20] }, { exponential: 5 }, 0])(
  'random waypoint at the speed %j has no steady state, and says so',
  async (speed) => {
    expect(await refusal({ users: [{ count: 1, mobility: { model: 'random-waypoint', speed } }] })).toMatch(
      /least speed of 0 has no steady state/,
    );
  },
);

test('a ring and a hotspot hold their users, evenly', async () => {
  const [ring] = await places([{ count: 2000, placement: { ring: [400, 500] } }]);
  expect(ring.filter((user) => away(user) < 400 || away(user) > 500)).toEqual([]);
  const [spot] = await places([{ count: 2000, placement: { around: [200, -100], radius: 50 } }]);
  const shares = spot.map(({ x, y }) => (Math.hypot(x - 200, y + 100) / 50) ** 2);
  expect(Math.max(...shares)).toBeLessThanOrEqual(1);
  expect(mean(shares)).toBeCloseTo(0.5, 1.3);
});

test.each([{ at: [600, 0] }, { at: [1, 1] }, { ring: [400, 700] }, { around: [900, 0], radius: 50 }])(
  'the placement %j is refused',
  async (placement) => {
    expect(await refusal({ users: [{ count: 1, placement }] })).toMatch(
      /placement: users can be placed only from 35 m/,
    );
  },
);
