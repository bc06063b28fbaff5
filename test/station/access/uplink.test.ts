import fc from 'fast-check';
import loadHighs from 'highs';
import { permutationsHeap } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { near, sendSlot } from '../../support/station.js';
import { between, range, sum } from '../../support/twins.js';

const send = (users, settings) =>
  sendSlot(users, { direction: 'uplink', power: 'least', rates: 'target', ...settings });
const level = (low, high) => between(low, high).map((exponent) => 10 ** exponent);
const member = { a: level(-1, 2), rate: between(0.1, 2) };
const group = fc.array(fc.record(member), { minLength: 1, maxLength: 5 });
const pair = (first = {}, second = {}) => [
  { a: 1, rate: 1, ...first },
  { a: 4, rate: 1, ...second },
];

/** Each user's SINR, when they are decoded from the least a on. */
function sinrs(users, powers, { residual = 0, evm = 0, groupMargin = 1 }, gain = 'a') {
  const snrs = users.map((user, n) => powers[n] / user[gain]);
  return users.map(({ a }, n) => {
    const isLater = (m) => users[m].a > a || (users[m].a === a && m > n);
    const others = snrs.map((snr, m) => (m === n ? 0 : isLater(m) ? snr : residual * snr));
    return snrs[n] / (1 + groupMargin * sum(others) + evm ** 2 * sum(snrs));
  });
}

describe('least power', () => {
  test("is the downlink's, the least of all decoding orders, and the least of their mixtures", async () => {
    const highs = await loadHighs();
    fc.assert(
      fc.property(group, (users) => {
        const { total } = send(users);
        const inOrder = (order) =>
          sum(order.map(({ a, rate }, k) => a * (2 ** rate - 1) * 2 ** sum(order.slice(k + 1).map((u) => u.rate))));
        // The capacity region: every set of users needs the SNR of its sum of rates.
        const rows = range(2 ** users.length - 1).map((set) => {
          const chosen = range(users.length).filter((n) => ((set + 1) >> n) & 1);
          return `${chosen.map((n) => `x${n}`).join(' + ')} >= ${2 ** sum(chosen.map((n) => users[n].rate)) - 1}`;
        });
        const cost = users.map(({ a }, n) => `${a} x${n}`).join(' + ');
        const { ObjectiveValue } = highs.solve(['Minimize', cost, 'Subject To', ...rows, 'End'].join('\n'));
        expect(sendSlot(users, { power: 'least', rates: 'target' }).total / total).toBeCloseTo(1, 12);
        expect(Math.min(...permutationsHeap(users).map(inOrder)) / total).toBeCloseTo(1, 12);
        expect(ObjectiveValue / total).toBeCloseTo(1, 6);
      }),
    );
  });

  test('gives each user just its SINR, under a residual, distortion and a group margin', () => {
    const faults = fc.record({
      residual: fc.constantFrom(0, 0.01),
      evm: fc.constantFrom(0, 0.03),
      groupMargin: fc.constantFrom(1, 1.5),
    });
    fc.assert(
      fc.property(group, faults, fc.constantFrom('target', 'adaptive'), (users, settings, rates) => {
        const sent = send(users, { ...settings, rates });
        const wanted = users.map(({ rate }, n) => (sent.outages[n] === 'budget' ? 0 : rate));
        expect(sent.powers.some(Boolean)).toBe(true);
        expect(sinrs(users, sent.powers, settings).map((sinr) => Math.log2(1 + sinr))).toEqual(near(wanted));
        expect(sent.rates).toEqual(near(wanted));
      }),
    );
  });

  test('a margin raises all powers alike, and a group margin those decoded first', () => {
    expect(send(pair(), { margin: 2 }).powers).toEqual(near([4, 8]));
    expect(send(pair(), { groupMargin: 2 }).powers).toEqual(near([3, 4]));
    expect(send(pair(), { margin: 2, groupMargin: 2 }).powers).toEqual(near([6, 8]));
  });

  test.each([
    ['both at their very limits', pair({ maxPower: 2 }, { maxPower: 4 }), [2, 4]],
    ['the weak one over', pair({}, { maxPower: 3 }), [1, 0]],
    ['the strong one over', pair({ maxPower: 1.5 }), [0, 4]],
    ['both over, the strong one only for the weak', pair({ maxPower: 1.5 }, { maxPower: 3 }), [1, 0]],
    ['the strong one over, at a higher priority', pair({ maxPower: 1.5, priority: 1 }), [1, 0]],
    [
      'the same, beside a third who costs it nothing',
      [...pair({ maxPower: 1.5, priority: 1 }), { a: 0.5, rate: 4 }],
      [1, 0, 15],
    ],
    [
      'the same, beside a weaker one who costs it little',
      [...pair({ maxPower: 1.5, priority: 1 }), { a: 8, rate: Math.log2(1.25) }],
      [1.25, 0, 2],
    ],
    ['a sum over two channels that fits', pair({ rate: 2, channel: [0, 1], maxPower: 3 }), [3, 4]],
    ['one that does not', pair({ rate: 2, channel: [0, 1], maxPower: 2.5, priority: 1 }), [2, 0]],
  ])('keeps to the limits with %s', (_, users, powers) => {
    expect(send(users).powers).toEqual(near(powers));
  });

  test("under OMA lengthens a user's turn to keep it within its limit, at the least cost to the other", () => {
    // In half the slot each needs 1.5 a. The least total gives the strong one a shorter turn than that.
    const oma = (...users) => send(pair(...users), { access: 'oma' }).powers;
    expect(oma()[0]).toBeGreaterThan(1.9);
    expect(oma({ maxPower: 1.5 })).toEqual(near([1.5, 6]));
    expect(oma({ maxPower: 1.5 }, { maxPower: 5.9 })).toEqual(near([0, 4]));
    // Two others share the other half of the slot as they would a whole one at twice their rates, and half the mean power.
    const others = (rate) => [4, 40].map((a) => ({ a, rate }));
    const three = send([{ a: 1, rate: 1, maxPower: 1.5 }, ...others(1)], { access: 'oma' }).powers;
    expect(three).toEqual(near([1.5, ...send(others(2), { access: 'oma' }).powers.map((power) => power / 2)], 5));
    // In three quarters of it, the weak one needs 3 (2^(4/3) - 1).
    expect(oma({}, { maxPower: 3 * (2 ** (4 / 3) - 1) })[0]).toBeCloseTo(15 / 4, 7);
  });

  test('never passes a limit, and a lower priority never costs a user its place', () => {
    const limited = fc.record({
      ...member,
      maxPower: level(0, 2.5),
      priority: fc.constantFrom(0, 1),
      channel: fc.constantFrom(0, 1, [0, 1]),
    });
    const settings = fc.record({ access: fc.constantFrom('noma', 'oma'), residual: fc.constantFrom(0, 0.05) });
    let dropped = 0;
    fc.assert(
      fc.property(fc.array(limited, { maxLength: 8 }), settings, (users, how) => {
        const { powers, outages } = send(users, how);
        users.forEach(({ maxPower }, n) => expect(powers[n]).toBeLessThanOrEqual(maxPower * (1 + 1e-9)));
        expect(outages).not.toContain('channel');
        const alone = send(
          users.filter(({ priority }) => priority),
          how,
        );
        expect(outages.filter((_, n) => users[n].priority)).toEqual(alone.outages);
        dropped += +outages.includes('budget');
      }),
      { numRuns: 300 },
    );
    expect(dropped).toBeGreaterThan(50);
  });
});

