import { solveSnapshot } from '../../src/library/solve.js';
import { BUILT_INS } from '../../src/strategies/built-ins.js';
import { configure, findStrategy } from '../../src/strategies/configure.js';
import { ROOT } from './files.js';

export async function solve(snapshot, name, options = {}, seed = 1) {
  return solveSnapshot(snapshot, configure(await findStrategy(name, ROOT), options), seed);
}

export function snapshotOf({ noise, maxGroupSize, users, channels, gains }) {
  return {
    noise_w: noise,
    max_group_size: maxGroupSize,
    users: users.map(({ rate }, n) => ({
      id: `u${n}`,
      rate,
      gains: [...gains.subarray(n * channels, (n + 1) * channels)],
    })),
  };
}

export const channelsOf = (solution) => solution.users.map(({ channel }) => channel);
export const decibels = (ratio) => 10 * Math.log10(ratio);

/** The names of the built-ins that give every user a channel. */
export const GROUPERS = BUILT_INS.filter(({ schedules }) => !schedules).map(({ name }) => name);
