import { z } from 'zod';
import { LIMITS } from '../common/limits.js';
import { quantity } from '../input/fields.js';
import { exponential, normal, openUniform, weightedIndex, type Random } from './random.js';

/** A constant, or a distribution of values. A lognormal's `sigma` is that of the natural logarithm. */
export type Distribution<T = number> =
  | T
  | { uniform: [T, T] }
  | { exponential: T }
  | { lognormal: { median: T; sigma: number } }
  | { choice: T[]; weights?: number[] };

/** The 99th percentile of the standard normal law. */
export const NORMAL_P99 = 2.326;

function weightsOf({ choice, weights }: { choice: number[]; weights?: number[] }): number[] {
  return weights ?? choice.map(() => 1);
}

export function draw(from: Distribution, random: Random): number {
  if (typeof from === 'number') return from;
  if ('uniform' in from) return from.uniform[0] + (from.uniform[1] - from.uniform[0]) * random();
  if ('exponential' in from) return from.exponential * exponential(random);
  if ('lognormal' in from) return from.lognormal.median * Math.exp(from.lognormal.sigma * normal(random));
  return from.choice[weightedIndex(weightsOf(from), random)];
}

/** The mean of the value (`power` 1) or of its reciprocal (`power` -1). */
export function moment(of: Distribution, power: 1 | -1 = 1): number {
  if (typeof of === 'number') return of ** power;
  if ('uniform' in of) {
    const [low, high] = of.uniform;
    if (power === 1 || low === high) return ((low + high) / 2) ** power;
    return Math.log(high / low) / (high - low);
  }
  if ('exponential' in of) return power === 1 ? of.exponential : Infinity;
  if ('lognormal' in of) return of.lognormal.median ** power * Math.exp(of.lognormal.sigma ** 2 / 2);
  const weights = weightsOf(of);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return of.choice.reduce((sum, value, k) => sum + (weights[k] && (weights[k] * value ** power) / total), 0);
}

/** The distribution's greatest value, or its 99th percentile if it is unbounded. */
export function upperEnd(of: Distribution): number {
  if (typeof of === 'number') return of;
  if ('uniform' in of) return of.uniform[1];
  if ('exponential' in of) return of.exponential * Math.log(100);
  if ('lognormal' in of) return of.lognormal.median * Math.exp(NORMAL_P99 * of.lognormal.sigma);
  return of.choice.reduce((most, value, k) => (of.weights?.[k] === 0 ? most : Math.max(most, value)), 0);
}

/**
 * A length-biased draw, weighted by the value (`power` 1) or by its reciprocal (-1), as met at a random instant, since
 * long holds and slow legs fill more time. `moment(from, power)` must be finite and above 0.
 */
export function drawBiased(from: Distribution, power: 1 | -1, random: Random): number {
  if (typeof from === 'number') return from;
  if ('uniform' in from) {
    const [low, high] = from.uniform;
    return power === 1 ? Math.sqrt(low ** 2 + (high ** 2 - low ** 2) * random()) : low * (high / low) ** random();
  }
  if ('exponential' in from) return from.exponential * (exponential(random) + exponential(random));
  if ('lognormal' in from) return draw(from, random) * Math.exp(power * from.lognormal.sigma ** 2);
  const weights = weightsOf(from).map((weight, k) => weight && weight * from.choice[k] ** power);
  return from.choice[weightedIndex(weights, random)];
}

/** Draws the residual life: what is left of a duration that is under way at a random instant. */
export function drawRemainder(from: Distribution, random: Random): number {
  return drawBiased(from, 1, random) * openUniform(random);
}

/** The schema of a setting that is either one `value` or a distribution of such values. */
export function varying<T>(value: z.ZodType<T, number | string>): z.ZodType<Distribution<T>, unknown> {
  const ascending = (pair: unknown[]): boolean =>
    !(typeof pair[0] === 'number' && typeof pair[1] === 'number' && pair[0] > pair[1]);
  return z
    .union([
      value,
      z.strictObject({ uniform: z.tuple([value, value]).refine(ascending, 'the lower end must come first') }),
      z.strictObject({ exponential: value }),
      z.strictObject({ lognormal: z.strictObject({ median: value, sigma: z.number().min(0).max(10) }) }),
      z
        .strictObject({ choice: z.array(value).min(1), weights: z.array(z.number().min(0)).optional() })
        .refine(({ choice, weights }) => !weights || (weights.length === choice.length && weights.some(Boolean)), {
          path: ['weights'],
          error: 'needs one weight for each choice, and not all 0',
        }),
    ])
    .meta({ distribution: true });
}

export const varyingSpeed = varying(quantity('speed', { min: 0, max: LIMITS.speed }));

export const varyingPause = varying(quantity('time', { min: 0 }));

/** The schema of a duration that may vary. Unlike `varyingPause`, its mean must be above 0, so that time passes. */
export const varyingDuration = varyingPause
  .refine((duration) => moment(duration) >= 1e-9, 'must be above 0')
  .meta({ distribution: true });
