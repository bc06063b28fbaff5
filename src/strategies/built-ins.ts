import anneal from './anneal/anneal.js';
import bestChannel from './baselines/best-channel.js';
import galeShapley from './baselines/gale-shapley.js';
import nearFar from './baselines/near-far.js';
import random from './baselines/random.js';
import roundRobin from './baselines/round-robin.js';
import userPreference from './baselines/user-preference.js';
import type { Strategy } from './contract.js';
import bellmanFord from './loops/bellman-ford.js';
import greedy from './loops/greedy.js';
import optimal from './optimal/optimal.js';

export const BUILT_INS: Strategy[] = [
  anneal,
  optimal,
  bellmanFord,
  greedy,
  userPreference,
  galeShapley,
  nearFar,
  bestChannel,
  roundRobin,
  random,
];
