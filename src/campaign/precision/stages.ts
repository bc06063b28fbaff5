// How many replications each stage has. A rule that looks after every replication stops as soon as the spread is small
// by luck, and its intervals cover too seldom. This one starts large, and looks seldom.

/** Fewer tell too little of the spread, above all of a skewed figure's. */
const LEAST_FIRST_STAGE = 20;
/** With fewer than this, a skewed figure's spread is often too small, so the target must be met with room to spare. */
const TRUSTED = 40;
const ROOM = 0.6;
/** Aiming a little past the need saves most further rounds. */
const SPARE = 1.2;
/** One wild replication must not order thousands more. */
const MOST_GROWTH = 4;

export function firstStage(least: number, most: number): number {
  return Math.min(most, Math.max(least, LEAST_FIRST_STAGE));
}

/**
 * The replications to have next, or `done` again to stop. `excess` is the widest interval over its target. The need is
 * that of Stein's second stage (Stein, 1945, Ann. Math. Statist. 16, 243), n = (t s / target)², and is worked out
 * again after each stage, since the tables' intervals use the spread of all replications.
 */
export function nextStage(done: number, excess: number, most: number): number {
  if (excess <= (done < TRUSTED ? ROOM : 1)) return done;
  const needed = Math.ceil(done * Math.min(MOST_GROWTH, SPARE * excess ** 2));
  return Math.min(most, Math.max(TRUSTED, needed));
}
