import type { Warn } from '../../common/warnings.js';
import type { PointResults, Results } from '../../campaign/results.js';
import { aimsOf, rateMeasures, someHoldGroups } from '../aim.js';
import { sweepParts } from '../sweep-views.js';
import { powerMeasure } from '../wording.js';
import {
  channelChanges,
  failuresByPopulation,
  gapToBound,
  outage,
  outageByPopulation,
  powerByPopulation,
  powerByStrategy,
  RANK_FIGURES,
  ratesAchieved,
  showsRanks,
  throughput,
  throughputDistribution,
} from './comparisons.js';
import { differenceFigures } from './differences.js';
import type { Figure, FigureMaker } from './figure.js';
import { uniqueNames } from './file-names.js';
import { groupMap } from './groups.js';
import { keyTitle, uncapitalised } from './key-titles.js';
import { cellMap, outageByCell, powerByCell, sinrDistribution } from './network.js';
import { outageByCause, outageByDistance } from './outage.js';
import { ownPlots } from './own.js';
import { PACKET_FIGURES } from './packets.js';
import { convergence, powerAgainstTime, powerAndOutage, powerDistribution } from './power.js';
import { Style } from './style.js';
import { sweepFigures } from './sweep.js';
import { powerOverTime } from './timeline.js';
import { withUnsettledKey } from './unsettled.js';

/** The figures of a point, led by what its strategies leave free. */
function makersFor({ strategies }: PointResults): FigureMaker[] {
  const aims = aimsOf(strategies);
  // Less power is better only where nobody turns power into throughput.
  const savesPower = aims.includes('power') && !aims.includes('throughput');
  const [isAdaptive, powerVaries] = [rateMeasures(strategies).length > 0, aims.some((aim) => aim.includes('power'))];
  return [
    ...(strategies.some(({ packets }) => packets) ? PACKET_FIGURES : []),
    ...(aims.includes('throughput') ? [throughput] : []),
    ...(savesPower ? [powerAndOutage, powerDistribution] : []),
    ...(powerVaries && !savesPower ? [powerByStrategy] : []),
    ...(aims.includes('outage') && !savesPower ? [outage] : []),
    ...(isAdaptive ? [throughputDistribution, ...ratesAchieved] : []),
    ...(powerVaries ? [powerOverTime] : []),
    cellMap,
    sinrDistribution,
    powerByCell,
    outageByCell,
    groupMap,
    outageByCause,
    outageByDistance,
    outageByPopulation,
    failuresByPopulation,
    powerByPopulation,
    ...(showsRanks(strategies) ? RANK_FIGURES : []),
    ...(someHoldGroups(strategies) ? [channelChanges] : []),
    gapToBound,
    ...(savesPower ? [powerAgainstTime, convergence] : []),
  ];
}

/** A report's figures: those that the scenario asks for, those of each part of a sweep, and the first point's. */
export interface Gallery<T extends Figure = Figure> {
  own: T[];
  parts: { subject: string; figures: T[] }[];
  point: T[];
}

/** Makes all of a report's figures. `warn` is told why a requested plot is not drawn as it was asked for. */
export function figuresOf(results: Results, warn: Warn = () => {}): Gallery {
  const style = new Style([
    ...new Set(results.points.flatMap(({ strategies }) => strategies.map(({ label }) => label))),
  ]);
  const subject = { results, point: results.points[0], power: powerMeasure(results), style };
  const unique = uniqueNames();
  const finished = (figure: Figure): Figure => withUnsettledKey({ ...figure, name: unique(figure.name) });
  const own = ownPlots(results, style, warn).map(finished);
  // A plot from `report.plots` replaces a built-in one of the same name.
  const others = (figures: Figure[]): Figure[] =>
    figures.filter(({ name }) => !own.some((plot) => plot.name.toLowerCase() === name)).map(finished);
  return {
    own,
    parts: sweepParts(results).map((part, k) => ({
      subject: uncapitalised(keyTitle(results, part.along).words),
      figures: others(sweepFigures(part, style, k > 0 ? `sweep-${k + 1}` : 'sweep')),
    })),
    point: others([...differenceFigures(subject), ...makersFor(subject.point).flatMap((make) => make(subject) ?? [])]),
  };
}
