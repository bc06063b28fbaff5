import fc from 'fast-check';
import { sumSimple as sum } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { greatest, powersFor, ranked, twinLink, twinSlot } from '../support/slot-twin.js';
import { near, sendSlot } from '../support/station.js';

const between = (low, high) => fc.integer({ min: 0, max: 9973 }).map((k) => low + ((high - low) * k) / 9973);
const usersOf = (more = {}, maxLength = 4) =>
  fc
    .uniqueArray(
      fc.record({
        a: between(0.5, 8),
        meanA: between(0.5, 8),
        rate: between(0.11, 0.93),
        channel: fc.constantFrom(0, 0, 1, 1, -1),
        held: fc.oneof(fc.constant(0), between(1, 90), between(1, 9)),
        drift: between(0.31, 3.1),
        ...more,
      }),
      { minLength: 2, maxLength, selector: ({ a }) => a },
    )
    .map((users) => users.map((user) => ({ ...user, trueA: user.a })));
const stale = (users) => users.map((user) => ({ ...user, trueA: user.a * user.drift }));

const SHANNON = { model: 'shannon' };
const CAPPED = { model: 'shannon', max_rate: 2.5 };
const GAPPED = { model: 'shannon', gap: 2 };
const STEPPED = { model: 'nr-mcs', gap: 1 };
const SHARES = [0.5, 0.3, 0.15, 0.05];
const POWERS = [
  { model: 'least' },
  { model: 'fixed', shares: SHARES },
  { model: 'fixed', shares: SHARES, order: 'mean' },
  { model: 'ftpa', decay: 0.7 },
  { model: 'ftpa', decay: 0.7, order: 'mean' },
  { model: 'sum-rate' },
  { model: 'max-min' },
  { model: 'strategy' },
];
const IMPAIRMENTS = [
  { residual: 0, evm: 0 },
  { residual: 0.01, evm: 0 },
  { residual: 0.005, evm: 0.08 },
];
const CASES = POWERS.flatMap((power) =>
  ['noma', 'oma'].flatMap((access) =>
    ['target', 'adaptive'].flatMap((rates) => IMPAIRMENTS.map((impaired) => ({ power, access, rates, ...impaired }))),
  ),
).filter(
  ({ power, access, residual, evm }) =>
    power.model !== 'sum-rate' || (evm === 0 && (access === 'oma' || residual === 0)),
);

/** Those that are not refused. */
function lossyLinksFor({ power, access }) {
  if (power.model !== 'sum-rate') return [GAPPED, STEPPED];
  return access === 'oma' ? [GAPPED] : [];
}

describe.each(CASES)('$power.model $power.order, $access, $rates rates, residual $residual, evm $evm', (given) => {
  test('a plain twin sends the same slot, on fresh and on stale gains', () => {
    const { model } = given.power;
    const link = fc.constantFrom(SHANNON, ...lossyLinksFor(given));
    const budget = model === 'fixed' || model === 'ftpa' || model === 'max-min' ? between(3, 90) : between(2000, 4000);
    const margin = fc.constantFrom(1, 1.5);
    fc.assert(
      fc.property(usersOf(), fc.record({ link, budget, margin }), (fresh, drawn) => {
        const settings = { ...given, ...drawn };
        for (const users of [fresh, stale(fresh)]) {
          const { powers, rates, outages } = twinSlot(users, settings);
          const total = expect.closeTo(sum(powers), 4);
          expect(sendSlot(users, settings)).toMatchObject({
            total,
            powers: near(powers, 4),
            rates: near(rates, 5),
            outages,
          });
        }
      }),
      { numRuns: 15 },
    );
  });

  test('the budget holds', () => {
    const users = usersOf({ rate: fc.oneof(fc.constant(0), between(0, 7)), priority: fc.nat(2) });
    const link = fc.constantFrom(SHANNON, CAPPED, ...lossyLinksFor(given));
    fc.assert(
      fc.property(users, link, between(-3, 4), (users, link, exponent) => {
        const { total, powers } = sendSlot(stale(users), { ...given, link, budget: 10 ** exponent });
        expect(Math.min(...powers)).toBeGreaterThanOrEqual(0);
        expect(total).toBeLessThanOrEqual(10 ** exponent * (1 + 1e-12));
      }),
      { numRuns: 40 },
    );
  });
});

