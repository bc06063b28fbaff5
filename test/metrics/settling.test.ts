import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { PowerHistogram } from '../../src/metrics/histogram.js';
import { estimate, pairedDifference } from '../../src/metrics/interval.js';
import { pooledLevelSamples } from '../../src/metrics/pooled.js';
import { meanLevelSamples, ratioSamples } from '../../src/metrics/ratios.js';
import { topQuantiles, hasSettled, tailOf } from '../../src/metrics/settling.js';
import { invertedMean } from '../support/inversion.js';

const PERCENTILES = Array.from({ length: 100 }, (_, k) => (k + 0.5) / 100);
const near = (value, digits = 4) => expect.closeTo(value, digits);

function runOf(powers) {
  const histogram = new PowerHistogram();
  for (const power of powers) histogram.add(power, 1);
  const mean = powers.reduce((sum, power) => sum + power) / powers.length;
  return { mean, percentiles: histogram.quantiles(PERCENTILES), dearest: topQuantiles(histogram, powers.length) };
}

test('the mean is taken in watts, with runs at 0 W, and has no level only if all are', () => {
  // 10 mW. The runs lie at 0, 1 and 2 times that, so the error is 4.3429 / sqrt(3), and t(2) is 4.3027.
  expect(estimate(meanLevelSamples([0, 0.01, undefined, 0.02]))).toEqual({
    n: 3,
    mean: near(10),
    low: near(-0.7885, 3),
    high: near(20.7885, 3),
  });
  expect(meanLevelSamples([0, 0])).toEqual([null, null]);
});

test('a ratio is that of the sums', () => {
  // 8 / 4, with residuals of -1 and 1 over a mean whole of 2.
  expect(ratioSamples([{ part: 5, whole: 3 }, undefined, { part: 3, whole: 1 }])).toEqual([1.5, null, 2.5]);
});

test('the median is over all slots, and has no level where most are silent', () => {
  const median = (...runs) =>
    estimate(
      pooledLevelSamples(
        runs.map((values) => ({ users: values.length, values })),
        0.5,
      ),
    ).mean;
  // The runs' own medians are 10, 10 and 50 dBm.
  expect(median([0, 0.01, 0.1], [0.001, 0.01, 1], [10, 100, 1000])).toEqual(near(20));
  expect(median([0, 0, 1], [0, 0, 1])).toBeNull();
});

test('the slope of a tail of A / x is A', () => {
  const run = runOf(Array.from({ length: 20_000 }, (_, k) => (3 * 20_000) / (k + 1)));
  const { reach, slope } = tailOf([run, run, run]);
  expect(reach / 60_000).toEqual(near(1));
  expect(slope / 3).toBeGreaterThan(0.7);
  expect(slope / 3).toBeLessThan(1.4);
});

test('the slope is that of the top octave of the excess, and for one run the whole mean', () => {
  const run = { percentiles: [...Array(90).fill(0), ...Array(9).fill(8), 10] };
  // The mean is 0.82, so the octave runs from 5.41 to 10, and holds 0.09 x 2.59 + 0.01 x 4.59.
  expect(tailOf([run, run])).toEqual({ reach: 10, slope: near(0.279 / Math.LN2) });
  expect(tailOf([run])).toEqual({ reach: 10, slope: near(0.82) });
});

test('a mean has settled where the room left to the limit would add little', () => {
  // The interval's arm is 12.706 x 0.1, so the tolerance is a tenth of the mean: 1 W, or 0.5 W for each of two factors of e.
  const settlesAt = (room, totals = [9.8, 10.2]) =>
    hasSettled({ reach: 100, slope: 0.5 }, 100 * Math.exp(room), totals);
  expect([1.9, 2.1, Infinity].map((room) => settlesAt(room))).toEqual([true, false, false]);
  // Half an arm of 12.706 x 0.08 is 0.508 W, and with no spread 2% of the mean is left.
  expect([1, 1.05].map((room) => settlesAt(room, [9.92, 10.08]))).toEqual([true, false]);
  expect([0.39, 0.41].map((room) => settlesAt(room, [10, 10]))).toEqual([true, false]);
});

test('a small part of the power settles later than the whole', () => {
  const judge = (parts) => hasSettled({ reach: 100, slope: 1 }, 100, [9, 11], parts);
  // A tenth has a tenth of the fades, which leaves it ln 10 of room at a slope of 0.1.
  expect([judge([9, 11]), judge([0.9, 1.1])]).toEqual([true, false]);
  // An error of 0.01 means 10,000 fades near the limit, of which a tenth is plenty.
  expect(hasSettled({ reach: 100, slope: 1 }, 100, [9.99, 10.01], [0.9, 1.1])).toBe(true);
});

