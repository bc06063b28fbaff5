// A link that has only the rates of a table of modulation and coding schemes (MCS).
import { targetSinr } from '../../noma/group.js';
import { gapsOf, ROUNDING, shannonLink, type Gaps, type LinkModel, type RateCurve } from './link.js';

/** Pads rising values with Infinity to a length that is a power of two, as `countBelow` needs. */
function padded(values: readonly number[]): Float64Array {
  return Float64Array.from({ length: 2 ** Math.ceil(Math.log2(values.length + 1)) }, (_, k) => values[k] ?? Infinity);
}

/** Counts the rising values below `limit`. It bisects without a branch, as it runs for each user and channel. */
function countBelow(values: Float64Array, limit: number): number {
  let count = 0;
  for (let half = values.length >> 1; half > 0; half >>= 1) count += half & -+(values[count + half - 1] < limit);
  return count;
}

/** The straight lines from the origin through some rising points. Beyond the last, y stays in proportion to x. */
function polyline(xs: readonly number[], ys: readonly number[]): (x: number) => number {
  const [from, to] = [padded([0, ...xs]), [0, ...ys]];
  return (x) => {
    const k = Math.max(1, countBelow(from, x));
    if (k > xs.length) return (x * to[k - 1]) / from[k - 1];
    return to[k - 1] + ((x - from[k - 1]) * (to[k] - to[k - 1])) / (from[k] - from[k - 1]);
  };
}

/** Between two steps 2^rate - 1 is linear in the SINR. Where all steps have one gap, that is Shannon's curve. */
function curveThrough(sinrs: readonly number[], rates: readonly number[]): RateCurve {
  const atCapacity = rates.map(targetSinr);
  const [forwards, backwards] = [polyline(sinrs, atCapacity), polyline(atCapacity, sinrs)];
  return { rateAt: (sinr) => Math.log1p(forwards(sinr)) / Math.LN2, sinrFor: (rate) => backwards(targetSinr(rate)) };
}

/** `steps` are the rates in bit/s/Hz, and `sinrs` what each needs, linear. Both rise, and are above 0. */
export function tableLink(
  sinrs: readonly number[],
  steps: readonly number[],
  { gap, hasOneGap }: Gaps = gapsOf(sinrs, steps),
): LinkModel {
  const rates = Float64Array.of(0, ...steps);
  const thresholds = padded([0, ...sinrs]);
  const reaches = padded([0, ...steps.map((rate) => rate * ROUNDING)]);
  const smooth = hasOneGap ? shannonLink(gap).smooth : curveThrough(sinrs, steps);
  const rateAt = (sinr: number): number => rates[Math.max(0, countBelow(thresholds, sinr * ROUNDING) - 1)];
  return {
    gap,
    hasOneGap,
    maxRate: steps.at(-1)!,
    steps: Object.freeze([...steps]),
    smooth,
    roundDown: (rate) => rateAt(smooth.sinrFor(rate)),
    sinrFor: (wanted) => thresholds[countBelow(reaches, wanted)],
    rateAt,
    ratesAt(given, out, count) {
      // Neighbouring channels often lie on the same step.
      for (let k = 0, step = 0; k < count; k++) {
        const sinr = given[k] * ROUNDING;
        if (!(thresholds[step] < sinr && sinr <= thresholds[step + 1]))
          step = Math.max(0, countBelow(thresholds, sinr) - 1);
        out[k] = rates[step];
      }
    },
  };
}
