import fc from 'fast-check';
import { mean, sampleCorrelation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { draw, drawBiased, drawRemainder, moment } from '../../src/engine/distribution.js';
import { RandomTable, StreamKey } from '../../src/engine/random.js';
import { EventQueue } from '../../src/engine/time.js';
import { range } from '../support/twins.js';

test('events run by time, then rank, then insertion, and none at or after the end', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(6), fc.nat(2)), { size: 'medium' }), (events) => {
      const [queue, ran] = [new EventQueue(6), []];
      events.forEach(([time, rank], k) => queue.schedule(time, rank, () => ran.push([queue.now, rank, k])));
      while (queue.step());
      const sorted = events.map((event, k) => [...event, k]).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
      expect(ran).toEqual(sorted.filter(([time]) => time < 6));
    }),
  );
});

test('an event cannot lie in the past or between nanoseconds', () => {
  for (const time of [-1, 0.5, NaN]) expect(() => new EventQueue(9).schedule(time, 0, () => {})).toThrow(RangeError);
});

test('equal keys give equal streams, and keys that only look alike do not', () => {
  const first = (...parts) =>
    StreamKey.root(1, 0)
      .child(...parts)
      .open()();
  expect(first('a', 1)).toBe(first('a', 1));
  expect(new Set([first('a', 1), first('a', '1'), first('a1'), first('a,1')]).size).toBe(4);
});

test('neighbouring seeds, rows and columns give unrelated numbers', () => {
  const table = new RandomTable(StreamKey.root(1, 0).open());
  for (const at of [
    (k) => StreamKey.root(k, 0).open()(),
    (k) => table.at(k, 0),
    (k) => table.at(0, k),
    (k) => table.at(k * 2 ** 32, 0),
  ]) {
    const values = range(10_000).map(at);
    expect(Math.abs(mean(values) - 0.5)).toBeLessThan(0.012);
    expect(Math.abs(sampleCorrelation(values.slice(1), values.slice(0, -1)))).toBeLessThan(0.04);
  }
});

// A value met at a random instant has the mean E[x²] / E[x], and half of it is left.
test.each([
  [{ uniform: [1, 3] }, 2, 13 / 6],
  [{ exponential: 2 }, 2, 4],
  [{ lognormal: { median: 2, sigma: 0.5 } }, 2 * Math.exp(0.125), 2 * Math.exp(0.375)],
  [{ choice: [1, 5], weights: [3, 1] }, 2, 3.5],
])('%j has its mean, also when met at a random instant', (distribution, plain, biased) => {
  const random = StreamKey.root(1, 0).open();
  const average = (one) => mean(range(50_000).map(one));
  expect(moment(distribution)).toBeCloseTo(plain, 12);
  expect(average(() => draw(distribution, random)) / plain).toBeCloseTo(1, 1.4);
  expect(average(() => drawBiased(distribution, 1, random)) / biased).toBeCloseTo(1, 1.4);
  expect(average(() => drawRemainder(distribution, random)) / biased).toBeCloseTo(0.5, 1.7);
});
