import type { Estimate } from '../../metrics/interval.js';
import type { Warning } from '../../common/warnings.js';
import { ownMetric, type OwnMetric } from '../../metrics/own.js';
import { rowOf, type Metric } from '../../metrics/table.js';
import { pointTitle } from '../../scenario/sweep/titles.js';
import { invertsFading } from '../replications.js';
import {
  differenceOf,
  allHaveIdenticalReplications,
  estimateOf,
  hasMedians,
  hasSamples,
  haveSettled,
} from '../estimates.js';
import type { PointResults, Results, StrategyResults } from '../results.js';

const TARGETS = ['power', 'outage', 'throughput'] as const;

/** An interval's end that is this near to 0, in dB or relative to the figure, is 0 but for rounding error. */
const ROUNDING = 1e-9;

/** One of the confidence intervals that a target of `precision` applies to. */
interface Width {
  figure: (typeof TARGETS)[number] | OwnMetric;
  metric: Metric;
  /** For a paired difference, the labels of a strategy and of the first one. Otherwise one strategy's label. */
  of: string[];
  /** The interval's half-width, in dB or relative to the figure. Infinite where the runs give no interval. */
  reached: number;
  target: number;
  /** Whether `reached` is infinite because the figure was 0 in every run. */
  unseen: boolean;
}

/** An interval's half-width, taken as its longer arm, since the interval of a proportion may be asymmetric. */
function halfWidthOf({ mean, low, high, settled }: Estimate): number {
  return settled === false || mean === null || low === null || high === null
    ? Infinity
    : Math.max(high - mean, mean - low);
}

/** A paired difference's half-width. If `relative`, it is divided by the larger mean, and infinite if that is 0. */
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
  const reach = halfWidthOf(difference);
  // Two strategies that always agreed differ by 0 ± 0, which says nothing of precision, so their mean is judged.
  const agree = strategy === baseline || reach === 0 || Math.abs(difference.mean!) + reach < ROUNDING * size;
  return { of: agree ? [strategy.label] : both, reached: (agree ? halfWidthOf(own) : reach) / size, unseen: false };
}

/**
 * The metrics that the target for power applies to: the mean if it has settled, and the median if the report may lead
 * with it, as it does when any point's mean has not. With no median, as where most slots are silent, the mean is used.
 */
function powerMetrics(strategies: StrategyResults[]): Metric[] {
  if (!hasMedians(strategies)) return ['power_mean_dbm'];
  if (!haveSettled(strategies)) return ['power_median_dbm'];
  return strategies.some(invertsFading) ? ['power_mean_dbm', 'power_median_dbm'] : ['power_mean_dbm'];
}

/** The half-widths of a point's intervals, for each of its targets, widest first. No other point affects them. */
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

/** Whether all of a point's runs are stored. If not, it is not judged: the failed runs may be the ones that differ. */
export function isWhole({ strategies }: PointResults): boolean {
  return strategies.every(({ runs }) => runs.every(Boolean));
}

/** Whether more replications would only repeat the targeted metrics. A plug-in's own metrics may still vary. */
export function cannotGainPrecision(point: PointResults): boolean {
  return allHaveIdenticalReplications(point.strategies) && !(point.precision?.diagnostics && hasSamples(point));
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
  if (cannotGainPrecision(point)) return 'the replications do not differ, so no number of them gives an interval';
  const wide = widthsOf(point).filter(({ reached, target }) => reached > target);
  if (wide.length === 0) return undefined;
  const cause =
    point.replications < point.precision.max_replications
      ? `the campaign was interrupted after ${point.replications} replications`
      : `max_replications ended it at ${point.replications}`;
  const more = wide.length > MOST_NAMED ? [`and ${wide.length - MOST_NAMED} more intervals are too wide`] : [];
  return `${cause}, where ${[...wide.slice(0, MOST_NAMED).map(inWords), ...more].join('; ')}`;
}

/** A warning for each point that missed its precision. It is worked out from the runs, so it holds for any folder. */
export function shortfalls({ manifest, points }: Results): Warning[] {
  return points.flatMap((point): Warning[] => {
    const [shortfall, title] = [shortfallOf(point), pointTitle(manifest, point.values)];
    return shortfall ? [`precision not reached${title && ` at ${title}`}: ${shortfall} [precision-missed]`] : [];
  });
}
