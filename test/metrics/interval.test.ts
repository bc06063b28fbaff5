import { describe, expect, test } from 'vitest';
import {
  estimate,
  isClear,
  pairedDifference,
  pairedGain,
  shareDifference,
  shareEstimate,
} from '../../src/metrics/interval.js';

/** The 97.5% points of Student's t with 1 and 2 degrees of freedom, from their closed forms. */
const [T1, T2] = [Math.tan(0.475 * Math.PI), 0.95 / Math.sqrt(2 * 0.975 * 0.025)];
const interval = (n, mean, low, high) => ({
  n,
  mean: expect.closeTo(mean, 9),
  low: expect.closeTo(low, 5),
  high: expect.closeTo(high, 5),
});
const shares = (trials, ...values) => values.map((value) => ({ value, trials }));
/** The chance that would give no event in so many trials one time in twenty. */
const bound = (trials) => 1 - Math.exp(-Math.log(20) / trials);

test('an interval is t s / sqrt(n) to each side, over the samples that have a value', () => {
  const reach = T2 * Math.sqrt(7 / 3);
  expect(estimate([1, null, 2, undefined, 6])).toEqual(interval(3, 3, 3 - reach, 3 + reach));
  expect(estimate([4])).toEqual({ n: 1, mean: 4, low: null, high: null });
  expect(estimate([null])).toEqual({ n: 0, mean: null, low: null, high: null });
});

test('equal samples give exactly their value, and huge ones do not overflow', () => {
  expect(estimate([0.1, 0.1, 0.1])).toEqual({ n: 3, mean: 0.1, low: 0.1, high: 0.1 });
  expect(estimate([1e200, 3e200]).high / 1e200).toBeCloseTo(2 + T1, 5);
});

test('a difference is over the replications in which both have a value', () => {
  expect(pairedDifference([11, 23, 5, null], [10, 20, null, 7])).toEqual(interval(2, 2, 2 - T1, 2 + T1));
});

test.each([
  [1, 2, true],
  [-2, -1, true],
  [-1, 1, false],
  [0, 1, false],
  [-1, 0, false],
  [null, null, false],
])('the interval from %s to %s is clear: %s', (low, high, clear) => {
  expect(isClear({ low, high })).toBe(clear);
});

test("a share's interval stays within 0 and 1", () => {
  expect(shareEstimate(shares(9, 0.01, 0.03))).toEqual(interval(2, 0.02, 0, 0.02 + 0.01 * T1));
  expect(shareEstimate(shares(9, 0.97, 0.99))).toEqual(interval(2, 0.98, 0.98 - 0.01 * T1, 1));
});

test('a share that is always 0 or always 1 gets a bound from the trials of the runs that have a value', () => {
  expect(shareEstimate(shares(10, 0, null, 0))).toEqual(interval(2, 0, 0, bound(20)));
  expect(shareEstimate(shares(10, 1, 1, 1))).toEqual(interval(3, 1, 1 - bound(30), 1));
  expect(shareEstimate(shares(10, 0))).toEqual({ n: 1, mean: 0, low: null, high: null });
});

test('a difference of shares stays within -1 and 1', () => {
  expect(shareDifference(shares(9, 0, 0), shares(9, 0.2, 0.8))).toEqual(interval(2, -0.5, -1, 1));
  expect(shareDifference(shares(9, 0.5, 0.52), shares(9, 0, 0))).toEqual(
    interval(2, 0.51, 0.51 - 0.01 * T1, 0.51 + 0.01 * T1),
  );
});

test('a difference of shares without spread spans their bounds, over the paired runs', () => {
  expect(shareDifference(shares(10, 0, 0, 0.5, null, 0.5), shares(20, 0, 0, null, 0.5))).toEqual(
    interval(2, 0, -bound(40), bound(20)),
  );
  expect(shareDifference(shares(10, 1, 1), shares(20, 0, 0))).toEqual(interval(2, 1, 1 - bound(20) - bound(40), 1));
  expect(shareDifference(shares(10, 0, 0), shares(20, 1, 1))).toEqual(interval(2, -1, -1, bound(20) + bound(40) - 1));
});

describe('a gain in percent', () => {
  test("is the ratio of the paired means, and its ends are where Fieller's statistic reaches t", () => {
    const [own, other] = [
      [12, 15, null, 11, 18],
      [10, 11, 99, 10, 13],
    ];
    const { n, mean, low, high } = pairedGain(own, other);
    expect([n, mean]).toEqual([4, expect.closeTo(56 / 44 - 1, 12)]);
    const against = (gain) =>
      pairedDifference(
        own,
        other.map((value) => value * (1 + gain)),
      );
    expect([against(low).low, against(high).high]).toEqual([expect.closeTo(0, 9), expect.closeTo(0, 9)]);
  });

  test('has no interval from one run or from a baseline that may be 0, and no value over 0', () => {
    expect(pairedGain([3], [2])).toEqual({ n: 1, mean: 0.5, low: null, high: null });
    expect(pairedGain([3, 6], [1, 5])).toEqual({ n: 2, mean: 0.5, low: null, high: null });
    expect([pairedGain([1, 2], [0, 0]).mean, pairedGain([], []).mean]).toEqual([null, null]);
  });

  test("has none either where the baseline's interval ends at 0 but for rounding", () => {
    const { mean, low } = estimate([-1, 1]);
    const reach = (mean - low) * (1 + 1e-14);
    expect(pairedGain([20, 21], [reach - 1, reach + 1])).toMatchObject({ low: null, high: null });
  });

  test('loses no more than all', () => {
    expect(pairedGain([1, 9], [10, 10])).toEqual(interval(2, -0.5, -1, -0.5 + 0.4 * T1));
  });
});
