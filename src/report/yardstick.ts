import type { PointResults, Results } from '../campaign/results.js';
import type { CsvRow } from '../campaign/store/csv.js';
import type { Sending } from '../campaign/store/sending.js';

const MARK = ' (clairvoyant)';

/** Whether an entry groups on the true gains of the coming epoch, which no real station has. */
export function isClairvoyant({ sees }: Sending): boolean {
  return sees === 'future';
}

/** A point with only the strategies that may win. */
export function withoutYardsticks(point: PointResults): PointResults {
  return { ...point, strategies: point.strategies.filter((strategy) => !isClairvoyant(strategy)) };
}

/** The labels of the entries that are clairvoyant at any of these points. */
export function yardstickLabels(points: readonly PointResults[]): string[] {
  return [...new Set(points.flatMap(({ strategies }) => strategies.filter(isClairvoyant).map(({ label }) => label)))];
}

/** The results as people are shown them: the mark is in the label, so no table, sentence or plot can lose it. */
export function withYardsticksMarked(results: Results): Results {
  const points = results.points.map((point) => ({
    ...point,
    strategies: point.strategies.map((strategy) =>
      isClairvoyant(strategy) ? { ...strategy, label: strategy.label + MARK } : strategy,
    ),
  }));
  return { ...results, points };
}

/** A plot's rows with the labels of the unmarked results again, so that they join with the other tables. */
export function withPlainLabels(rows: CsvRow[], { points }: Results): CsvRow[] {
  const plain = new Map<unknown, string>(yardstickLabels(points).map((label) => [label + MARK, label]));
  return rows.map((row) => (plain.has(row.strategy) ? { ...row, strategy: plain.get(row.strategy)! } : row));
}
