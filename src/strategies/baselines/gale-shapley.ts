import { defineStrategy, type Cell } from '../contract.js';
import { evenShare, indexes } from '../placing.js';
import { swapOptions, swapWhileBothGain } from './swaps.js';

/** Deferred acceptance. Ties go to the lower channel and to the later user. */
function match(cell: Cell): number[] {
  const { channels, gains } = cell;
  const capacity = evenShare(cell);
  const held = indexes(channels).map((): number[] => []);
  // The channel that each user proposed to last, and at the end the one that keeps it.
  const proposed = cell.users.map(() => -1);
  const free = indexes(cell.users.length);
  for (let user = free.pop(); user !== undefined; user = free.pop()) {
    const channel = (proposed[user] = nextChoice(
      gains.subarray(user * channels, (user + 1) * channels),
      proposed[user],
    ));
    const group = held[channel];
    group.push(user);
    if (group.length <= capacity) continue;
    group.sort((a, b) => gains[b * channels + channel] - gains[a * channels + channel] || b - a);
    free.push(...group.splice(capacity));
  }
  return proposed;
}

/** The best channel that ranks below `last`. Most users propose once or twice, so this beats sorting. */
function nextChoice(gains: Float64Array, last: number): number {
  const ceiling = last < 0 ? Infinity : gains[last];
  let best = -1;
  for (let channel = 0; channel < gains.length; channel++) {
    const untried = gains[channel] < ceiling || (gains[channel] === ceiling && channel > last);
    if (untried && (best < 0 || gains[channel] > gains[best])) best = channel;
  }
  return best;
}

export default defineStrategy({
  name: 'gale-shapley',
  description:
    "Users propose by their gain, and channels keep their strongest proposers (the paper's second baseline).",
  options: swapOptions,
  create:
    ({ options }) =>
    (cell) =>
      options.swaps ? swapWhileBothGain(cell, match(cell)) : match(cell),
});
