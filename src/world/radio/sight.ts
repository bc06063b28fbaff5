import { inverseErrorFunction } from 'simple-statistics';
import type { StreamKey } from '../../engine/random.js';
import { CorrelatedProcess } from './correlated-process.js';
import type { PathLoss } from './path-loss/path-loss.js';

/** A link's LOS state, from 0 (NLOS) to 1 (LOS), given the distance travelled and the distance from the site, in m. */
export type Sight = (travelled: number, distance: number) => number;

/** Grid points in one correlation distance. On a finer grid the draw is so rough that even the soft state jumps. */
const STEPS = 2;
const FIXED: Sight[] = [() => 0, () => 1];

/**
 * The soft line-of-sight (LOS) state of 3GPP TR 38.901, eq. 7.6-18: 1/2 + atan(sqrt(20 / wavelength) (F - G)) / pi.
 * G is standard normal and correlated over the distance travelled. F is the normal quantile of the LOS probability p,
 * so P(state > 1/2) = p. A `still` user has the hard state of the standard's drops and calibration.
 */
export function sightModel({ sight }: PathLoss, key: StreamKey, wavelength: number, still: boolean): Sight {
  if (typeof sight === 'boolean') return FIXED[+sight];
  const draw = new CorrelatedProcess(sight.distance, key.child('sight').open(), STEPS);
  const sharpness = Math.sqrt(20 / wavelength);
  return (travelled, distance) => {
    const probability = sight.probability(distance);
    if (probability >= 1) return 1;
    const lead = Math.SQRT2 * inverseErrorFunction(2 * probability - 1) - draw.at(travelled);
    return still ? +(lead >= 0) : 0.5 + Math.atan(sharpness * lead) / Math.PI;
  };
}
