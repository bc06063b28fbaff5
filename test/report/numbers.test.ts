import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linedUp, plusMinus } from '../../src/report/numbers.js';

const around = (mean, half) => ({ n: 5, mean, low: mean - half, high: mean + half });

test.each([
  [900.97, 62.21, '901 ± 62'],
  [1006, 154, '1010 ± 150'],
  [1005, 0.2, '1005.00 ± 0.20'],
  [2.25, 0.83, '2.25 ± 0.83'],
  [1.2345, 0.0996, '1.23 ± 0.10'],
  [-0.004, 1.3, '0.0 ± 1.3'],
  [0.0017, 0.00085, '0.00170 ± 0.00085'],
  [1.234e-5, 4.5e-6, '1.23e-5 ± 0.45e-5'],
  [3.21e12, 1.5e11, '3.21e12 ± 0.15e12'],
  [43, 1e-14, '43.00 ± 0'],
  [1e-15, 1e-16, '0 ± 0'],
])('%s ± %s is written %s', (mean, half, text) => {
  expect(plusMinus(around(mean, half), { scale: 1 })).toBe(text);
});

test.each([
  [1e-4, 0.88e-4, 1.12e-4, '0.0100 ± 0.0012'],
  [0.01, 0, 0.137062, '1.0 (0.0 to 13.7)'],
  [1.04, 0.21, 280, '100 (20 to 28000)'],
  [0, 0, 0.0295, '0 (< 3.0)'],
  [0, 0, 0.000312, '0 (< 0.032)'],
  [1, 0.9708, 1, '100 (> 97.0)'],
  [0, 0, 3e-7, '0 (< 3.0e-5)'],
  [1, 0.99969, 1, '100 (> 99.969)'],
  [0.5, null, null, '50.00'],
  [1e-4, null, null, '0.010'],
  [null, null, null, '-'],
])('a share of %s, from %s to %s, is %s per cent', (mean, low, high, text) => {
  expect(plusMinus({ n: 2, mean, low, high }, { scale: 100 })).toBe(text);
});

test('what is written is right to a twentieth of the interval, and both numbers end at the same place', () => {
  const whole = (min, max) => fc.integer({ min, max });
  fc.assert(
    fc.property(whole(-1e6, 1e6), whole(1, 1e5), whole(-8, 6), (a, b, exponent) => {
      const [mean, half] = [a * 10 ** exponent, b * 10 ** exponent];
      const [value, reach] = plusMinus(around(mean, half), { scale: 1 }).split(' ± ');
      expect(Math.max(Math.abs(+value - mean), Math.abs(+reach - half))).toBeLessThan(0.0503 * half);
      expect(value.split('.')[1]?.length).toBe(reach.split('.')[1]?.length);
      expect(reach.replace(/e.*|\./g, '')).toMatch(/^0*[1-9]\d0*$/);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('a column lines up its decimal points and its ±', () => {
  expect(linedUp(['901 ± 62', '-2.25 ± 0.83 †', '', '0 (< 3.0)'])).toEqual([
    '901    ± 62    ',
    ' -2.25 ± 0.83 †',
    '               ',
    '  0    (< 3.0) ',
  ]);
});
