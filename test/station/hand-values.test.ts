import { describe, expect, test } from 'vitest';
import { Group, idealPower } from '../../src/noma/group.js';
import { meetQos } from '../../src/station/power/least.js';
import { MCS } from '../support/slot-twin.js';
import { linkOf, near, sendSlot, TWICE } from '../support/station.js';
import { stepped } from '../support/stepping.js';

const PAIR = [
  { a: 1, rate: 1 },
  { a: 4, rate: 1 },
];
const capped = (max_rate) => ({ model: 'shannon', max_rate });

describe('links', () => {
  test('shannon needs gap x (2^r - 1), up to its greatest rate', () => {
    const { sinrFor, rateAt } = linkOf({ model: 'shannon', gap: TWICE, max_rate: 3 });
    expect([0, 1, 3].map(sinrFor)).toEqual(near([0, 2, 14]));
    expect(sinrFor(3.001)).toBe(Infinity);
    expect([0, 6, 14, 99].map(rateAt)).toEqual(near([0, 2, 3, 3]));
  });

  test.each([1, 2])('nr-mcs sends only the entries of table %d', (table) => {
    const { sinrFor, rateAt, maxRate } = linkOf({ model: 'nr-mcs', table, gap: TWICE });
    const entries = [0, ...MCS[table].toSorted((a, b) => a - b)];
    entries.slice(1).forEach((entry, below) => {
      const sinr = 2 * (2 ** entry - 1);
      expect([entry, entries[below] + 1e-6].map(sinrFor)).toEqual(near([sinr, sinr]));
      expect([sinr, sinr * 0.99999].map(rateAt)).toEqual([entry, entries[below]]);
    });
    expect([sinrFor(0), sinrFor(maxRate + 1e-6), rateAt(1e9)]).toEqual([0, Infinity, entries.at(-1)]);
  });

  test('nr-mcs has table 1 and a gap of 2.5 dB by default', () => {
    expect(linkOf('nr-mcs').maxRate).toBe(5.5547);
    expect(linkOf('nr-mcs').sinrFor(1)).toBeCloseTo(10 ** 0.25 * (2 ** 1.0273 - 1), 9);
  });

  test('with a gap of 2, two equal users need 8a under NOMA and 6a under OMA', () => {
    const settings = { power: 'least', rates: 'target', link: { model: 'shannon', gap: TWICE } };
    const users = [
      { a: 5, rate: 1 },
      { a: 5, rate: 1 },
    ];
    expect(['noma', 'oma'].map((access) => sendSlot(users, { ...settings, access }).total)).toEqual(near([40, 30]));
  });
});

describe.each(['target', 'adaptive'])('OMA under a cap, with %s rates', (rates) => {
  const far = [
    { a: 1, rate: 1 },
    { a: 100, rate: 1 },
  ];

  test('the strong user goes at the cap, and the weak one has the rest of the slot', () => {
    expect(sendSlot(far, { power: 'least', access: 'oma', rates, link: capped(3) })).toMatchObject({
      powers: near([7 / 3, (200 / 3) * (2 ** 1.5 - 1)], 5),
      outages: ['served', 'served'],
    });
  });

  test('rates that just fill the cap are sent, and beyond it the costlier user is dropped', () => {
    const at = (cap) => sendSlot(far, { power: 'least', access: 'oma', rates, link: capped(cap) });
    expect(at(2)).toMatchObject({ powers: near([1.5, 150], 5), outages: ['served', 'served'] });
    expect(at(1.9)).toMatchObject({ powers: near([1, 0]), outages: ['served', 'budget'] });
  });

  test('an equal turn may be too short for a rate', () => {
    const slot = sendSlot(PAIR, { power: 'fixed', budget: 200, access: 'oma', rates, link: capped(1.5) });
    expect(slot).toMatchObject({ rates: rates === 'target' ? [0, 0] : [0.75, 0.75], outages: ['budget', 'budget'] });
  });
});

test.each(['least', 'fixed', 'ftpa', 'sum-rate', 'max-min', 'strategy'])(
  'under %s, a rate that the link cannot carry is budget outage',
  (power) => {
    const users = [
      { a: 1, rate: 1, held: 5 },
      { a: 4, rate: 3, held: 50 },
    ];
    const settings = { power, budget: 100, link: capped(2) };
    expect(sendSlot(users, settings).outages).toEqual(['served', 'budget']);
    const slot = sendSlot(users, { ...settings, rates: 'target' });
    expect(slot).toMatchObject({ rates: [1, 0], outages: ['served', 'budget'] });
    expect(slot.powers[1]).toBe(0);
  },
);

test('fixed has shares of 0.8 and 0.2 by default, and ftpa a decay of 0.4', () => {
  expect(sendSlot(PAIR, { power: 'fixed', budget: 20 }).powers).toEqual(near([2, 8]));
  const [strong, weak] = sendSlot(PAIR, { power: 'ftpa', budget: 20 }).powers;
  expect(weak / strong).toBeCloseTo(4 ** 0.4, 9);
});

