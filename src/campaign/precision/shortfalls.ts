import { pointTitle } from '../point-title.js';
import type { PointResults, Results } from '../results.js';
import { isWhole, widthsOf, type Width } from './widths.js';

function inWords({ figure, reached, target }: Width): string {
  if (reached === Infinity) return figure === 'power' ? 'power has no interval' : `no ${figure} was seen`;
  const [scale, unit] = figure === 'power' ? [1, ' dB'] : [100, '%'];
  const shown = (width: number): string => `± ${+(width * scale).toPrecision(3)}${unit}`;
  return `${figure} is known to ${shown(reached)}, not ${shown(target)}`;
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
  return `${cause}, where ${wide.map(inWords).join(' and ')}`;
}

/** The points that lack their precision, and why. Worked out from the runs, so it holds for any folder as it stands. */
export function shortfalls({ manifest, points }: Results): string[] {
  return points.flatMap((point) => {
    const [shortfall, title] = [shortfallOf(point), pointTitle(manifest, point.values)];
    return shortfall ? [`precision not reached${title && ` at ${title}`}: ${shortfall}`] : [];
  });
}
