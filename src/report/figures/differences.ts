import { differenceOf } from '../../campaign/estimates.js';
import type { PointResults } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import { leadingMeasures } from '../aim.js';
import { missingReasonFor, notesOn, withNotes } from '../coverage.js';
import { nounOf, THROUGHPUT, type Measure } from '../wording.js';
import { dotChart } from './charts.js';
import { estimateColumns, intervalNote, type Figure, type Subject } from './figure.js';
import { differenceAxis } from './value-axis.js';

/** Each later strategy's paired difference from the first. One with no valid confidence interval is left out. */
export function differenceRows({ strategies: [first, ...others] }: PointResults, measure: Measure): CsvRow[] {
  return others.flatMap((strategy) => {
    const difference = differenceOf(strategy, first, measure.metric);
    return difference.high !== null && difference.settled !== false
      ? [{ strategy: strategy.label, ...estimateColumns(difference, measure.scale) }]
      : [];
  });
}

/** Whether any difference is more than rounding. */
export function differ(rows: CsvRow[], { scale }: Measure): boolean {
  return rows.some(({ mean }) => Math.abs(Number(mean)) > 1e-9 * scale);
}

export const PAIRED = 'Paired by replication: a difference is clear where its bar misses the line at 0.';

/** Those of the leading measures whose differences are drawn. At target rates, throughput only repeats outage. */
export function comparedMeasures([foremost, ...others]: Measure[]): Measure[] {
  return [foremost, ...others.filter((measure) => measure !== THROUGHPUT)];
}

/** Plots each leading measure's paired difference, which can be clear even where the strategies' intervals overlap. */
export function differenceFigures({ point, power, style }: Subject): Figure[] {
  const { label } = point.strategies[0];
  return comparedMeasures(leadingMeasures(point.strategies, power)).flatMap((measure) => {
    const rows = differenceRows(point, measure);
    if (!differ(rows, measure)) return [];
    return {
      name: `difference-${nounOf(measure).replaceAll(' ', '-')}`,
      title: `${measure.title}: difference from ${label}`,
      caption: withNotes(
        `${PAIRED} ${intervalNote([point])}`,
        notesOn(point.strategies, missingReasonFor(measure.metric)),
      ),
      rows,
      spec: { ...dotChart(rows, style, differenceAxis(rows, measure)), title: `Difference from ${label}` },
    };
  });
}
