import { errorFunction } from 'simple-statistics';
import type { StreamKey } from '../../engine/random.js';
import { CorrelatedProcess } from './correlated.js';
import type { PathLoss } from './path-loss/path-loss.js';

/** Whether one user has line of sight, given the distance it has travelled and its distance from the station, in m. */
export type Sight = (travelled: number, distance: number) => boolean;

/** The user's line-of-sight draw changes this many times in one correlation distance; more often would only make it flicker. */
const DRAWS = 5;
const FIXED: Sight[] = [() => false, () => true];

/**
 * A user has line of sight while a draw, uniform on 0 to 1 and correlated over the distance it travels, is under the
 * model's probability for where it is. So the share of users in sight is right at every distance.
 */
export function sightModel({ sight }: PathLoss, key: StreamKey): Sight {
  if (typeof sight === 'boolean') return FIXED[+sight];
  const process = new CorrelatedProcess(sight.distance, key.open());
  const spacing = sight.distance / DRAWS;
  let drawnAt = -1;
  let uniform = 0;
  return (travelled, distance) => {
    const point = Math.floor(travelled / spacing);
    if (point !== drawnAt) uniform = (1 + errorFunction(process.at(point * spacing) / Math.SQRT2)) / 2;
    drawnAt = point;
    return uniform <= sight.probability(distance);
  };
}
