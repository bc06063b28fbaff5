// Figures that are functions of means over the replications, by the delta method. Each replication gets the figure plus
// its own influence on it. These samples have the figure as their mean, and its standard error as theirs, so intervals,
// paired differences and crossings take them as any other.
import { sumSimple } from 'simple-statistics';
import { wattsToDbm } from '../common/decibels.js';
import { valuesIn, type ReplicationValue } from './interval.js';

/** The slope of 10 log10(x) at x = 1. */
const DB_PER_SHARE = 10 / Math.LN10;

/** Samples of the mean power in dBm, from each run's in W. A run at 0 W counts; they are null only if all runs are. */
export function meanLevelSamples(watts: readonly ReplicationValue[]): ReplicationValue[] {
  const values = valuesIn(watts);
  const mean = sumSimple(values.map((value) => value / values.length));
  const level = mean > 0 ? wattsToDbm(mean) : null;
  return watts.map((own) =>
    typeof own === 'number' && level !== null ? level + DB_PER_SHARE * (own / mean - 1) : null,
  );
}

/** Samples of the ratio mean(part) / mean(whole), one for each replication, by the delta method. */
export function ratioSamples(
  replications: readonly ({ part: number; whole: number } | undefined)[],
): ReplicationValue[] {
  const known = replications.filter((one) => one !== undefined);
  const [part, whole] = (['part', 'whole'] as const).map(
    (key) => sumSimple(known.map((one) => one[key])) / known.length,
  );
  const ratio = part / whole;
  return replications.map((one) => (one && whole > 0 ? ratio + (one.part - ratio * one.whole) / whole : null));
}
