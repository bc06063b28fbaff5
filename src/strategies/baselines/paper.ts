import { z } from 'zod';
import { defineBuiltIn, type Cell } from '../contract.js';
import { bestChannels, evenShare, indexes } from '../placing.js';

const swapOptions = z.object({
  swaps: z.boolean().default(false).describe('Then exchange two users whenever both get a better gain.'),
});

/** Exchanges two users' channels whenever both gain, until no such pair is left. Each exchange raises two gains, so it ends. */
function swapWhileBothGain({ gains, channels }: Cell, assigned: number[]): number[] {
  const gainsBy = (user: number, other: number): boolean =>
    gains[user * channels + assigned[other]] > gains[user * channels + assigned[user]];
  for (let changed = true; changed;) {
    changed = false;
    for (let first = 0; first < assigned.length; first++) {
      for (let second = first + 1; second < assigned.length; second++) {
        if (!gainsBy(first, second) || !gainsBy(second, first)) continue;
        [assigned[first], assigned[second]] = [assigned[second], assigned[first]];
        changed = true;
      }
    }
  }
  return assigned;
}

export const userPreference = defineBuiltIn({
  name: 'user-preference',
  words: "each user's best channel that has room, in turn, {swaps|true: with|*: without} swaps afterwards",
  description: "Users in turn take their best channel that has room (the paper's first baseline).",
  options: swapOptions,
  create:
    ({ options }) =>
    (cell) => {
      const channels = bestChannels(cell, evenShare(cell));
      return options.swaps ? swapWhileBothGain(cell, channels) : channels;
    },
});

/** Gale-Shapley deferred acceptance. Ties go to the lower channel and to the later user. */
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

export const galeShapley = defineBuiltIn({
  name: 'gale-shapley',
  words: 'Gale-Shapley matching by gain, {swaps|true: with|*: without} swaps afterwards',
  description:
    "Users propose by their gain, and channels keep their strongest proposers (the paper's second baseline).",
  options: swapOptions,
  create:
    ({ options }) =>
    (cell) =>
      options.swaps ? swapWhileBothGain(cell, match(cell)) : match(cell),
});
