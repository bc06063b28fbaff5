import anneal from './anneal/anneal.js';
import bestChannel from './baselines/best-channel.js';
import galeShapley from './baselines/gale-shapley.js';
import hungarian from './baselines/hungarian.js';
import nearFar from './baselines/near-far.js';
import random from './baselines/random.js';
import roundRobin from './baselines/round-robin.js';
import userPreference from './baselines/user-preference.js';
import type { Strategy, StrategyTraits } from './contract.js';
import bellmanFord from './loops/bellman-ford.js';
import greedy from './loops/greedy.js';
import swapMatching from './matching/swap-matching.js';
import optimal from './optimal/optimal.js';
import { reusable } from './reusable.js';

const BY_NAME = {
  anneal,
  optimal,
  'bellman-ford': bellmanFord,
  greedy,
  'swap-matching': swapMatching,
  hungarian,
  'user-preference': userPreference,
  'gale-shapley': galeShapley,
  'near-far': nearFar,
  'best-channel': bestChannel,
  'round-robin': roundRobin,
  random,
};

export const BUILT_INS: (Strategy & StrategyTraits)[] = Object.values(BY_NAME);

/** Given an entry's `use`. A plug-in has none, even if it starts from a built-in. */
export function traitsOfStrategy(use: string | null): StrategyTraits {
  return BUILT_INS.find(({ name }) => name === use) ?? {};
}

/** The built-in strategies by name, for a plug-in to start from. Options are written as in a scenario. */
export const builtIns = Object.freeze(
  Object.fromEntries(BUILT_INS.map((strategy) => [strategy.name, reusable(strategy)])),
) as Readonly<Record<keyof typeof BY_NAME, ReturnType<typeof reusable>>>;
