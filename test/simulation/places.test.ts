import { expect, test } from 'vitest';
import { every, summaryOf, warnings, recordsOf } from '../support/runs.js';
import { plainCell } from '../support/station.js';

const packets = (offset, more) => ({ traffic: { model: 'periodic', period: 100, offset, size: '1 bit', ...more } });
const onePlace = (users, more) => plainCell(users, { time: every(1, 8), cell: { max_group_size: 1 }, ...more });

/** Who has the place at each epoch, and is sent. */
async function holders(scenario) {
  const seen = [];
  const create = () => (cell) => (seen.push(cell.users[0].population.slice(1)), [0]);
  await summaryOf(scenario, { strategy: { name: 'sends', create } });
  return seen.join('');
}

test('twelve users with rare packets lose none on four places', async () => {
  const traffic = { model: 'periodic', period: '100 ms', size: '40 B', deadline: '50 ms' };
  const scenario = {
    time: { duration: '1 s', epoch: '1 ms' },
    cell: { channels: 2, max_group_size: 2, power_budget: '46 dBm' },
    users: [{ count: 12, qos: { rate: 2 }, traffic }],
  };
  const fates = (await recordsOf(scenario, { strategy: 'hungarian' })).packets.map(({ fate }) => fate);
  expect(fates).toHaveLength(120);
  expect(fates).not.toContain('lost');
});

test('a user with data goes before an idle one of any priority, and gives way when that one has a packet', async () => {
  expect(
    await holders(
      onePlace([
        [1, 1, { priority: 1, ...packets(3, { deadline: 1 }) }],
        [1, 1],
      ]),
    ),
  ).toBe('11101111');
});

test.each([
  [4, 1, '11'],
  [5, 1, '01'],
  [4, 0, '00'],
])(
  'over epochs of 4 s, an idle user with a deadline of %i s and priority %i leaves the place to %s',
  async (deadline, priority, expected) => {
    // Its packet comes just after the first epoch, and from the second would be delivered after 4.9 s.
    const users = [
      [1, 1],
      [1, 1, { priority, ...packets(0.1, { deadline }) }],
    ];
    const scenario = onePlace(users, { time: { duration: 8, epoch: 4, slot: 1 } });
    expect(await holders(scenario)).toBe(expected);
  },
);

test('users with packets take turns, so that a queue which never empties shuts nobody out', async () => {
  warnings();
  const endless = [1, 1, packets(0, { size: '100 bit' })];
  expect(await holders(onePlace([endless, endless, endless]))).toBe('01201201');
  expect(await holders(onePlace([[1, 1], endless]))).toBe('01010101');
  expect(await holders(onePlace([endless, [1, 1]]))).toBe('01010101');
});

test('a user who needs no rate yields its place, unless it would be sent all the same', async () => {
  const users = [
    [1, 0],
    [1, 1],
  ];
  const adaptive = { cell: { max_group_size: 1, power_budget: '1 W' }, station: { power: 'ftpa', rates: 'adaptive' } };
  expect([await holders(onePlace(users)), await holders(onePlace(users, adaptive))]).toEqual(['11111111', '00000000']);
});

test.each([
  [
    'is idle',
    [
      [1, 1],
      [1, 1, packets(50)],
    ],
    false,
  ],
  ['takes turns', [0, 1].map(() => [1, 1, packets(0, { size: '100 bit' })]), false],
  [
    'has data and is outranked',
    [
      [1, 1, { priority: 1 }],
      [1, 1, packets(2, { deadline: 2 })],
    ],
    true,
  ],
  [
    'has a full buffer and came later',
    [
      [1, 1],
      [1, 1],
    ],
    true,
  ],
])('a run warns of a hidden user who %s, or not', async (_, users, warns) => {
  const told = warnings();
  await holders(onePlace(users));
  expect(/hidden from the strategy.*none" \[hidden-users\]$/m.test(told())).toBe(warns);
});
