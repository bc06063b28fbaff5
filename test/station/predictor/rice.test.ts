import { mean } from 'simple-statistics';
import { expect, test } from 'vitest';
import { besselJ0 } from '../../../src/station/predictor/filter.js';
import { fadeWeight, gainQuantile, meanInverseGain } from '../../../src/station/predictor/rice.js';
import { range, sum } from '../../support/twins.js';

const overHalfTurn = (count, figure) => mean(range(count).map((k) => figure((Math.PI * (k + 0.5)) / count)));

test.each([
  [0.3, 1e-13],
  [-7.9, 1e-13],
  [8.1, 1e-13],
  [30, 1e-13],
  [199, 1e-13],
  [201, 1e-9],
  [-900, 1e-11],
])('J0(%d) is its integral, within %d', (x, tolerance) => {
  expect(Math.abs(besselJ0(x) - overHalfTurn(2000, (angle) => Math.cos(x * Math.sin(angle))))).toBeLessThan(tolerance);
});

test('around 0 the gain is exponential, and with no variance it is certain', () => {
  for (const chance of [1e-6, 0.5]) expect(gainQuantile(chance)(0, 3) / -Math.log1p(-chance)).toBeCloseTo(3, 5);
  expect(gainQuantile(0.5)(0.7, 0)).toBe(0.7);
});

test.each([2.01, 9.99, 14.97, 14.99, 15, 40])(
  'around an amplitude of %d, a quantile has its chance of a lower gain',
  (centre) => {
    const radius = Math.sqrt(gainQuantile(0.01)(centre ** 2, 1));
    // Along the centre's direction the amplitude is Gaussian, so each chord of the circle has a one-dimensional integral.
    const density = (x) => Math.exp(-x * x) / Math.sqrt(Math.PI);
    const integral = (from, to, figure) =>
      (to - from) * mean(range(300).map((k) => figure(from + ((to - from) * (k + 0.5)) / 300)));
    const chord = (y) => {
      const half = Math.sqrt(radius ** 2 - y * y);
      return density(y) * integral(Math.max(-half, half - 3), half, (x) => density(x - centre));
    };
    expect(2 * integral(0, Math.min(radius, 4), chord) * 100).toBeCloseTo(1, 2);
  },
);

test.each([0.5, 7.03, 31.9, 32, 100])(
  'the mean inverse gain at |m|^2 / s = %d, deep fades apart, is its series',
  (ratio) => {
    // The gain over s is gamma distributed with the shape n + 1, where n is a Poisson count; the mean of its inverse is 1 / n.
    let chance = Math.exp(-ratio);
    const series = sum(range(400).map((k) => (chance *= ratio / (k + 1)) / (k + 1)));
    expect(meanInverseGain(4 * ratio, 4, 0) / (series / 4)).toBeCloseTo(1, 3);
  },
);

test('around 0, fades down to -30 dB give the mean inverse gain ln(1 + 1000 s) / s', () => {
  expect(meanInverseGain(0, 0.5, fadeWeight(0.5))).toBeCloseTo(Math.log(501) / 0.5, 12);
});