/** Buys ever smaller steps of rate where they cost least, and gives some back before each finer round. */
function searchSumRate(groups, air, budget) {
  const rates = groups.map((group) => group.map(({ rate }) => rate));
  const places = groups.flatMap((group, g) => group.map((_, k) => [g, k]));
  const costOf = ([g, k], step) => {
    const tried = rates.map((row, h) => row.map((rate, j) => (h === g && j === k ? rate + step : rate)));
    return sum(groups.flatMap((group, h) => powersFor(group, tried[h], air)));
  };
  for (let step = 0.25; step > 1e-6; step /= 2) {
    for (const [g, k] of places) rates[g][k] = Math.max(groups[g][k].rate, rates[g][k] - 4 * step);
    for (;;) {
      const costs = places.map((place) => costOf(place, step));
      if (!(Math.min(...costs) <= budget)) break;
      const [g, k] = places[costs.indexOf(Math.min(...costs))];
      rates[g][k] += step;
    }
  }
  return sum(rates.flat());
}

const placed = usersOf({ channel: fc.nat(1), rate: between(0, 0.6) });

test.each([
  ['noma', SHANNON],
  ['noma', CAPPED],
  ['oma', SHANNON],
  ['oma', { ...CAPPED, gap: 2 }],
])('sum-rate finds the sum that a search finds: %s, %j', (access, link) => {
  fc.assert(
    fc.property(placed, between(1.01, 30), (users, spare) => {
      const [air, power] = [{ access, link: twinLink(link) }, { model: 'sum-rate' }];
      const groups = ranked(users, { power });
      const budget =
        0.1 +
        spare *
          sum(
            groups.flatMap((group) =>
              powersFor(
                group,
                group.map(({ rate }) => rate),
                air,
              ),
            ),
          );
      const { rates, outages } = sendSlot(users, { power, access, link, budget });
      expect(outages).toEqual(users.map(() => 'served'));
      expect(sum(rates)).toBeCloseTo(searchSumRate(groups, air, budget), 4);
    }),
    { numRuns: 20 },
  );
});

test.each(
  [SHANNON, CAPPED, STEPPED].flatMap((link) => [
    ['noma', 0, link],
    ['noma', 0.05, link],
    ['oma', 0, link],
  ]),
)('max-min finds the rate that a search finds: %s, residual %d, %j', (access, residual, link) => {
  fc.assert(
    fc.property(placed, between(1, 300), (users, budget) => {
      const [air, power] = [{ access, residual, link: twinLink(link) }, { model: 'max-min' }];
      const needed = (rate) =>
        ranked(users, { power }).flatMap((group) =>
          powersFor(
            group,
            group.map(() => rate),
            air,
          ),
        );
      const best = greatest((rate) => sum(needed(rate)) <= budget, 0, 12, 30);
      expect(Math.min(...sendSlot(users, { power, access, residual, link, budget }).rates)).toBeCloseTo(best, 6);
    }),
    { numRuns: 15 },
  );
});

test('under least powers, decoding every signal serves just those whose true gain is at least the planned one', () => {
  const settings = fc.record({
    access: fc.constantFrom('noma', 'oma'),
    residual: fc.constantFrom(0, 0.01),
    link: fc.constantFrom(SHANNON, GAPPED, STEPPED),
    margin: fc.constantFrom(1, 1.5),
    // Only QoS rates take the short test of decoding.
    rates: fc.constantFrom('target', 'adaptive'),
  });
  fc.assert(
    fc.property(usersOf({ channel: fc.nat(1) }), settings, (users, settings) => {
      const { outages } = sendSlot(stale(users), { ...settings, power: 'least' });
      expect(outages).toEqual(users.map(({ drift }) => (drift <= settings.margin ? 'served' : 'channel')));
    }),
  );
});
