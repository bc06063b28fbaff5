import { z } from 'zod';
import { LIMITS } from '../../common/limits.js';
import { filePath, quantity } from '../../input/fields.js';

/** In s. Much further from 0, a time in nanoseconds is no longer exact. */
export const LONGEST: number = LIMITS.durationDays * 86_400;

export const gainsSchema = z.strictObject({
  file: filePath().describe('A `.npy` array of time x user x channel, or a CSV of `time,id,g0,...`.'),
  period: quantity('time', { min: 1e-9, max: LONGEST })
    .optional()
    .describe('Between the samples. A `.npy` file needs it; a CSV has its own times.'),
  start: quantity('time', { min: -LONGEST, max: LONGEST })
    .optional()
    .describe("The file's time that becomes 0. Default: 0."),
  values: z
    .enum(['power', 'amplitude'])
    .optional()
    .describe(
      'What real values are; an amplitude, such as `abs(h)`, is squared. Default: power. Complex values are amplitudes.',
    ),
  hold_last: z
    .boolean()
    .optional()
    .describe('Whether a user whose rows in a CSV stop early keeps its last gains. Default: such a file is refused.'),
});

export type GainsSettings = z.output<typeof gainsSchema>;
