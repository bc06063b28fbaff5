import { z } from 'zod';
import { defineModel, modelChoice } from '../../input/models.js';
import type { Region } from '../region/region.js';
import { manhattan } from './manhattan.js';
import { standing, type Mobility, type MobilityTraits } from './mobility.js';
import { randomWaypoint } from './random-waypoint.js';
import { gaussMarkov, straight } from './walkers.js';

const still = defineModel(
  'no motion',
  z.strictObject({ model: z.literal('static') }).describe('Stays where it is placed.'),
  (): Mobility => ({ leaves: false, topSpeed: 0, legs: (_, place) => [standing(...place())] }),
  { still: true },
);

export const mobilityModels = modelChoice<Region, Mobility, MobilityTraits>()([
  still,
  straight,
  randomWaypoint,
  gaussMarkov,
  manhattan,
]);
