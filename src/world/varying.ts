import { z } from 'zod';
import { moment, type Distribution } from '../engine/distribution.js';
import { quantity } from '../input/fields.js';
import { LIMITS } from '../common/limits.js';

/** A constant of `value`, or a distribution of such values. */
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

/** A speed that may vary by user. */
export const varyingSpeed = varying(quantity('speed', { min: 0, max: LIMITS.speed }));

/** A duration that may vary, and may be 0. */
export const varyingPause = varying(quantity('time', { min: 0 }));

/** A duration that may vary, and must make time pass. */
export const varyingDuration = varyingPause
  .refine((duration) => moment(duration) >= 1e-9, 'must be above 0')
  .meta({ distribution: true });
