import { describe, expect, test } from 'vitest';
import { every, recordsOf, summaryOf } from '../support/runs.js';
import { CELL, dbm, eastwards, RADIO, roughly, standing, table } from '../support/worked.js';

const BASE = { cell: CELL, radio: RADIO };
const answering = (policy) => ({ strategy: { name: 'mine', create: () => policy } });
const together = answering(({ users }) => users.map(() => 0));

/** The cells that a strategy is shown, which it keeps until the run is over. */
async function cellsOf(scenario, policy) {
  const cells = [];
  await summaryOf(
    scenario,
    answering((cell) => (cells.push(cell), policy(cell))),
  );
  return cells;
}

describe('what a strategy sees', () => {
  test('every field, with true places and delayed gains', async () => {
    const scenario = {
      time: every(1, 2),
      cell: { ...CELL, channels: 3, max_group_size: 4, power_budget: '500 W' },
      radio: { ...RADIO, csi: { delay: 0.5 } },
      users: [
        standing('still', [-12, 16], '150 bit/s', { priority: 5 }),
        standing('runner', [10, 0], 1, { mobility: eastwards(60) }),
      ],
      events: [
        { at: 1, power_budget: 'none' },
        { at: 1, users: 'runner', rate: 2 },
      ],
    };
    const cells = await cellsOf(scenario, () => [2, 0]);
    const fixed = { channels: 3, noise: 1e-3, maxGroupSize: 4, margin: 2 };
    const fields = 'id population priority rate meanGain x y speed channel';
    const first = table(
      fields,
      ['still/0', 'still', 5, 1.5, 0.1 / 400, -12, 16, 0, -1],
      ['runner/0', 'runner', 0, 1, 0.1 / 100, 10, 0, 60, -1],
    );
    const second = table(
      fields,
      ['still/0', 'still', 5, 1.5, 0.1 / 400, -12, 16, 0, 2],
      ['runner/0', 'runner', 0, 2, 0.1 / 1600, 70, 0, 60, 0],
    );
    expect(cells).toMatchObject(
      roughly([
        { ...fixed, time: 0, powerBudget: 500, users: first },
        { ...fixed, time: 1, powerBudget: Infinity, users: second },
      ]),
    );
    expect(cells.map((cell) => cell.gain(1, 2))).toEqual(roughly([1e-3, 6.25e-5]));
    expect([...cells[1].gains]).toEqual(roughly([2.5e-4, 2.5e-4, 2.5e-4, 6.25e-5, 6.25e-5, 6.25e-5]));
  });

  test('no limit is Infinity, and no margin is 1', async () => {
    const scenario = { radio: RADIO, users: [standing('one', [50, 0], 1)] };
    expect(await cellsOf(scenario, () => [0])).toMatchObject([
      { maxGroupSize: Infinity, powerBudget: Infinity, margin: 1 },
    ]);
  });

  test('where places are short, they go by priority and then by arrival', async () => {
    const users = [0, 1, 1, 1, 2, 1].map((priority, k) => standing('abcdef'[k], [10, 0], 1, { priority }));
    let seen;
    const { epochs } = await recordsOf(
      { ...BASE, cell: { ...CELL, max_group_size: 2 }, users },
      answering((cell) => ((seen = cell.users.map(({ id }) => id)), [1, 0, 0, 1])),
    );
    expect(seen).toEqual(['b/0', 'c/0', 'd/0', 'e/0']);
    expect(epochs).toMatchObject([{ users: 6, assigned: 4, channels: [-1, 1, 0, 0, 1, -1] }]);
  });
});

test('the mean, the median and the 95th percentile of a rising power', async () => {
  // The 40 slots find the user at 10, 12, ... 88 m, and the sum of the squares of 5 to 44 is 29,340.
  const users = [standing('walker', [10, 0], 1, { mobility: eastwards(2) })];
  expect(await summaryOf({ ...BASE, time: every(1, 40), users }, together)).toMatchObject(
    roughly({
      power_mean_w: (2 * 0.04 * 29_340) / 40,
      power_median_dbm: dbm(2 * 4.8 ** 2),
      power_p95_dbm: dbm(2 * 8.4 ** 2),
    }),
  );
});

test('losing a channel is no move, but getting another after that is', async () => {
  const { epochs, users } = await recordsOf(
    { ...BASE, time: every(1, 5), users: [standing('one', [10, 0], 1)] },
    answering(({ time }) => [[0, -1, 1, 1, 0][time]]),
  );
  expect(epochs.map(({ moves }) => moves)).toEqual([0, 0, 1, 0, 1]);
  expect(epochs.map(({ assigned }) => assigned)).toEqual([1, 0, 1, 1, 1]);
  expect(users).toMatchObject([{ moves: 2, outages: { unassigned: 1 } }]);
});

test("a user on the cell's edge is in the last ring", async () => {
  const { users } = await recordsOf({ ...BASE, users: [standing('edge', [60, 80], 1)] }, together);
  expect(users[0].rings.slots).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
});

test.each([
  [[], [0, 2]],
  [['arrival'], [0, 0.5, 2]],
  [['departure'], [0, 1.5, 2]],
  [['qos'], [0, 1, 2]],
])('regroup_on %j gives epochs at %j, one an instant', async (regroup_on, times) => {
  const scenario = {
    ...BASE,
    time: { duration: 3, epoch: 2, slot: 0.5, regroup_on },
    users: [standing('users', [10, 0], 1)],
    events: [
      { at: 0.5, users: 'users', arrive: 2 },
      { at: 1, users: 'users', rate: 2 },
      { at: 1.5, users: 'users', leave: 2 },
      { at: 2, users: 'users', arrive: 1 },
    ],
  };
  expect((await recordsOf(scenario, together)).epochs.map(({ time }) => time)).toEqual(times);
});

test('a user who needs no rate is idle, however wrong its known gain', async () => {
  const users = [standing('idle', [10, 0], 0, { mobility: eastwards(60) })];
  const scenario = { ...BASE, radio: { ...RADIO, csi: { delay: 1 } }, time: every(1, 2), users };
  expect(await summaryOf(scenario, together)).toMatchObject({ outage: null, power_mean_w: 0, power_mean_dbm: null });
});
