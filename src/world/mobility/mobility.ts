import type { Random } from '../../engine/random.js';
import type { Point } from '../placement.js';
import type { Leg } from './track.js';

/** A mobility model, built for one cell. */
export interface Mobility {
  /** One user's legs. `place` draws a point from the population's placement. */
  legs(random: Random, place: () => Point): Iterable<Leg>;
  /** Whether the legs may end, at the cell's edge. */
  leaves: boolean;
}
