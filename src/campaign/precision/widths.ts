import type { Estimate } from '../../metrics/interval.js';
import type { Warning } from '../../common/warnings.js';
import { ownMetric, type OwnMetric } from '../../metrics/own.js';
import { rowOf, type Metric } from '../../metrics/table.js';
import { pointTitle } from '../../scenario/sweep/titles.js';
import { invertsFading } from '../replications.js';
import { differenceOf, doNotDiffer, estimateOf, hasMedians, hasSamples, haveSettled } from '../estimates.js';
import type { PointResults, Results, StrategyResults } from '../results.js';

const TARGETS = ['power', 'outage', 'throughput'] as const;

/** An end this near to 0, in dB or as a share of the figure, is 0 but for rounding. */
const ROUNDING = 1e-9;

/** One of the intervals that a target applies to. */
interface Width {
  figure: (typeof TARGETS)[number] | OwnMetric;
  metric: Metric;
  /** The labels of a strategy and of the first, if it is their difference's interval; or of the one whose own it is. */
  of: string[];
  /** Half the interval, in dB or as a share of the figure. Infinite where the runs give nothing to go by. */
  reached: number;
  target: number;
  /** Whether that is because the figure was 0 throughout. */
  unseen: boolean;
}

/** The longer arm, since the interval of a share may be cut short on one side. */
function reachOf({ mean, low, high, settled }: Estimate): number {
  return settled === false || mean === null || low === null || high === null
    ? Infinity
    : Math.max(high - mean, mean - low);
}

/** A `relative` width is a share of the larger of the two means. Where that is 0, nothing is precise. */
function widthOf(
  strategy: StrategyResults,
  baseline: StrategyResults,
  metric: Metric,
  relative: boolean,
): Pick<Width, 'of' | 'reached' | 'unseen'> {
  const [own, other] = [strategy, baseline].map((one) => estimateOf(one, metric));
  const size = relative ? Math.max(Math.abs(own.mean ?? 0), Math.abs(other.mean ?? 0)) : 1;
  const both = [...new Set([strategy.label, baseline.label])];
  if (size === 0) return { of: both, reached: Infinity, unseen: true };
  const difference = differenceOf(strategy, baseline, metric);
  const reach = reachOf(difference);
  // Two that have always agreed differ by 0 ± 0, which says nothing of how well either is known. Their mean is judged then.
  const agree = strategy === baseline || reach === 0 || Math.abs(difference.mean!) + reach < ROUNDING * size;
  return { of: agree ? [strategy.label] : both, reached: (agree ? reachOf(own) : reach) / size, unseen: false };
}

/**
 * The mean where it has settled, and the median, which leads wherever any point's mean has not. With no median, as where
 * most slots are silent, only a mean that has settled will do.
 */
function powerMetrics(strategies: StrategyResults[]): Metric[] {
  if (!hasMedians(strategies)) return ['power_mean_dbm'];
  if (!haveSettled(strategies)) return ['power_median_dbm'];
  return strategies.some(invertsFading) ? ['power_mean_dbm', 'power_median_dbm'] : ['power_mean_dbm'];
}

/** How tight a point's intervals are, for each target that it has, the widest first. It depends on no other point. */
export function widthsOf({ precision, strategies }: PointResults): Width[] {
  const [first] = strategies;
  // Where all users have packets, the total throughput is only what was offered.
  const throughput = first.packets === 'all' ? 'perceived_throughput_bps' : 'throughput_bps';
  const metrics = {
    power: precision?.power === undefined ? [] : powerMetrics(strategies),
    outage: [first.no_demand ? 'failures' : 'outage'],
    throughput: [throughput],
  } as const;
  const widths = (
    figure: Width['figure'],
    metric: Metric,
    target: number | undefined,
    among: StrategyResults[],
  ): Width[] => {
    if (target === undefined) return [];
    const judged = among.length > 1 ? among.filter((strategy) => strategy !== first) : among;
    const baselineOf = (strategy: StrategyResults): StrategyResults => (among.includes(first) ? first : strategy);
    return judged
      .map((strategy) => ({
        figure,
        metric,
        target,
        ...widthOf(strategy, baselineOf(strategy), metric, figure !== 'power'),
      }))
      .sort((a, b) => b.reached - a.reached || 0);
  };
  return [
    ...TARGETS.flatMap((figure) =>
      metrics[figure].flatMap((metric) => widths(figure, metric, precision?.[figure], strategies)),
    ),
    ...Object.entries(precision?.diagnostics ?? {}).flatMap(([name, target]) => {
      const metric = ownMetric(name);
      return widths(
        metric,
        metric,
        target,
        strategies.filter((strategy) => estimateOf(strategy, metric).n > 0),
      );
    }),
  ];
}

/** A point that lacks a run is not judged: the runs that failed may be just the ones that differ. */
export function isWhole({ strategies }: PointResults): boolean {
  return strategies.every(({ runs }) => runs.every(Boolean));
}

/** Whether more replications would only repeat what a target is on. A plug-in's own numbers may vary even so. */
export function isFutile(point: PointResults): boolean {
  return doNotDiffer(point.strategies) && !(point.precision?.diagnostics && hasSamples(point));
}

const MOST_NAMED = 4;

function inWords({ figure, metric, of, reached, target, unseen }: Width): string {
  if (unseen) return `no ${figure} was seen for ${of.join(' or ')}`;
  const noun = ['power_median_dbm', 'perceived_throughput_bps'].includes(metric) ? rowOf(metric).noun : figure;
  const subject = of.length > 1 ? `the difference in ${noun} between ${of.join(' and ')}` : `the ${noun} of ${of[0]}`;
  if (reached === Infinity)
    return `${subject} has ${metric === 'power_mean_dbm' ? 'not settled, or has ' : ''}no interval`;
  const [scale, unit] = figure === 'power' ? [1, ' dB'] : [100, '%'];
  const base = figure === 'power' ? '' : of.length > 1 ? ` of the larger ${noun}` : ' of itself';
  const shown = (width: number): string => `± ${+(width * scale).toPrecision(3)}${unit}`;
  return `${subject} is known to ${shown(reached)}${base}, not ${shown(target)}`;
}

function shortfallOf(point: PointResults): string | undefined {
  if (!point.precision) return undefined;
  if (!isWhole(point))
    return `runs of the first ${point.replications} replications are missing; run the scenario again`;
  if (isFutile(point)) return 'the replications do not differ, so no number of them gives an interval';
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
export function shortfalls({ manifest, points }: Results): Warning[] {
  return points.flatMap((point): Warning[] => {
    const [shortfall, title] = [shortfallOf(point), pointTitle(manifest, point.values)];
    return shortfall ? [`precision not reached${title && ` at ${title}`}: ${shortfall} [precision-missed]`] : [];
  });
}
