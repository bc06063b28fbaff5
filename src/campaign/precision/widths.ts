import type { Estimate } from '../../metrics/interval.js';
import { differenceOf, estimateOf, type Metric, type PointResults, type StrategyResults } from '../results.js';

const TARGETS = ['power', 'outage', 'throughput'] as const;

/** The widest of a point's intervals for one target. */
export interface Width {
  figure: (typeof TARGETS)[number];
  /** Half the interval, in dB or as a share of the figure. Infinite where the runs give nothing to go by. */
  reached: number;
  target: number;
}

/** The longer arm, since the interval of a share may be cut short on one side. */
function reachOf({ mean, low, high }: Estimate): number {
  return mean === null || low === null || high === null ? Infinity : Math.max(high - mean, mean - low);
}

function absoluteWidth(strategy: StrategyResults, baseline: StrategyResults, metric: Metric): number {
  return reachOf(strategy === baseline ? estimateOf(strategy, metric) : differenceOf(strategy, baseline, metric));
}

/** As a share of the larger of the two means. Where that is 0, nothing has been seen, and nothing is precise. */
function relativeWidth(strategy: StrategyResults, baseline: StrategyResults, metric: Metric): number {
  const [own, other] = [strategy, baseline].map((one) => estimateOf(one, metric));
  const size = Math.max(own.mean ?? 0, other.mean ?? 0);
  // Two that have only ever failed together differ by 0 ± 0, though it be after one outage. Their mean is judged then.
  return size > 0 ? (absoluteWidth(strategy, baseline, metric) || reachOf(own)) / size : Infinity;
}

/** How tight a point's intervals are, for each target that it has. It depends on no other point. */
export function widthsOf({ precision, strategies, timed, drops = 1, budgeted }: PointResults): Width[] {
  const [baseline, ...others] = strategies;
  const power = (timed || drops > 1) && !budgeted ? 'power_median_dbm' : 'power_mean_dbm';
  const widthOf = {
    power: (strategy: StrategyResults): number => absoluteWidth(strategy, baseline, power),
    outage: (strategy: StrategyResults): number => relativeWidth(strategy, baseline, 'outage'),
    throughput: (strategy: StrategyResults): number => relativeWidth(strategy, baseline, 'throughput_bps'),
  };
  const judged = others.length > 0 ? others : [baseline];
  return TARGETS.flatMap((figure) => {
    const target = precision?.[figure];
    return target === undefined ? [] : [{ figure, target, reached: Math.max(...judged.map(widthOf[figure])) }];
  });
}

/** A point that lacks a run is not judged: the runs that failed may be just the ones that differ. */
export function isWhole({ strategies }: PointResults): boolean {
  return strategies.every(({ runs }) => runs.every(Boolean));
}
