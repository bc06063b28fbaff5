import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { every, moving, recordsOf, warnings } from '../support/runs.js';
import { twinLink } from '../support/slot-twin.js';
import { near, sendSlot } from '../support/station.js';
import { between, sum } from '../support/twins.js';

const MCS = { model: 'nr-mcs', gap: 0 };
/** One user with 1 W on each of two channels. */
const alone = (a, trueA, settings, rate = 0) =>
  sendSlot([{ a, trueA, rate, channel: [0, 1], held: 1 }], { power: 'strategy', ...settings });

describe.each([
  ['downlink', 'noma'],
  ['downlink', 'oma'],
  ['uplink', 'noma'],
  ['uplink', 'oma'],
])('in the %s under %s', (direction, access) => {
  const how = { direction, access };

  test('a block at SINRs of 1 and 15 carries 2.5 on each channel, or the MCS below that', () => {
    const a = [1, 1 / 15];
    expect(alone(a, a, how).rates).toEqual(near([5]));
    expect(alone(a, a, { ...how, link: MCS }).rates).toEqual(near([2 * 2.4063]));
    expect(alone(a, a, { ...how, link: MCS, blocks: 'channel' }).rates).toEqual(near([0.877 + 3.9023]));
  });

  test('it is decoded, whole or not at all, on its effective SINR', () => {
    expect(alone([1, 1 / 15], [1 / 15, 1], how).rates).toEqual(near([5]));
    expect(alone([1, 1 / 15], [1 / 15, 1.01], how)).toMatchObject({ rates: [0], outages: ['channel'], total: 2 });
    expect([5, 5.01].map((rate) => alone(1, [1, 1 / 15], { ...how, rates: 'target' }, rate).outages[0])).toEqual([
      'served',
      'channel',
    ]);
  });

  test('a channel below the lowest MCS adds to its block, and a block below it is not sent', () => {
    // log2(1.1) = 0.1375, and its mean with log2(2) is 0.569. With log2(1.2) the mean is 0.2003, below the lowest rate.
    expect(alone([10, 1], [10, 1], { ...how, link: MCS })).toMatchObject({ rates: near([2 * 0.4902]), total: 2 });
    expect(alone([10, 5], [10, 5], { ...how, link: MCS })).toMatchObject({ rates: [0], total: 0 });
  });
});

test('under OMA a channel counts by its turn', () => {
  // The user has half of channel 0, at an SINR of 15, and all of channel 1, at 1: a mean of 2 over 1.5 channels.
  const users = [
    { a: [2 / 15, 1], rate: 0, channel: [0, 1], held: 1 },
    { a: 2, rate: 0, channel: 0, held: 1 },
  ];
  expect(sendSlot(users, { power: 'strategy', access: 'oma', link: MCS }).rates).toEqual(
    near([1.5 * 1.9141, 0.877 / 2]),
  );
});

test('and so it does when the block is decoded', () => {
  // An SINR of 3 in the half turn leaves 2 bits, where 1.5 x 1.9141 were sent.
  const users = [
    { a: [2 / 15, 1], trueA: [2 / 3, 1], rate: 0, channel: [0, 1], held: 1 },
    { a: 2, rate: 0, channel: 0, held: 1 },
  ];
  expect(sendSlot(users, { power: 'strategy', access: 'oma', link: MCS }).rates).toEqual(near([0, 0.877 / 2]));
});

test('a QoS rate needs the effective SINR of the MCS that reaches it', () => {
  const rateAt = (bits) => alone(1, [1, 1 / (2 ** bits - 1)], { link: MCS, rates: 'target' }, 2.2).rates[0];
  expect([2 * 1.1758 - 1, 1.35].map(rateAt)).toEqual(near([2.2, 0]));
});

test("a partner's signal below the lowest MCS must be cancelled too", () => {
  // It is planned at an SINR of 0.205 / (1.05 + 1) = 0.1.
  const rateAt = (trueA) =>
    sendSlot(
      [
        { a: 1, trueA, rate: 0, channel: 0, held: 1 },
        { a: [1.05, 0.01], rate: 0, channel: [0, 1], held: 0.205 },
      ],
      { power: 'strategy', link: MCS },
    ).rates[0];
  expect([1.04, 1.06].map(rateAt)).toEqual(near([0.877, 0]));
});

test("a channel on which a user cannot cancel its partner adds nothing to the user's block", () => {
  // The weak user is sent 1 bit on channel 0, at an SINR of 4 / (3 + 1). The strong one needs 2 + 2 bits.
  const send = (trueA) =>
    sendSlot(
      [
        { a: 1 / 3, trueA, rate: 0, channel: [0, 1], held: 1 },
        { a: 3, rate: 0, channel: 0, held: 4 },
      ],
      { power: 'strategy' },
    ).rates;
  expect(send([3, 1 / 12])).toEqual(near([4, 1]));
  expect(send([3.01, 1 / 12])).toEqual(near([0, 1]));
  expect(send([3.01, 1 / 15])).toEqual(near([4, 1]));
});

test('a block that is left out no longer disturbs its partners', () => {
  const users = [
    { a: 100, rate: 0, channel: [0, 1], held: 1 },
    { a: 200, rate: 0, channel: [0, 1], held: 200 },
  ];
  const [rate] = [twinLink({ ...MCS, gap: 1 }).rate(1)];
  expect(sendSlot(users, { power: 'strategy', link: { ...MCS, gap: 1 } })).toMatchObject({
    rates: near([0, 2 * rate]),
    total: 400,
  });
});

