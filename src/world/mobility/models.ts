import { modelChoice } from '../../input/models.js';
import type { Region } from '../region.js';
import { gaussMarkov } from './gauss-markov.js';
import { manhattan } from './manhattan.js';
import type { Mobility, MobilityTraits } from './mobility.js';
import { randomWaypoint } from './random-waypoint.js';
import { still } from './static.js';
import { straight } from './straight.js';

export const mobilityModels = modelChoice<Region, Mobility, MobilityTraits>()([
  still,
  straight,
  randomWaypoint,
  gaussMarkov,
  manhattan,
]);
