import type { Generation } from './generation.js';
import type { Problem } from './pricing.js';

/**
 * A pair's weight grows as its gain to this power. A crowded group's power depends most on who its strongest users are,
 * while weak users of like rate stand in for each other, so that a split on one of those hardly moves the bound.
 */
const GAIN_EXPONENT = 0.3;

/**
 * Splits a problem in two on the user and channel that the LP is least sure of, weighted by price and gain: in one
 * half the user may be nowhere else, and in the other anywhere but there. Returns nothing if the LP is sure of all.
 */
export function branch(problem: Problem, { master, relaxation }: Generation): Problem[] {
  if (!relaxation) return [];
  const { channels, noiseOverGains } = problem;
  const shares = new Float64Array(noiseOverGains.length);
  relaxation.shares.forEach((share, k) => {
    for (const user of master.columns[k].users) shares[user * channels + master.columns[k].channel] += share;
  });
  const fractionality = shares.map((share, pair) => {
    const fraction = Math.min(share, 1 - share);
    const price = relaxation.prices[Math.floor(pair / channels)] + 1e-9;
    return fraction > 1e-6 ? fraction * price * noiseOverGains[pair] ** -GAIN_EXPONENT : 0;
  });
  const pair = fractionality.reduce((best, fraction, k) => (fraction > fractionality[best] ? k : best), 0);
  if (fractionality[pair] === 0) return [];
  const row = pair - (pair % channels);
  const there = noiseOverGains
    .slice()
    .fill(Infinity, row, row + channels)
    .with(pair, noiseOverGains[pair]);
  return [there, noiseOverGains.with(pair, Infinity)].map((half) => ({ ...problem, noiseOverGains: half }));
}