describe('in the uplink', () => {
  const UP = { power: 'strategy', direction: 'uplink' };

  test('a block that fails is interference on all its channels, though one alone would carry its part', () => {
    const send = (blocks) =>
      sendSlot(
        [
          { a: 1 / 6, trueA: [1 / 6, 1], rate: 0, channel: [0, 1], held: 1 },
          { a: 1, rate: 0, channel: 0, held: 1 },
        ],
        { ...UP, blocks },
      ).rates;
    expect(send('user')).toEqual([0, 0]);
    expect(send('channel')).toEqual(near([2, 1]));
  });

  test('two blocks that are planned to wait for each other are decoded together, or not at all', () => {
    const send = (factor) =>
      sendSlot(
        [
          { a: [1 / 6, 1], trueA: [factor / 6, 1], rate: 0, channel: [0, 1], held: 1 },
          { a: [1, 1 / 6], rate: 0, channel: [0, 1], held: 1 },
        ],
        UP,
      ).rates;
    expect(send(1)).toEqual(near([3, 3]));
    expect(send(1.01)).toEqual([0, 0]);
  });

  test.each([undefined, 'instant'])('in the order %s, blocks are decoded as a plain twin decodes them', (order) => {
    const user = fc.record({
      a: between(0.01, 1),
      fading: fc.array(between(0.3, 2), { minLength: 3, maxLength: 3 }),
      channel: fc.subarray([0, 1, 2], { minLength: 1 }),
      rate: between(0.2, 3),
    });
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.array(user, { minLength: 2, maxLength: 4 }), fc.constantFrom(0, 0.05), (drawn, residual) => {
        const users = drawn
          .toSorted((one, other) => one.a - other.a)
          .map((own) => ({ ...own, held: 1, trueA: own.fading.map((factor) => own.a * factor) }));
        const decoded = new Set();
        const carried = (own, before) =>
          sum(
            own.channel.map((g) => {
              const others = users.filter((other) => other !== own && other.channel.includes(g));
              if (order && others.some((other) => before.includes(other) && !decoded.has(other))) return 0;
              const noise = 1 + sum(others.map((other) => (decoded.has(other) ? residual : 1) / other.trueA[g]));
              return Math.log2(1 + 1 / own.trueA[g] / noise);
            }),
          );
        for (let pass = 0; pass < (order ? 1 : users.length); pass++)
          users.forEach((own, k) => carried(own, users.slice(0, k)) >= own.rate && decoded.add(own));
        outcomes.add(Math.sign(decoded.size) + +(decoded.size === users.length));
        const settings = { ...UP, power: { model: 'strategy', order }, rates: 'target', channels: 3, residual };
        expect(sendSlot(users, settings).rates).toEqual(near(users.map((own) => (decoded.has(own) ? own.rate : 0))));
      }),
      { numRuns: 300 },
    );
    expect(outcomes.size).toBe(3);
  });
});

test.each([
  ['downlink', 'noma', 'ftpa', {}],
  ['downlink', 'noma', 'strategy', { link: { gap: 3, max_rate: 6 }, sic_residual: 0.01, evm: 0.03 }],
  ['downlink', 'oma', 'ftpa', {}],
  ['downlink', 'noma', 'max-min', {}],
  ['uplink', 'noma', 'full', {}],
  ['uplink', 'noma', { model: 'fractional', order: 'received' }, { sic_residual: 0.01 }],
  ['uplink', 'oma', 'full', {}],
])(
  'with exact reports on a Shannon link, blocks change no figure: %s, %s, %j, %j',
  async (direction, access, power, radio) => {
    warnings();
    const run = (blocks) =>
      recordsOf({
        time: every(0.001, 0.03),
        cell: { channels: 5, direction, ...(direction === 'downlink' && { power_budget: '20 dBm' }) },
        radio,
        station: { power, rates: 'adaptive', blocks },
        users: moving(3, 10, { qos: { rate: 2 } }),
        strategies: [{ use: 'proportional-fair', access, subband: 2 }],
      });
    const [user, channel] = [await run('user'), await run('channel')];
    expect(user.summary).toEqual(channel.summary);
    expect(user.slots).toEqual(channel.slots);
    expect(user.summary.failures).toBe(0);
    expect(sum(user.users.map(({ signals }) => signals))).toBeLessThan(
      sum(channel.users.map(({ signals }) => signals)),
    );
  },
);

test('a block keeps its channels when an earlier user leaves within the epoch', async () => {
  const gains = 'time,user,g0,g1,g2\n0,u,1,1,15\n1,u,1,15,1\n2,u,1,15,1\n3,u,1,14,1\n';
  const { slots } = await recordsOf(
    {
      time: { duration: 4, epoch: 4, slot: 1 },
      cell: { channels: 3, channel_bandwidth: 1, noise_density: '1 W/Hz', power_budget: '3 W' },
      station: { power: 'ftpa' },
      users: [
        { name: 'brief', count: 1, session: 1.5, qos: { rate: 0 } },
        { name: 'p', gains: { file: 'g.csv' }, qos: { rate: 5 } },
      ],
    },
    { strategy: { name: 'x', create: () => () => ({ groups: [[0], [1], [1]] }) } },
    { 'g.csv': gains },
  );
  expect(slots.map(({ throughput }) => throughput)).toEqual(near([5, 5, 5, 0]));
});