describe('decoding', () => {
  test('a user is decoded before a stronger one that has faded, unless the order is fixed', () => {
    const users = pair({ trueA: 100, maxPower: 2 }, { trueA: 0.4, maxPower: 4 });
    expect(send(users)).toMatchObject({ outages: ['channel', 'served'], powers: near([2, 4]) });
    expect(send(users, { power: { model: 'full', order: 'instant' } }).outages).toEqual(['channel', 'channel']);
    expect(send(pair({}, { trueA: 5 })).outages).toEqual(['served', 'channel']);
    expect(send(users, { access: 'oma' }).outages[0]).toBe('channel');
  });

  test('a weak signal is judged to its last digit under one that is 1e15 times as strong', () => {
    const weak = (maxPower) => [
      { a: 1, rate: 1, maxPower },
      { a: 2, rate: 1, maxPower: 2.1e15 },
    ];
    expect([1, 0.999999].map((power) => send(weak(power), { power: 'full' }).outages)).toEqual([
      ['served', 'served'],
      ['channel', 'served'],
    ]);
  });

  test('gives each user what the best of all orders does', () => {
    const drawn = fc.record({ a: level(-1, 1), trueA: level(-2, 1), rate: between(0.05, 1.5), maxPower: level(0, 1) });
    const faults = fc.record({ residual: fc.constantFrom(0, 0.05), evm: fc.constantFrom(0, 0.15) });
    let [rescued, lost] = [0, 0];
    fc.assert(
      fc.property(fc.array(drawn, { minLength: 2, maxLength: 5 }), faults, (users, settings) => {
        const powers = users.map(({ maxPower }) => maxPower);
        const decodedIn = (order) => {
          const ranked = users.map((user, n) => ({ ...user, a: order.indexOf(n) }));
          const reached = sinrs(ranked, powers, settings, 'trueA');
          const failure = order.findIndex((n) => reached[n] * (1 + 1e-9) < 2 ** users[n].rate - 1);
          return failure < 0 ? order : order.slice(0, failure);
        };
        const best = new Set(permutationsHeap(range(users.length)).flatMap(decodedIn));
        const { outages } = send(users, { ...settings, power: 'full' });
        expect(outages).toEqual(users.map((_, n) => (best.has(n) ? 'served' : 'channel')));
        rescued += +(decodedIn(range(users.length).sort((m, n) => users[m].a - users[n].a)).length < best.size);
        lost += +(best.size < users.length);
      }),
      { numRuns: 400 },
    );
    expect(Math.min(rescued, lost)).toBeGreaterThan(50);
  });

  test('in a fixed order is that of a plain twin, on gains that differ from the planned ones', () => {
    const drawn = fc.record({ ...member, error: level(-0.5, 0.3), maxPower: level(0, 3) });
    const faults = fc.record({ residual: fc.constantFrom(0, 0.02), evm: fc.constantFrom(0, 0.1) });
    const seen = new Set();
    fc.assert(
      fc.property(fc.array(drawn, { minLength: 2, maxLength: 4 }), faults, fc.boolean(), (given, settings, adapts) => {
        const users = given.map((user) => ({ ...user, trueA: user.a * user.error })).sort((u, v) => u.a - v.a);
        const powers = users.map(({ maxPower }) => maxPower);
        const sent = adapts
          ? sinrs(users, powers, settings).map((sinr) => Math.log2(1 + sinr))
          : users.map(({ rate }) => rate);
        const passes = sinrs(users, powers, settings, 'trueA').map((sinr, n) => sinr * (1 + 1e-9) >= 2 ** sent[n] - 1);
        const { rates } = send(users, {
          ...settings,
          power: { model: 'full', order: 'instant' },
          rates: adapts ? 'adaptive' : 'target',
        });
        expect(rates).toEqual(near(sent.map((rate, n) => (passes.slice(0, n + 1).includes(false) ? 0 : rate))));
        seen.add(passes.slice(0, 2).join());
      }),
      { numRuns: 300 },
    );
    expect(seen.size).toBe(4);
  });

  test('a signal below the lowest rate is left out, and the stronger one has the channel', () => {
    const users = pair({ maxPower: 1 }, { maxPower: 0.4 });
    const [both, alone] = [users, users.slice(0, 1)].map((some) =>
      send(some, { power: 'full', rates: 'adaptive', link: 'nr-mcs' }),
    );
    expect([both.powers, both.rates]).toEqual([
      [1, 0],
      [alone.rates[0], 0],
    ]);
  });
});

