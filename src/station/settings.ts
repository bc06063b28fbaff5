import { z } from 'zod';
import { powerModels } from './power/models.js';

const keys = {
  power: powerModels.schema.describe('How the powers are set in each slot.'),
  rates: z
    .enum(['target', 'adaptive'])
    .describe('Whether each user is sent its QoS rate, or as much as its planned SINR carries.'),
};

/** How the base station sends, whatever the grouping. */
export const stationSchema = z.strictObject({
  power: keys.power.prefault({ model: 'least' }),
  rates: keys.rates.default('target'),
});

/** The same keys for one entry, where each replaces the scenario's. */
export const simSchema = z.strictObject(keys).partial();

export type StationSettings = z.output<typeof stationSchema>;
