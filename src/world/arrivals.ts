import { z } from 'zod';
import { exponential, type Random } from '../engine/random.js';
import { quantity } from '../input/fields.js';

const rate = quantity('perSecond', { min: 0 });
const step = z.strictObject({
  from: quantity('time', { min: 0 }).describe('The time from which this rate holds.'),
  rate: rate.describe('Before the first step, nobody arrives.'),
});

export const arrivalsSchema = z.union([
  rate,
  z
    .array(step)
    .min(1)
    .refine(
      (steps) => steps.every(({ from }, k) => k === 0 || from > steps[k - 1].from),
      'the steps must be in order of time',
    ),
]);

export type Arrivals = z.output<typeof arrivalsSchema>;

function spans(arrivals: Arrivals): { from: number; to: number; rate: number }[] {
  const steps = typeof arrivals === 'number' ? [{ from: 0, rate: arrivals }] : arrivals;
  return steps.map((step, k) => ({ ...step, to: steps.at(k + 1)?.from ?? Infinity }));
}

/** The times, in s, of a Poisson process whose rate changes in steps. */
export function* arrivalTimes(arrivals: Arrivals, random: Random): Generator<number> {
  // `wait` is the unit exponential draw that is left until the next arrival. What one step does not use carries over.
  let wait = exponential(random);
  for (const { from, to, rate } of spans(arrivals).filter((span) => span.rate > 0)) {
    let time = from;
    for (; time + wait / rate < to; wait = exponential(random)) yield (time += wait / rate);
    wait -= (to - time) * rate;
  }
}

export function expectedArrivals(arrivals: Arrivals, duration: number): number {
  return spans(arrivals).reduce(
    (sum, { from, to, rate }) => sum + rate * Math.max(0, Math.min(to, duration) - from),
    0,
  );
}
