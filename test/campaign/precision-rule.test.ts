import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { firstStage, nextStage } from '../../src/campaign/precision/stages.js';
import { widthsOf } from '../../src/campaign/precision/widths.js';
import { estimate } from '../../src/metrics/interval.js';

const normal = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
/** Each has mean 0 and variance 1. The chi-square has 8 degrees of freedom and skewness 1; the exponential has 2. */
const DRAWS = {
  normal,
  'chi-square': (random) => (-2 * Math.log(random() * random() * random() * random()) - 8) / 4,
  exponential: (random) => -Math.log(1 - random()) - 1,
};
/** The replications that the target would need if the spread were known. */
const NEEDS = [10, 30, 50, 100, 200];
const STUDIES = 2000;

function covers(draw, target) {
  const samples = [];
  for (let n = firstStage(1, 1000); ;) {
    while (samples.length < n) samples.push(draw());
    const { mean, low, high } = estimate(samples);
    n = nextStage(n, (high - mean) / target, 1000);
    if (n === samples.length) return low <= 0 && high >= 0;
  }
}

test.each([
  ['normal', 0.94],
  ['chi-square', 0.93],
  ['exponential', 0.92],
])('the final intervals of %s figures cover the truth', { tags: 'slow' }, (name, least) => {
  const random = seedrandom(name);
  const coverages = NEEDS.map((need) => {
    const studies = Array.from({ length: STUDIES }, () => covers(() => DRAWS[name](random), 1.96 / Math.sqrt(need)));
    return studies.filter(Boolean).length / STUDIES;
  });
  const overall = coverages.reduce((sum, one) => sum + one) / NEEDS.length;
  expect(overall).toBeGreaterThan(least);
  expect(overall).toBeLessThan(0.96);
  expect(Math.min(...coverages)).toBeGreaterThan(least - 0.015);
});

test('the stages keep between the least and the most', () => {
  expect([firstStage(1, 200), firstStage(50, 200), firstStage(2, 5)]).toEqual([20, 50, 5]);
  expect([0.5, 0.9, 1.5, 9, Infinity].map((excess) => nextStage(20, excess, 200))).toEqual([20, 40, 54, 80, 80]);
  expect([1, 1.01, 9].map((excess) => nextStage(100, excess, 200))).toEqual([100, 123, 200]);
  expect(nextStage(200, Infinity, 200)).toBe(200);
});

function reached(figure, metric, columns, entry = {}) {
  const strategies = columns.map((values) => ({
    power: 'least',
    fading: 'none',
    runs: values.map((value, k) => ({
      figures: { [metric]: value },
      summary: { [metric]: value },
      rings: k,
      slots: 1,
      percentiles_w: [value],
      populations: [{ users: 1e6 }],
    })),
    ...entry,
  }));
  return widthsOf({ precision: { [figure]: 1 }, strategies } as never).reduce(
    (most, width) => Math.max(most, width.reached),
    0,
  );
}

// With two replications a and b, half the interval is 12.706 |a - b| / 2. That of a mean in dB is 55.18 |a - b| / (a + b).
test('power is judged by the widest paired difference, or by the only mean', () => {
  expect(reached('power', 'power_mean_w', [[10, 30]])).toBeCloseTo(27.59, 1);
  const three = [
    [10, 30],
    [12, 28],
    [14, 26],
  ];
  expect(reached('power', 'power_mean_w', three)).toBeCloseTo(55.18 * (0.5 - 0.3), 2);
});

test('where the mean has not settled, the median is judged', () => {
  // The two levels lie 10 dB apart.
  expect(reached('power', 'power_mean_w', [[1, 10]], { fading: 'independent', fade_limit_w: null })).toBeCloseTo(
    63.53,
    2,
  );
});

test('where the mean has settled the median is judged too, since it leads if another point has not', () => {
  // The mean alone would give 55.18 x 9 / 11.
  const entry = { fading: 'independent', fade_limit_w: 1 };
  expect(reached('power', 'power_mean_w', [[1, 10]], entry)).toBeCloseTo(63.53, 2);
});

test('outage and throughput are relative to the larger mean', () => {
  expect(
    reached('outage', 'outage', [
      [0.1, 0.1],
      [0.199, 0.201],
    ]),
  ).toBeCloseTo(0.012706 / 0.2, 4);
  expect(
    reached('throughput', 'throughput_bps', [
      [400, 400],
      [99, 101],
    ]),
  ).toBeCloseTo(12.706 / 400, 4);
});

test('no outage, or one that two strategies share, is not precision', () => {
  expect(reached('outage', 'outage', [[0, 0]])).toBe(Infinity);
  expect(
    reached('outage', 'outage', [
      [0, 0],
      [0, 0],
    ]),
  ).toBe(Infinity);
  expect(
    reached('outage', 'outage', [
      [0, 0.01],
      [0, 0.01],
    ]),
  ).toBeCloseTo(12.706, 2);
});

test('two strategies of the same power are judged by that power, but a steady difference is precise', () => {
  const width = (other) => reached('power', 'power_mean_w', [[10, 30], other]);
  expect([width([10, 30]), width([10 + 1e-14, 30])]).toEqual([27.59, 27.59].map((dB) => expect.closeTo(dB, 1)));
  expect(width([20 + 1e-11, 60])).toBeLessThan(1e-9);
});
