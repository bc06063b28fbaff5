import { pointTitle } from '../../scenario/sweep/titles.js';
import type { PointResults, Results } from '../results.js';
import { isWhole, widthsOf, type Width } from './widths.js';

const MOST_NAMED = 4;

function inWords({ figure, metric, of, reached, target, unseen }: Width): string {
  if (unseen) return `no ${figure} was seen for ${of.join(' or ')}`;
  const noun = metric === 'power_median_dbm' ? 'median power' : figure;
  const subject = of.length > 1 ? `the difference in ${noun} between ${of.join(' and ')}` : `the ${noun} of ${of[0]}`;
  if (reached === Infinity) return `${subject} has no interval`;
  const [scale, unit] = figure === 'power' ? [1, ' dB'] : [100, '%'];
  const base = figure === 'power' ? '' : of.length > 1 ? ` of the larger ${noun}` : ' of itself';
  const shown = (width: number): string => `± ${+(width * scale).toPrecision(3)}${unit}`;
  return `${subject} is known to ${shown(reached)}${base}, not ${shown(target)}`;
}

function shortfallOf(point: PointResults): string | undefined {
  if (!point.precision) return undefined;
  if (!isWhole(point))
    return `runs of the first ${point.replications} replications are missing; run the scenario again`;
  const wide = widthsOf(point).filter(({ reached, target }) => reached > target);
  if (wide.length === 0) return undefined;
  const cause =
    point.replications < point.precision.max_replications
      ? `the campaign was interrupted after ${point.replications} replications`
      : `max_replications ended it at ${point.replications}`;
  const more = wide.length > MOST_NAMED ? [`and ${wide.length - MOST_NAMED} more intervals are too wide`] : [];
  return `${cause}, where ${[...wide.slice(0, MOST_NAMED).map(inWords), ...more].join('; ')}`;
}

/** The points that lack their precision, and why. Worked out from the runs, so it holds for any folder as it stands. */
export function shortfalls({ manifest, points }: Results): string[] {
  return points.flatMap((point) => {
    const [shortfall, title] = [shortfallOf(point), pointTitle(manifest, point.values)];
    return shortfall ? [`precision not reached${title && ` at ${title}`}: ${shortfall}`] : [];
  });
}
