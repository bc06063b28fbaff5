// A quantile over the users, or the slots, of all replications together. A mean of each replication's own quantile is another figure:
// with four users it is the mean of the worst, which can be twice the fifth percentile.
import { wattsToDbm } from '../common/decibels.js';
import { estimate, studentQuantile, type ReplicationValue } from './interval.js';
import { ratio } from './operators.js';

/** One replication's users: how many there were, and values that stand for equal parts of them. */
export interface Pool {
  users: number;
  values: readonly number[];
}

/** Builds a pool from quantiles at the middles of equal parts. With no more users than quantiles, each user has one. */
export function poolOf(quantiles: readonly number[], users: number): Pool {
  const length = Math.min(users, quantiles.length);
  return {
    users,
    values: Array.from({ length }, (_, k) => quantiles[Math.floor(((k + 0.5) / length) * quantiles.length)]),
  };
}

/** Linear between neighbouring ranks: type 7 of Hyndman and Fan (1996), which is the default of NumPy and R. */
function quantileFunction(pools: Pool[]): (share: number) => number {
  let below = 0;
  const ranked = pools
    .flatMap(({ users, values }) => values.map((value) => ({ value, weight: users / values.length })))
    .sort((a, b) => a.value - b.value)
    .map(({ value, weight }) => ({ value, rank: (below += weight) - (weight + 1) / 2 }));
  return (share) => {
    const wanted = share * (below - 1);
    const next = ranked.findIndex(({ rank }) => rank > wanted);
    if (next <= 0) return ranked.at(next)!.value;
    const [from, to] = [ranked[next - 1], ranked[next]];
    return from.value + ((wanted - from.rank) / (to.rank - from.rank)) * (to.value - from.value);
  };
}

/** The half-width of the 95% confidence interval of these samples' mean; 0 for a single sample. */
function reachOf(samples: number[]): number {
  const { mean, high } = estimate(samples);
  return high === null ? 0 : high - mean!;
}

/**
 * For each replication, the pooled quantile plus that replication's influence on it. These have the quantile as their
 * mean, and its standard error as theirs, so intervals, paired differences and crossings take them as any other sample.
 *
 * As in Woodruff (1952), the error is that of the share of users below the quantile, times the slope of the quantile
 * function. Both are taken over the window of ranks in which the true quantile lies. Users within the window count in
 * part, and the slope is that of its steeper side, without which few users give too narrow an interval. `mayStep`
 * is for values that may come in a few steps, as rates do.
 */
export function pooledSamples(
  replications: readonly (Pool | undefined)[],
  share: number,
  mayStep: boolean = true,
): (number | undefined)[] {
  const pools = replications.filter((pool) => pool !== undefined);
  if (pools.length === 0) return replications.map(() => undefined);
  const users = pools.reduce((sum, pool) => sum + pool.users, 0);
  /** Each replication's influence on the mean of a score over all users. */
  const influences = (score: (value: number) => number): number[] => {
    const means = pools.map(({ values }) => values.reduce((sum, value) => sum + score(value), 0) / values.length);
    const overall = pools.reduce((sum, pool, k) => sum + pool.users * means[k], 0) / users;
    return pools.map((pool, k) => ((means[k] - overall) * pool.users * pools.length) / users);
  };
  const quantileAt = quantileFunction(pools);
  const quantile = quantileAt(share);
  // Users of one replication may be correlated, and under max-min power they all have one rate. The quantile's rank
  // is then less certain than the number of users suggests.
  const doubt = reachOf(influences((value) => +(value <= quantile)));
  const reach = Math.max(doubt, 1.96 * Math.sqrt((share * (1 - share)) / users));
  const from = Math.max(0, share - reach);
  const to = Math.min(1, from + 2 * reach);
  const [low, high] = [quantileAt(from), quantileAt(to)];
  if (low === high) return replications.map((pool) => pool && quantile);
  const pulls = influences((value) => Math.min(1, Math.max(0, (value - low) / (high - low))));
  // Where rates come in steps, a slope falls short of the next step. So the interval also spans the ranks in doubt.
  // With under one independent user's worth below the quantile, the worst seen bounds nothing, and only 0 does.
  const isUnbounded = share < 0.5 && doubt > 0 && doubt / studentQuantile(pools.length - 1) > share;
  const span = Math.max(quantile - (isUnbounded ? 0 : quantileAt(share - doubt)), quantileAt(share + doubt) - quantile);
  const slope = Math.max(
    (quantile - low) / (share - from),
    (high - quantile) / (to - share),
    mayStep ? (ratio(span, reachOf(pulls)) ?? 0) : 0,
  );
  let next = 0;
  return replications.map((pool) => pool && quantile + slope * pulls[next++]);
}

/** `pooledSamples` of the slots' power in dBm, from each run's percentiles in W. Null where the quantile is 0 W. */
export function pooledLevelSamples(replications: readonly (Pool | undefined)[], share: number): ReplicationValue[] {
  const pools = replications.filter((pool) => pool !== undefined);
  const sent = pools.flatMap(({ values }) => values.filter((watts) => watts > 0));
  const leastSent = sent.reduce((least, watts) => Math.min(least, watts), Infinity);
  if (sent.length === 0 || quantileFunction(pools)(share) < leastSent) return replications.map(() => null);
  // 0 W has no level, so it ranks with the least that was sent.
  const levelOf = (watts: number): number => wattsToDbm(Math.max(watts, leastSent))!;
  const levels = replications.map((pool) => pool && { ...pool, values: pool.values.map(levelOf) });
  return pooledSamples(
    levels,
    share,
    pools.every(({ values }) => values[0] === values.at(-1)),
  );
}
