import { differenceOf, estimateOf, type PointResults, type StrategyResults } from '../campaign/results.js';
import type { Estimate } from '../metrics/interval.js';
import { rowOf } from '../metrics/table.js';
import { lackOf, reasonsOf } from './coverage.js';
import type { Measure } from './wording.js';

export interface Ranking {
  /** Best first, each with only the runs that all of them have. Empty if they cannot be ranked. */
  order: StrategyResults[];
  /** The strategies that have a value in some run, with all their runs. */
  entrants: StrategyResults[];
  /** By replication, why it is left out. */
  reasons: (string | undefined)[];
}

/** Whether a difference is 0 but for rounding, which is coarser in a figure as large as a throughput in bit/s. */
export function isTie({ mean }: Estimate, { metric }: Measure): boolean {
  return mean !== null && Math.abs(mean) < (rowOf(metric).unit === 'bit/s' ? 1e-6 : 1e-12);
}

/** Means over different runs are means over different worlds, so a ranking uses only the runs common to all. */
export function rank({ strategies }: PointResults, measure: Measure): Ranking {
  const { metric } = measure;
  const sign = measure.moreIsBetter ? -1 : 1;
  const entrants = strategies.filter((strategy) => estimateOf(strategy, metric).n > 0);
  const reasons = entrants.length > 0 ? reasonsOf(entrants, lackOf(metric)) : [];
  if (reasons.every(Boolean)) return { order: [], entrants, reasons };
  const sorted = entrants
    .map((whole) => {
      const common = { ...whole, runs: whole.runs.map((run, k) => (reasons[k] ? undefined : run)) };
      return { whole, common, mean: estimateOf(common, metric).mean! };
    })
    .sort((a, b) => sign * (a.mean - b.mean));
  // A pair can share more runs than all do, and its difference over those is shown too.
  const isContradicted = sorted.slice(1).some(({ whole }) => {
    const difference = differenceOf(sorted[0].whole, whole, metric);
    return sign * difference.mean! > 0 && !isTie(difference, measure);
  });
  return { order: isContradicted ? [] : sorted.map(({ common }) => common), entrants, reasons };
}
