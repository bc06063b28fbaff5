import type { Results } from '../../campaign/results.js';
import { powerMeasure } from '../wording.js';
import { channelChanges, gapToBound, outageByPopulation, powerByPopulation } from './comparisons.js';
import type { Figure } from './figure.js';
import { groupMap } from './groups.js';
import { outageByCause, outageByDistance } from './outage.js';
import { convergence, powerAgainstTime, powerAndOutage, powerDistribution } from './power.js';
import { Style } from './style.js';
import { sweepFigures } from './sweep.js';
import { powerOverTime } from './timeline.js';

const OF_A_POINT = [
  powerAndOutage,
  powerDistribution,
  powerOverTime,
  groupMap,
  outageByCause,
  outageByDistance,
  outageByPopulation,
  powerByPopulation,
  channelChanges,
  gapToBound,
  powerAgainstTime,
  convergence,
];

/** The figures over a sweep, and those of its first point, or of the only one. */
export function figuresOf(results: Results): { sweep: Figure[]; point: Figure[] } {
  const style = new Style([
    ...new Set(results.points.flatMap(({ strategies }) => strategies.map(({ label }) => label))),
  ]);
  const subject = { results, point: results.points[0], power: powerMeasure(results), style };
  return {
    sweep: results.points.length > 1 ? sweepFigures(results, style) : [],
    point: OF_A_POINT.map((make) => make(subject)).filter((figure) => figure !== undefined),
  };
}
