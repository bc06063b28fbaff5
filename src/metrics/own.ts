// One's own metrics: the numbers in a strategy's diagnostics.
import { pipe, type OperatorFunction } from 'rxjs';
import { quote } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import type { Warn } from '../common/warnings.js';
import type { Reported } from '../network/records.js';
import { afterWarmup, fold } from './operators.js';

export type OwnMetric = `diagnostics.${string}`;
export type OwnFigures = Readonly<Partial<Record<OwnMetric, number | null>>>;

/** The diagnostics that the built-in strategies report: never below 0, and seldom what a study is about. */
export const OF_BUILT_INS: readonly string[] = ['iterations', 'lower_bound_w'];

const PREFIX = 'diagnostics.';

export function ownMetric(name: string): OwnMetric {
  return `${PREFIX}${name}`;
}

export function isOwn(metric: string): metric is OwnMetric {
  return metric.startsWith(PREFIX);
}

/** The metric's key in the strategy's diagnostics. */
export function ownName(metric: OwnMetric): string {
  return metric.slice(PREFIX.length);
}

/** The own metric that a scenario's text names, if any. The strategy chose the name, so its letter case counts. */
export function asOwnMetric(text: string): OwnMetric | undefined {
  return text.length > PREFIX.length && isOwn(text.toLowerCase()) ? ownMetric(text.slice(PREFIX.length)) : undefined;
}

/** The own metrics that any of these runs has, in the order of their columns. */
export function ownMetricsIn(summaries: readonly object[]): OwnMetric[] {
  return [...new Set(summaries.flatMap((summary) => Object.keys(summary).filter(isOwn)))].sort();
}

interface Tally {
  count: number;
  mean: number;
  /** Whether some epoch gave something else than a finite number. */
  hasGaps: boolean;
}

/** For each name, the mean over the epochs after the warm-up in which it is a number. */
export function ownMeans(warn: Warn): OperatorFunction<Reported, OwnFigures> {
  const add = (tallies: Map<string, Tally>, { diagnostics }: Reported): void => {
    for (const name in diagnostics) {
      const value = diagnostics[name];
      if (!tallies.has(name) && tallies.size >= LIMITS.ownMetrics) {
        warn(
          `a strategy's diagnostics are ${overLimit('ownMetrics', 'names')}; the later ones get no column [own-metric]`,
        );
        continue;
      }
      const tally = tallies.get(name) ?? tallies.set(name, { count: 0, mean: 0, hasGaps: false }).get(name)!;
      // A running mean, so that a constant stays itself to the last digit.
      if (typeof value === 'number') tally.mean += (value - tally.mean) / ++tally.count;
      else tally.hasGaps = true;
      if (tally.hasGaps && tally.count > 0)
        warn(
          `${quote(ownMetric(name))} was not a finite number in some epochs, which its mean leaves out; if that is meant, leave the key out there [own-metric]`,
        );
    }
  };
  const means = (tallies: Map<string, Tally>): OwnFigures =>
    Object.fromEntries(
      [...tallies].filter(([, { count }]) => count > 0).map(([name, { mean }]) => [ownMetric(name), mean]),
    );
  return pipe(
    afterWarmup<Reported>(),
    fold(() => new Map<string, Tally>(), add, means),
  );
}
