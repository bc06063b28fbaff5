import { z } from 'zod';
import { fromDb } from '../../../common/decibels.js';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { SPEED_OF_LIGHT } from '../path-loss/path-loss.js';
import { altered, phasor, type FadingModel } from './fading.js';
import { scatter, scatterSchema } from './rayleigh.js';

const direct = new Float64Array(2);

/**
 * Rice's (1948) model: the scattered field plus one direct path that carries K / (K + 1) of the power, for any K in dB. The
 * direct path arrives at an angle drawn once for each user, and is the same on all channels.
 */
export const rician = defineModel(
  z
    .strictObject({
      model: z.literal('rician'),
      k: quantity('decibel', { min: -100, max: 100 }).describe(
        'The power of the direct path over that of the scattered ones.',
      ),
      ...scatterSchema.shape,
    })
    .describe('A direct path besides the scattered ones.'),
  (options, cell: CellSettings): FadingModel => {
    const ratio = fromDb(options.k);
    const [directShare, scatteredShare] = [Math.sqrt(ratio / (ratio + 1)), Math.sqrt(1 / (ratio + 1))];
    const scattered = scatter(options, cell);
    const forUser: FadingModel['forUser'] = (key, still) => {
      const random = key.child('direct').open();
      const [phase, turnsPerMetre] = [random(), (Math.cos(Math.PI * random()) * cell.carrier) / SPEED_OF_LIGHT];
      return altered(scattered.forUser(key, still), (out, { travelled }) => {
        phasor(phase + turnsPerMetre * travelled, direct, 0);
        for (let k = 0; k < out.length; k++) out[k] = scatteredShare * out[k] + directShare * direct[k & 1];
      });
    };
    return { forUser, memory: { ...scattered.memory!, direct: 1 / (1 + 1 / ratio) } };
  },
);
