import type { Random } from '../../engine/random.js';
import type { Coordinates } from '../region.js';
import type { Leg, Route } from './track.js';

/** A mobility model, built for one region. */
export interface Mobility {
  /** One user's legs. `place` draws a point from the population's placement. */
  legs(random: Random, place: () => Coordinates): Iterable<Leg>;
  /** Wraps one user's route, for a model that is not trusted to give the same legs each time. */
  guard?(route: Route): Route;
  /** Whether the legs may end, at the cell's edge. */
  leaves: boolean;
  /** In m/s. Infinity where it is not known before a run. */
  meanSpeed: number;
}

export interface MobilityTraits {
  /** Its users never move. */
  still: boolean;
  /** It starts in a steady state of its own, and so takes no placement. */
  placesItself: boolean;
}
