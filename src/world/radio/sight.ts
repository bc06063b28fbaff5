import { inverseErrorFunction } from 'simple-statistics';
import type { StreamKey } from '../../engine/random.js';
import { CorrelatedProcess } from './correlated-process.js';
import type { PathLoss } from './path-loss/path-loss.js';

/** One link's line of sight, from 0 for none to 1, given the distance that the user has travelled and its distance from the site, in m. */
export type Sight = (travelled: number, distance: number) => number;

/** Grid points in one correlation distance. On a finer grid the draw is so rough that even the soft state jumps. */
const STEPS = 2;
const FIXED: Sight[] = [() => 0, () => 1];

/**
 * The soft line-of-sight state of 3GPP TR 38.901, equation 7.6-18: 1/2 + atan(sqrt(20 / wavelength) (F - G)) / pi, for a standard normal
 * G that is correlated over the distance travelled, and F the normal quantile of the model's probability. The state is over 1/2 with just that
 * probability. A `still` user passes from no state to another, and has the hard one of the standard's drops and calibration.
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
