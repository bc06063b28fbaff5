import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Group, nomaPower, targetSinr } from '../../src/noma/group.js';
import { omaPower } from '../support/oma.js';
import { between, sum } from '../support/twins.js';

/** The total and each power, for members `[a, rate]` in decoding order. */
function powersUnder(control, ...members) {
  const group = new Group();
  members.forEach(([a, rate], k) => group.add(k, a, targetSinr(rate)));
  group.rates = members.map(([, rate]) => rate);
  group.powers.fill(NaN);
  return [control(group), ...group.powers.slice(0, group.size)];
}

const near = (values) => values.map((value) => expect.closeTo(value, 9));

/** The root of a rising function, by bisection. */
function rootOf(rising, low, high) {
  for (let step = 0; step < 64; step++) {
    const middle = (low + high) / 2;
    if (rising(middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}

test('under OMA, equal gains share the time in proportion to the rates', () => {
  // Both send at 3 bit/s/Hz, which takes 7 a.
  expect(powersUnder(omaPower, [3, 1], [3, 2])).toEqual(near([21, 7, 14]));
});

test('under OMA, a user alone needs exactly what it does under NOMA', () => {
  for (const rate of [1e-9, 0.3, 1, 3, 7.7, 30])
    expect(powersUnder(omaPower, [2, rate])).toEqual(powersUnder(nomaPower(0), [2, rate]));
});

test('under OMA, a user of rate 0 gets no turn, whatever its gain', () => {
  expect(powersUnder(omaPower, [1, 0], [3, 1], [3, 2], [Infinity, 0])).toEqual(near([21, 0, 7, 14, 0]));
  expect(powersUnder(omaPower, [1, 0], [2, 0])).toEqual([0, 0, 0]);
});

test('under OMA, a user with no gain needs infinite power', () => {
  expect(powersUnder(omaPower, [1, 1], [Infinity, 1])[0]).toBe(Infinity);
});

test('OMA gives each of a pair the power of the best split, from tiny rates to high ones', () => {
  const member = fc.tuple(between(-6, 6), between(-5, 1.3)).map((levels) => levels.map((level) => 10 ** level));
  // The power t a (e^x - 1), with x = r ln 2 / t, falls with t at the rate a (x e^x - (e^x - 1)).
  const saving = ([a, rate], share) => {
    const x = (rate * Math.LN2) / share;
    return x > 700 ? Infinity : a * (x * Math.exp(x) - Math.expm1(x));
  };
  const need = ([a, rate], share) => share * a * Math.expm1((rate * Math.LN2) / share);
  const shareAt = (odds) => 1 / (1 + Math.exp(-odds));
  fc.assert(
    fc.property(member, member, (...pair) => {
      const [first, second] = pair.sort(([a], [b]) => a - b);
      const odds = rootOf((at) => saving(second, shareAt(-at)) - saving(first, shareAt(at)), -40, 40);
      const best = [need(first, shareAt(odds)), need(second, shareAt(-odds))];
      const [total, ...powers] = powersUnder(omaPower, first, second);
      expect(total / sum(best)).toBeCloseTo(1, 11);
      powers.forEach((power, k) => expect(power / best[k]).toBeCloseTo(1, 7));
    }),
  );
});

test('with a residual, a pair needs the powers that solve its two equations', () => {
  // p = 1 + q / 2 and q = 2 + p.
  expect(powersUnder(nomaPower(0.5), [1, 1], [2, 1])).toEqual(near([10, 4, 6]));
});

test('with a residual, a user alone needs no more, at any rate', () => {
  expect(powersUnder(nomaPower(0.5), [1, 60])[0] / 2 ** 60).toBeCloseTo(1, 12);
});

test('with a residual, a user with no gain needs infinite power', () => {
  expect(powersUnder(nomaPower(0.5), [1, 1], [Infinity, 1], [Infinity, 0])[0]).toBe(Infinity);
  expect(powersUnder(nomaPower(1), [1, 0.5], [Infinity, 0.5])[0]).toBe(Infinity);
});

test('a user who has left a group leaves no trace in its powers', () => {
  const afterLeaving = (control) => (group) => (group.removeAt(2), control(group));
  expect(powersUnder(afterLeaving(nomaPower(0.5)), [1, 1], [2, 1], [4, 1])).toEqual(near([10, 4, 6]));
  expect(powersUnder(afterLeaving(omaPower), [3, 1], [3, 2], [4, 1])).toEqual(near([21, 7, 14]));
});
