import { z } from 'zod';
import { orPlugin } from '../plugins/models.js';
import { powerModels } from './power/models.js';
import { predictorModels } from './predictor/models.js';

const keys = {
  power: orPlugin(powerModels.schema, 'power control').describe(
    'How the powers are set in each slot. It may be the file of a plug-in.',
  ),
  predictor: predictorModels.schema.describe(
    'What the gains of the present slot, and of the coming epoch, are taken to be.',
  ),
  rates: z
    .enum(['target', 'adaptive'])
    .describe('Whether each user is sent its QoS rate, or as much as its planned SINR carries.'),
};

/** How the base station sends, whatever the grouping. */
export const stationSchema = z.strictObject({
  predictor: keys.predictor.prefault({ model: 'none' }),
  power: keys.power.prefault({ model: 'least' }),
  rates: keys.rates.default('target'),
});

/** The same keys for one entry, where each replaces the scenario's. */
export const simSchema = z.strictObject(keys).partial();

export type StationSettings = z.output<typeof stationSchema>;
