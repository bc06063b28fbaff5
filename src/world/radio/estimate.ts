import { z } from 'zod';
import { RandomTable, type StreamKey } from '../../engine/random.js';
import type { Nanoseconds } from '../../engine/time.js';
import { quantity } from '../../input/fields.js';
import { complexGaussian } from './fading/phasor.js';

export const csiSchema = z.strictObject({
  delay: quantity('time', { min: 0 })
    .prefault('0 s')
    .describe('The whole age of the gains that the base station knows.'),
  error: z.number().min(0).max(1).default(0).describe("The share of noise in the variance of the fading's estimate."),
  period: quantity('time', { min: 1e-9 })
    .optional()
    .describe('Between the reports that a predictor may use. Default: the slot.'),
});

const noise = new Float64Array(2);

/**
 * The usual Gaussian model of estimation error: the known fading is sqrt(1 - e) h + sqrt(e) w, for e from 0 to 1, with
 * w a unit complex Gaussian that is new for each user, channel and time.
 */
export class EstimationError {
  private readonly table: RandomTable;
  private readonly signal: number;
  private readonly noise: number;

  constructor(error: number, key: StreamKey) {
    this.table = new RandomTable(key.open());
    this.signal = Math.sqrt(1 - error);
    this.noise = Math.sqrt(error);
  }

  /** Blurs the amplitudes in `out`, which start at `firstChannel`. */
  blur(time: Nanoseconds, firstChannel: number, out: Float64Array): void {
    const row = this.table.hashOf(time);
    for (let k = 0; k < out.length; k += 2) {
      complexGaussian(this.table, row, firstChannel + (k >> 1), noise);
      out[k] = this.signal * out[k] + this.noise * noise[0];
      out[k + 1] = this.signal * out[k + 1] + this.noise * noise[1];
    }
  }
}