test('only least powers have a PCE', async () => {
  const pcesUnder = async (power) => {
    const users = [1, 4, 1].map((a) => [a, 1]);
    const { frames } = await stepped(users, { station: { power }, cell: { power_budget: '20 W' } }, () => [0, 0, -1]);
    return frames[0].users.map(({ pce }) => pce);
  };
  expect([await pcesUnder('least'), await pcesUnder('fixed')]).toEqual([near([2, 5, 0]), [0, 0, 0]]);
});

describe('priorities, where the budget of 5 W serves one of two', () => {
  const outcome = (power, priority) => sendSlot([PAIR[0], { ...PAIR[1], priority }], { power, budget: 5, channels: 1 });

  test.each([
    ['least', [1, 0], [0, 4]],
    ['sum-rate', [5, 0], [0, 5]],
  ])('%s keeps the higher', (power, level, raised) => {
    expect(outcome(power, 0)).toMatchObject({ powers: near(level), outages: ['served', 'budget'] });
    expect(outcome(power, 1)).toMatchObject({ powers: near(raised), outages: ['budget', 'served'] });
  });

  test.each(['fixed', 'ftpa', 'max-min'])('%s drops nobody', (power) => {
    expect(outcome(power, 1)).toEqual(outcome(power, 0));
    expect(Math.min(...outcome(power, 1).powers)).toBeGreaterThan(0);
  });
});

test.each([
  ['the budget', 'shannon', 4, Math.log2(5)],
  ['the link', capped(3), 7, 3],
])(
  'in equal turns, a user of rate 0 gives way where %s cannot serve a higher priority beside it',
  (_, link, power, rate) => {
    const users = [
      { a: 1, rate: 2, priority: 1, channel: 1 },
      { a: 2, rate: 0, channel: 1 },
    ];
    const slot = sendSlot(users, { power: 'sum-rate', access: 'oma', link, budget: link === 'shannon' ? 4 : 100 });
    expect(slot).toMatchObject({ powers: near([power, 0]), rates: near([rate, 0]), outages: ['served', 'served'] });
  },
);

test('a user of rate 0 that costs nobody anything keeps its turn', () => {
  const users = [
    { a: 0.01, rate: 0 },
    { a: 1, rate: 2, priority: 1, channel: 1 },
    { a: 2, rate: 0, channel: 1 },
  ];
  expect(sendSlot(users, { power: 'sum-rate', access: 'oma', budget: 4 }).powers).toEqual(near([1, 3, 0]));
});

describe('with adaptive rates', () => {
  test('a user who asks for more than the link carries is sent all that it does', () => {
    const slot = sendSlot([{ a: 1, rate: 3, held: 15 }], { power: 'strategy', link: capped(2), budget: 20 });
    expect(slot).toMatchObject({ powers: [15], rates: [2], outages: ['budget'] });
  });

  test('least power drops a strong user whose rate the link cannot carry, and nobody else', () => {
    const slot = sendSlot([{ a: 1, rate: 3 }, PAIR[1]], { power: 'least', link: capped(2) });
    expect(slot).toMatchObject({ powers: [0, 4], outages: ['budget', 'served'] });
  });

  test('a near user who has faded below every rate does not hold back the far one', () => {
    const users = [
      { a: 1e6, meanA: 1, rate: 1 },
      { a: 4, meanA: 2, rate: 1 },
    ];
    const [power, link] = [
      { model: 'fixed', order: 'mean' },
      { model: 'nr-mcs', gap: '0 dB' },
    ];
    // The near user is sent nothing, so the far user's SINR is 80 / 4, or 4.39 bit/s/Hz. The entry below that is 4.2129.
    expect(sendSlot(users, { power, link, budget: 100, channels: 1 }).rates).toEqual([0, 4.2129]);
  });
});

test('nobody is dropped for the rate of a user who has left the group', () => {
  const group = new Group();
  group.add(0, 3, 1);
  group.add(1, 4, Infinity);
  group.removeAt(1);
  meetQos({ access: {}, adapts: true, limit: {} }, () => idealPower).allocate({
    time: 0,
    budget: 10,
    grants: { terminals: [{ priority: 0 }], needs: [1] },
    groups: [group],
  });
  expect([group.size, group.powers[0]]).toEqual([1, 3]);
});

test('ftpa has the same shares at any scale of the gains', () => {
  for (const scale of [1e-20, 1, 1e20]) {
    const users = [1, 2].map((a) => ({ a: a * scale, rate: 1 }));
    const { powers } = sendSlot(users, { power: { model: 'ftpa', decay: 10 }, budget: 1025, channels: 1 });
    expect(powers).toEqual(near([1, 1024]));
  }
});

test('fixed refuses more users than it has shares, and says what to write', () => {
  const power = { model: 'fixed', shares: [1] };
  expect(() => sendSlot(PAIR, { power, budget: 1 })).toThrow('"cell: { max_group_size: 1 }"');
});
