// The stage sizes of sequential sampling. A rule that checks after every replication stops when the variance is small
// by luck, so its confidence intervals under-cover. This rule starts with a large stage, and checks seldom.

/** Fewer replications than this estimate the variance too poorly, above all for a skewed metric. */
const LEAST_FIRST_STAGE = 20;
/** With fewer replications, a skewed metric's variance is often underestimated, so `STRICT_EXCESS` applies. */
const TRUSTED_REPLICATIONS = 40;
const STRICT_EXCESS = 0.6;
/** The factor on the estimated number of replications needed. Aiming a little high saves most further rounds. */
const OVERSHOOT = 1.2;
/** The largest factor by which a stage grows, so that one outlier cannot call for thousands more replications. */
const MOST_GROWTH = 4;

export function firstStage(least: number, most: number): number {
  return Math.min(most, Math.max(least, LEAST_FIRST_STAGE));
}

/**
 * The next total of replications, or `done` to stop. `excess` is the largest ratio of a half-width to its target. The
 * total follows Stein's second stage (Stein, 1945, Ann. Math. Statist. 16, 243), n = (t s / target)², and is worked out
 * again after each stage, since the tables' intervals use the variance of all replications.
 */
export function nextStage(done: number, excess: number, most: number): number {
  if (excess <= (done < TRUSTED_REPLICATIONS ? STRICT_EXCESS : 1)) return done;
  const needed = Math.ceil(done * Math.min(MOST_GROWTH, OVERSHOOT * excess ** 2));
  return Math.min(most, Math.max(TRUSTED_REPLICATIONS, needed));
}
