import { z } from 'zod';
import { LIMITS, overLimit } from '../common/limits.js';
import { quantity, share } from '../input/fields.js';
import { KeyError } from '../input/key-error.js';

export const precisionSchema = z.strictObject({
  power: quantity('decibel', { above: 0 })
    .optional()
    .describe('The widest ± of the mean power; of the median power with `time` or `drops` and no budget.'),
  outage: share({ above: 0 }).optional().describe('The widest ± of the outage, as a share of the outage itself.'),
  throughput: share({ above: 0 })
    .optional()
    .describe('The widest ± of the throughput, as a share of the throughput itself.'),
  max_replications: z
    .int()
    .min(2)
    .max(LIMITS.runs, overLimit('runs', 'runs'))
    .default(200)
    .describe('A sweep point stops here, however wide its intervals are.'),
});

/** How tight the intervals must be: `power` in dB, the others as shares. */
export interface Precision {
  power?: number;
  outage?: number;
  throughput?: number;
  max_replications: number;
}

/** The precision that is asked for, if any. Throws unless it can be worked towards. */
export function checkedPrecision(given: Precision | 'none' | undefined, replications: number): Precision | undefined {
  if (given === undefined || given === 'none') return undefined;
  if ((given.power ?? given.outage ?? given.throughput) === undefined)
    throw new KeyError(['precision'], 'needs a target: power, outage or throughput');
  if (given.max_replications < replications) {
    throw new KeyError(
      ['precision', 'max_replications'],
      `${given.max_replications} is less than the ${replications} replications that are the least number; raise it`,
    );
  }
  return given;
}

/** The most replications that a point can come to. */
export function mostReplications(point: { replications: number; precision?: Precision }): number {
  return point.precision?.max_replications ?? point.replications;
}
