import { expect, test } from 'vitest';
import { crossingDifference, findCrossing } from '../../src/campaign/curve-crossing.js';
import { normal, StreamKey } from '../../src/engine/random.js';

const KEY = StreamKey.root(1, 0);
const curve = (...ys) => ys.map((y, k) => ({ x: 10 * k, samples: [y].flat() }));
const cross = (points, level = 0.01, isLog = true) => findCrossing(points, level, isLog, KEY);

test('a share is interpolated on its logarithm, and anything else as it is', () => {
  expect(cross(curve(0.5, 0.1, 0.001)).at).toBeCloseTo(15, 12);
  expect(cross(curve(1, 5), 2, false)).toMatchObject({ kind: 'once', at: 2.5, low: null, high: null });
  expect(cross(curve(0.1, 0.01, 0))).toMatchObject({ kind: 'once', at: 10 });
});

test('what cannot be interpolated gets no number', () => {
  expect(cross(curve(0.5, 0.1, 0))).toMatchObject({ kind: 'unseen', at: null, between: [10, 20] });
  expect(cross(curve(0.5, 0.1))).toMatchObject({ kind: 'above', at: null });
  expect(cross(curve(0.001, 0))).toMatchObject({ kind: 'below', at: null });
  expect(cross(curve(0.5, null))).toMatchObject({ kind: 'too-few-points', at: null });
});

test('of several crossings the first is given, with an interval over all and no difference', () => {
  const several = cross(curve([0.1, 0.1], [0.001, 0.001], [0.1, 0.1]));
  expect(several.kind).toBe('several');
  expect([several.at, several.low, several.high]).toEqual([5, 5, 15].map((x) => expect.closeTo(x, 9)));
  expect(crossingDifference(several, cross(curve(0.1, 0.001))).at).toBeNull();
});

test('an end that the sweep does not bound is left open', () => {
  const { low, high } = cross(curve(Array(6).fill(0.1), [0.004, 0.005, 0.02, 0.004, 0.005, 0.02]));
  expect(low).toBeLessThan(10);
  expect(high).toBeNull();
});

test('what a world adds to both strategies cancels in their difference', () => {
  const line = (shift) => curve(...[0, 10].map((y) => [-1, 0.5, 2].map((world) => y + world - shift)));
  const { at, low, high } = crossingDifference(cross(line(2), 5, false), cross(line(0), 5, false));
  expect([at, low, high]).toEqual([2, 2, 2].map((x) => expect.closeTo(x, 9)));
});

/** Outage falls tenfold in 10 dB, and is 1% at `truth`. Points and strategies share the worlds. */
function outageCurve(truth, worlds, random) {
  const factors = worlds.map((world) => world * (1 + 0.05 * normal(random)));
  return [5, 15, 25, 35].map((x) => ({
    x,
    samples: factors.map((factor) => 0.01 * 10 ** ((truth - x) / 10) * factor * (1 + 0.05 * normal(random))),
  }));
}

test.each([5, 10, 20])(
  'with %i replications, intervals cover the truth about 19 times in 20',
  { tags: 'slow' },
  (n) => {
    const trials = 300;
    const covers = ({ low, high }, truth) => Number(low !== null && high !== null && low <= truth && truth <= high);
    const covered = [0, 0];
    for (let trial = 0; trial < trials; trial++) {
      const key = StreamKey.root(n, trial);
      const random = key.child('curves').open();
      const worlds = Array.from({ length: n }, () => Math.exp(0.25 * normal(random) - 0.25 ** 2 / 2));
      const [first, second] = [18, 21].map((truth) =>
        findCrossing(outageCurve(truth, worlds, random), 0.01, true, key),
      );
      covered[0] += covers(first, 18);
      covered[1] += covers(crossingDifference(second, first), 3);
    }
    for (const count of covered) expect(Math.abs(count / trials - 0.95)).toBeLessThan(0.035);
  },
);

test('no end of an interval lies outside the sweep', () => {
  const random = KEY.child('ends').open();
  const noisy = () => curve(...[0.3, 0.1, 0.03].map((y) => [0, 1, 2].map(() => y * Math.exp(0.4 * normal(random)))));
  const pairs = Array.from({ length: 40 }, (_, k) => [0, 1].map(() => cross(noisy(), 0.03 + 0.007 * k)));
  const ends = (located) => located.flatMap(({ low, high }) => [low, high]).filter((end) => end !== null);
  const own = ends(pairs.flat());
  expect(own.length).toBeGreaterThan(50);
  expect(own.filter((end) => end < 0 || end > 20)).toEqual([]);
  expect(ends(pairs.map(([a, b]) => crossingDifference(a, b))).filter((end) => Math.abs(end) > 20)).toEqual([]);
});

test('on a log axis, the crossing, its interval and a difference are in the swept unit', () => {
  const spacing = { place: Math.log, valueAt: Math.exp };
  const decades = (...ys) => ys.map((y, k) => ({ x: 10 ** k, samples: [y - 0.01, y, y + 0.01] }));
  const [early, late] = [decades(1, 3, 5), decades(-1, 1, 3)].map((points) =>
    findCrossing(points, 2, false, KEY, spacing),
  );
  expect([early.at, late.at]).toEqual([10 ** 0.5, 10 ** 1.5].map((x) => expect.closeTo(x, 9)));
  // Student's interval of the mean is ± 0.0248, which is ± 0.0124 decades.
  expect(Math.log10(early.high / early.low) / 2).toBeCloseTo(0.0124, 2);
  expect(crossingDifference(late, early).at).toBeCloseTo(10 ** 1.5 - 10 ** 0.5, 9);
  expect(crossingDifference(late, early).high / (late.high - early.high)).toBeCloseTo(1, 2);
  expect(findCrossing(decades(1, 2, 5), 2, false, KEY, spacing).at).toBe(10);
});

test('a step is coarse where the curve bends by more than the interval allows for', () => {
  // y = x + c x (x - 10) meets 5 at 5 on the line, and about 25 c further on in truth. 1/400 of the axis is 0.05.
  const bent = (c, spread = 0) =>
    curve(...[0, 10, 20 + 200 * c].map((y) => (spread ? [y - spread, y, y + spread] : y)));
  expect([0, 0.0019, 0.0021, -0.0021].map((c) => cross(bent(c), 5, false).line)).toEqual([
    'close',
    'close',
    'coarse',
    'coarse',
  ]);
  expect([0.01, 0.5].map((spread) => cross(bent(0.02, spread), 5, false).line)).toEqual(['coarse', 'close']);
  expect(cross(curve(-10, 0, 10), 5, false).line).toBe('close');
  expect(cross(curve(-30, 0, 10), 5, false).line).toBe('coarse');
  expect(cross(curve(0.1, 0.001, 1e-5)).line).toBe('close');
  expect([cross(curve(0.1, 0.001)).line, cross(curve(0.1, 0.001, 0)).line]).toEqual(['untested', 'untested']);
  expect(cross(curve(0.1, 0.01)).line).toBe('close');
});