/** Clarke's fading as a sum of 16 paths, at 2 GHz in slots of 1 ms, inverted by users who each need 1 W at a gain of 1. */
function fadingRun(random, users, kmh, slots, limit) {
  const powers = Array(slots).fill(0);
  for (let user = 0; user < users; user++) {
    const [re, im] = [new Float64Array(slots), new Float64Array(slots)];
    for (let path = 0; path < 16; path++) {
      const turn = 2 * Math.PI * (kmh / 3.6 / 0.15) * 1e-3 * Math.cos(2 * Math.PI * random());
      const [size, phase] = [Math.sqrt(-Math.log(1 - random()) / 16), 2 * Math.PI * random()];
      const [c, s] = [Math.cos(turn), Math.sin(turn)];
      for (let t = 0, x = size * Math.cos(phase), y = size * Math.sin(phase); t < slots; t++) {
        re[t] += x;
        im[t] += y;
        const next = x * c - y * s;
        y = x * s + y * c;
        x = next;
      }
    }
    for (let t = 0; t < slots; t++) {
      const power = 1 / (re[t] ** 2 + im[t] ** 2);
      if (power <= limit) powers[t] += power;
    }
  }
  return runOf(powers);
}

const STUDIES = 60;

// The last column is the least and the most of the studies that may settle.
test.each([
  [1, 0.1, 300, 20, 1e6, [0, 0.1]],
  [1, 1, 300, 10, 1e3, [0, 0.3]],
  [4, 3, 300, 5, 1e6, [0, 0.1]],
  [1, 30, 300, 20, 1e6, [0, 0.1]],
  [1, 0.1, 300, 3, 20, [0, 0.5]],
  [4, 1, 300, 10, 20, [0.9, 1]],
  [2, 3, 500, 10, 300, [0.1, 1]],
  [1, 30, 3000, 5, 1e3, [0.7, 1]],
])(
  '%i users at %f km/h, %i slots, %i replications and a limit of %i W: the mean covers the truth or is marked',
  { tags: 'slow' },
  (users, kmh, slots, replications, limit, [least, most]) => {
    const random = seedrandom(`${users} ${kmh} ${limit}`);
    const truth = 30 + 10 * Math.log10(users * invertedMean(1, limit));
    let [settled, misleading, medianCovers] = [0, 0, 0];
    for (let study = 0; study < STUDIES; study++) {
      const runs = Array.from({ length: replications }, () => fadingRun(random, users, kmh, slots, limit));
      const means = runs.map(({ mean }) => mean);
      const [{ low, high }, holds] = [estimate(meanLevelSamples(means)), hasSettled(tailOf(runs), limit, means)];
      settled += +holds;
      misleading += +(holds && !(low <= truth && truth <= high));
      // One user sends 0 W for the share 1 - exp(-1 / limit), and at most x for exp(-1 / x) more.
      const trueMedian = 30 - 10 * Math.log10(-Math.log(Math.exp(-1 / limit) - 0.5));
      const median = estimate(
        pooledLevelSamples(
          runs.map(({ percentiles }) => ({ users: slots, values: percentiles })),
          0.5,
        ),
      );
      medianCovers += +(users > 1 || (median.low <= trueMedian && trueMedian <= median.high));
    }
    expect(misleading / STUDIES).toBeLessThanOrEqual(0.1);
    expect(medianCovers / STUDIES).toBeGreaterThanOrEqual(0.88);
    expect(settled / STUDIES).toBeGreaterThanOrEqual(least);
    expect(settled / STUDIES).toBeLessThanOrEqual(most);
  },
);

test.each([
  [2, 3],
  [5, 3],
  [5, 0],
  [20, 0],
])(
  'with %i replications that each spread by %i dB, paired differences of means and medians cover the truth',
  (replications, spread) => {
    const random = seedrandom(`${replications} ${spread}`);
    const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const slots = spread ? PERCENTILES.map((share) => 0.55 * spread * Math.log(share / (1 - share))) : [0];
    const covered = [0, 0];
    for (let study = 0; study < 300; study++) {
      const worlds = Array.from({ length: replications }, () => 2 * normal());
      // The second strategy needs 1 dB more.
      const [first, second] = [0, 1].map((more) => worlds.map((world) => 10 ** ((world + more + 0.3 * normal()) / 10)));
      const medians = (scales) =>
        pooledLevelSamples(
          scales.map((scale) => ({ users: slots.length, values: slots.map((dB) => scale * 10 ** (dB / 10)) })),
          0.5,
        );
      [meanLevelSamples, medians].forEach((samplesOf, k) => {
        const { low, high } = pairedDifference(samplesOf(second), samplesOf(first));
        covered[k] += +(low <= 1 && 1 <= high) / 300;
      });
    }
    expect(Math.min(...covered)).toBeGreaterThan(0.9);
  },
);
