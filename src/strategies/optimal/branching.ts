import type { Generation } from './generation.js';
import type { Problem } from './pricing.js';

/**
 * Splits a problem in two on the user and channel that the LP is least sure of, weighted by the user's price: in one
 * half the user may be nowhere else, and in the other anywhere but there. Returns nothing if the LP is sure of all.
 */
export function branch(problem: Problem, { master, relaxation }: Generation): Problem[] {
  if (!relaxation) return [];
  const { channels, floors } = problem;
  const shares = new Float64Array(floors.length);
  relaxation.shares.forEach((share, k) => {
    for (const user of master.columns[k].users) shares[user * channels + master.columns[k].channel] += share;
  });
  const doubts = shares.map((share, pair) => {
    const doubt = Math.min(share, 1 - share);
    return doubt > 1e-6 ? doubt * (relaxation.prices[Math.floor(pair / channels)] + 1e-9) : 0;
  });
  const pair = doubts.reduce((best, doubt, k) => (doubt > doubts[best] ? k : best), 0);
  if (doubts[pair] === 0) return [];
  const row = pair - (pair % channels);
  const there = floors
    .slice()
    .fill(Infinity, row, row + channels)
    .with(pair, floors[pair]);
  return [there, floors.with(pair, Infinity)].map((half) => ({ ...problem, floors: half }));
}
