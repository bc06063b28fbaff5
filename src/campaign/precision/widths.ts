import type { Estimate } from '../../metrics/interval.js';
import type { Metric } from '../../metrics/table.js';
import { differenceOf, estimateOf, type PointResults, type StrategyResults } from '../results.js';

const TARGETS = ['power', 'outage', 'throughput'] as const;

/** An end this near to 0, in dB or as a share of the figure, is 0 but for rounding. */
const ROUNDING = 1e-9;

/** One of the intervals that a target applies to. */
export interface Width {
  figure: (typeof TARGETS)[number];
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
function reachOf({ mean, low, high }: Estimate): number {
  return mean === null || low === null || high === null ? Infinity : Math.max(high - mean, mean - low);
}

/** A `relative` width is a share of the larger of the two means. Where that is 0, nothing is precise. */
function widthOf(
  strategy: StrategyResults,
  baseline: StrategyResults,
  metric: Metric,
  relative: boolean,
): Pick<Width, 'of' | 'reached' | 'unseen'> {
  const [own, other] = [strategy, baseline].map((one) => estimateOf(one, metric));
  const size = relative ? Math.max(own.mean ?? 0, other.mean ?? 0) : 1;
  const both = [...new Set([strategy.label, baseline.label])];
  if (size === 0) return { of: both, reached: Infinity, unseen: true };
  const difference = differenceOf(strategy, baseline, metric);
  const reach = reachOf(difference);
  // Two that have always agreed differ by 0 ± 0, which says nothing of how well either is known. Their mean is judged then.
  const agree = strategy === baseline || reach === 0 || Math.abs(difference.mean!) + reach < ROUNDING * size;
  return { of: agree ? [strategy.label] : both, reached: (agree ? reachOf(own) : reach) / size, unseen: false };
}

/** How tight a point's intervals are, for each target that it has, the widest first. It depends on no other point. */
export function widthsOf({ precision, strategies, timed, drops = 1, budgeted }: PointResults): Width[] {
  const [baseline, ...others] = strategies;
  const power = (timed || drops > 1) && !budgeted ? 'power_median_dbm' : 'power_mean_dbm';
  const metrics = { power, outage: 'outage', throughput: 'throughput_bps' } as const;
  const judged = others.length > 0 ? others : [baseline];
  return TARGETS.flatMap((figure) => {
    const [target, metric] = [precision?.[figure], metrics[figure]];
    if (target === undefined) return [];
    return judged
      .map((strategy) => ({ figure, metric, target, ...widthOf(strategy, baseline, metric, figure !== 'power') }))
      .sort((a, b) => b.reached - a.reached || 0);
  });
}

/** A point that lacks a run is not judged: the runs that failed may be just the ones that differ. */
export function isWhole({ strategies }: PointResults): boolean {
  return strategies.every(({ runs }) => runs.every(Boolean));
}
