import { createRequire } from 'node:module';
import { z } from 'zod';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { altered, type FadingModel } from './fading.js';
import { scatter, scatterSchema } from './rayleigh.js';

/** The logarithm of a Rayleigh gain is tabulated over this range. Beyond it, the table's ends go on in straight lines. */
const [LEAST, MOST, STEP] = [-30, 3, 1 / 32];

const tables = new Map<number, Float64Array>();

/** For each Rayleigh gain, the logarithm of the gain with the same rank under the gamma law of shape m and mean 1. */
function rankTable(m: number): Float64Array {
  const jStat = createRequire(import.meta.url)('jstat') as { lowRegGamma(shape: number, x: number): number };
  return Float64Array.from({ length: (MOST - LEAST) / STEP + 1 }, (_, k) => {
    const rank = -Math.expm1(-Math.exp(LEAST + k * STEP));
    let [low, high] = [-100, 5];
    while (high - low > 1e-9) {
      const middle = (low + high) / 2;
      if (jStat.lowRegGamma(m, m * Math.exp(middle)) < rank) low = middle;
      else high = middle;
    }
    return low;
  });
}

function reshape(table: Float64Array, amplitudes: Float64Array): void {
  for (let k = 0; k < amplitudes.length; k += 2) {
    const logGain = Math.log(amplitudes[k] ** 2 + amplitudes[k + 1] ** 2 + Number.MIN_VALUE);
    const position = (logGain - LEAST) / STEP;
    const below = Math.max(0, Math.min(table.length - 2, Math.floor(position)));
    const scale = Math.exp((table[below] + (position - below) * (table[below + 1] - table[below]) - logGain) / 2);
    amplitudes[k] *= scale;
    amplitudes[k + 1] *= scale;
  }
}

/**
 * Nakagami's (1960) law, in which the power gain is gamma distributed with shape m. The law says nothing of time or
 * frequency, so each Rayleigh gain is replaced by the gain of the same rank, and keeps its phase.
 */
export const nakagami = defineModel(
  z
    .strictObject({
      model: z.literal('nakagami'),
      m: z.number().min(0.5).max(50).describe('1 is Rayleigh fading, and more is milder.'),
      ...scatterSchema.shape,
    })
    .describe('A gamma-distributed power gain, which rises and falls over time and channels as Rayleigh fading does.'),
  (options, cell: CellSettings): FadingModel => {
    const scattered = scatter(options, cell);
    return {
      memory: scattered.memory,
      unpredictable:
        'nakagami fading is not Gaussian, so it cannot be predicted; write "predictor: none", or "fading: { model: rician, k: 4 dB }" for fading as mild as m = 2',
      forUser(key, still) {
        if (!tables.has(options.m)) tables.set(options.m, rankTable(options.m));
        const table = tables.get(options.m)!;
        return altered(scattered.forUser(key, still), (amplitudes) => reshape(table, amplitudes));
      },
    };
  },
);
