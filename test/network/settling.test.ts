import { sum } from 'simple-statistics';
import { expect, test } from 'vitest';
import { StreamKey } from '../../src/engine/random.js';
import { recordsOf, summaryOf } from '../support/runs.js';
import { inUplink, plainCell } from '../support/station.js';
import { range } from '../support/twins.js';

test('a user who was dropped comes back once a later drop has made room', async () => {
  const placed = [
    [99, 275, 2],
    [220, 124, 2],
    [419, 322, 2],
    [398, 123, 1],
    [104, 162, 0.5],
    [64, 372, 2],
  ];
  const { users } = await recordsOf({
    network: {
      layout: {
        model: 'sites',
        at: [
          [0, 0],
          [500, 0],
          [250, 433],
        ],
      },
    },
    cell: { channels: 1, power_budget: '46 dBm' },
    radio: { fading: 'none' },
    users: placed.map(([x, y, rate], k) => ({ name: 'abcdef'[k], count: 1, placement: { at: [x, y] }, qos: { rate } })),
  });
  expect(users.filter(({ bits }) => bits === 0).map(({ id }) => id)).toEqual(['b/0']);
});

const SITES = [
  [0, 0],
  [10, 0],
  [5, 8],
];
/** In W: a cell's budget, or in the uplink a user's limit. */
const LIMIT = 2000;
const gain = ({ at }, cell) => Math.max(1, Math.hypot(at[0] - SITES[cell][0], at[1] - SITES[cell][1])) ** -3;

/** The total of the least powers of these users, by a plain iteration from 0 W. Infinity if they pass a limit. */
function leastPower(users, direction) {
  let powers = users.map(() => 0);
  for (let total = -1; sum(powers) > total * (1 + 1e-12);) {
    total = sum(powers);
    const own = users.map((user) => {
      const heard = users.map((other, m) => {
        if (other.cell === user.cell || other.channel !== user.channel) return 0;
        return powers[m] * (direction === 'uplink' ? gain(other, user.cell) : gain(user, other.cell));
      });
      return (1 + sum(heard)) / gain(user, user.cell);
    });
    powers = users.map(() => 0);
    for (const n of range(users.length).sort((m, n) => own[m] - own[n])) {
      const group = range(users.length).filter(
        (m) => users[m].cell === users[n].cell && users[m].channel === users[n].channel,
      );
      powers[n] =
        (2 ** users[n].rate - 1) *
        (direction === 'uplink'
          ? own[n] * 2 ** sum(group.filter((m) => own[m] > own[n]).map((m) => users[m].rate))
          : own[n] + sum(group.map((m) => powers[m])));
    }
    const sent =
      direction === 'uplink' ? powers : range(3).map((cell) => sum(powers.filter((_, n) => users[n].cell === cell)));
    if (Math.max(0, ...sent) > LIMIT) return Infinity;
  }
  return sum(powers);
}

test.each([
  ['downlink', 'drop'],
  ['uplink', 'drop'],
  ['downlink', 'serve-nobody'],
  ['uplink', 'serve-nobody'],
])(
  'in the %s with overload: %s, nobody who is dropped would have fitted beside those served at its priority or above',
  async (direction, overload) => {
    let dropped = 0;
    for (const seed of range(60)) {
      const random = StreamKey.root(seed, 35).open();
      const users = range(overload === 'drop' ? 14 : 8).map((k) => {
        const user = { at: [1 + 8 * random(), 7 * random()], rate: 0.3 + 2 * random(), channel: k % 2 };
        const cell = range(3).reduce((best, other) => (gain(user, other) > gain(user, best) ? other : best));
        return {
          ...user,
          cell,
          name: `u${k}`,
          priority: seed % 2 && overload === 'drop' ? Math.floor(2 * random()) : 0,
        };
      });
      const scenario = {
        ...plainCell([], {
          cell: { channels: 2, radius: 8, ...(direction === 'downlink' && { power_budget: `${LIMIT} W` }) },
          radio: { path_loss: { model: 'log-distance', exponent: 3, reference_loss: 0 } },
        }),
        network: { layout: { model: 'sites', at: SITES } },
        station: { rounds: 0, power: { model: 'least', overload } },
        users: users.map(({ name, at, rate, priority }) => ({
          name,
          count: 1,
          priority,
          placement: { at },
          qos: { rate },
        })),
      };
      const strategy = {
        name: 'by-name',
        create: () => (cell) => cell.users.map(({ population }) => population.slice(1) % 2),
      };
      const run = await recordsOf(direction === 'uplink' ? inUplink(scenario, `${LIMIT} W`) : scenario, { strategy });
      const served = users.filter(({ name }) => run.users.find(({ population }) => population === name).bits > 0);
      expect(run.summary.outage_channel).toBe(0);
      expect(run.summary.power_mean_w / leastPower(served, direction)).toBeCloseTo(1, 6);
      for (const user of users.filter((one) => !served.includes(one))) {
        const peers = served.filter(({ priority }) => priority >= user.priority);
        const together = overload === 'drop' ? [user] : users.filter(({ cell }) => cell === user.cell);
        expect(peers.filter((peer) => together.includes(peer))).toEqual([]);
        expect(leastPower([...peers, ...together], direction), `${user.name} of seed ${seed}`).toBe(Infinity);
        dropped++;
      }
    }
    expect(dropped).toBeGreaterThan(50);
  },
);

const ALL_OR_NONE = { model: 'least', overload: 'serve-nobody' };

test('under serve-nobody, one cell may be overloaded in the slot after a user has left another', async () => {
  const { outage } = await summaryOf({
    time: { duration: '20 ms', slot: '1 ms' },
    network: {
      layout: {
        model: 'sites',
        at: [
          [0, 0],
          [5000, 0],
        ],
      },
    },
    cell: { power_budget: '46 dBm', margin: 0 },
    station: { settle: true, power: ALL_OR_NONE },
    users: [
      { name: 'big', count: 1, placement: { at: [100, 0] }, qos: { rate: 40 } },
      { name: 'brief', count: 1, placement: { at: [5100, 0] }, session: '10 ms', qos: { rate: 1 } },
    ],
  });
  expect(outage).toBeCloseTo(2 / 3, 12);
});

test.each(range(5))(
  'under serve-nobody, drops that overload the network are all budget outage: %i',
  { tags: 'slow' },
  async (replication) => {
    const scenario = {
      drops: 20,
      network: {},
      cell: { channels: 4, power_budget: '0 dBm' },
      station: { power: ALL_OR_NONE },
      users: [{ count: 35 }],
    };
    const { outage, outage_budget } = await summaryOf(scenario, { strategy: 'hungarian', replication });
    expect(outage).toBeGreaterThan(0.5);
    expect(outage_budget).toBe(outage);
  },
);