describe('open loops', () => {
  const adaptive = (users, power, more) => send(users, { power, rates: 'adaptive', ...more });

  test.each([
    // The SNRs are 3 and 4.
    ['instant', [Math.log2(1.6), Math.log2(5)]],
    ['mean', [2, 1]],
    ['received', [2, 1]],
  ])('full power in the order %s', (order, rates) => {
    const users = pair({ maxPower: 3, meanA: order === 'mean' ? 9 : 1 }, { maxPower: 16 });
    expect(adaptive(users, { model: 'full', order }).rates).toEqual(near(rates));
  });

  test("a user's own margin lowers its own signal, and not what the other meets of it", () => {
    // The SNRs are 12 and 2.
    expect(adaptive(pair({ maxPower: 12, margin: 4 / 3 }, { maxPower: 8, margin: 2 }), 'full').rates).toEqual(
      near([2, 1]),
    );
  });

  test('full power is a mean over the slot under OMA, and goes in equal parts on several channels', () => {
    const users = pair({ maxPower: 1.5 }, { maxPower: 14 });
    expect(adaptive(users, 'full', { access: 'oma' })).toMatchObject({ powers: [1.5, 14], rates: near([1, 1.5]) });
    expect(adaptive([{ a: 1, rate: 0, maxPower: 6, channel: [0, 1] }], 'full')).toMatchObject({
      total: 6,
      rates: near([4]),
    });
  });

  test('fractional power follows the mean loss on each channel, up to the limit', () => {
    const users = [100, 1e4, 100, 2500].map((meanA, n) => ({
      a: 7,
      meanA,
      rate: 0,
      maxPower: 150,
      channel: n < 2 ? 0 : [0, 1],
    }));
    // That is 2 W on a channel of 1 Hz.
    expect(adaptive(users, { model: 'fractional', target: '360 kW', alpha: 0.5 }).powers).toEqual(
      near([20, 150, 40, 150]),
    );
  });
});
