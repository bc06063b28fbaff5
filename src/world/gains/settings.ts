import { z } from 'zod';
import { LIMITS } from '../../common/limits.js';
import { filePath, quantity } from '../../input/fields.js';

export const gainsSchema = z.strictObject({
  file: filePath().describe('A `.npy` array of time x user x channel, or a CSV of `time,id,g0,...`.'),
  period: quantity('time', { min: 1e-9, max: LIMITS.durationDays * 86_400 })
    .optional()
    .describe('Between the samples. A `.npy` file needs it; a CSV has its own times.'),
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
