import { shuffleInPlace } from 'simple-statistics';
import { defineBuiltIn, type Cell } from '../contract.js';
import { groupingFor } from '../costs.js';
import { bestChannels, indexes } from '../placing.js';

/** Near-far user pairing: deals users out like cards, strongest first; each group takes its cheapest free channel. */
function pairNearWithFar(cell: Cell): number[] {
  const { users, channels } = cell;
  const ranked = indexes(users.length).sort((a, b) => users[b].meanGain - users[a].meanGain);
  const grouping = groupingFor(cell);
  const free = indexes(channels);
  for (let hand = 0; hand < Math.min(channels, users.length); hand++) {
    const members = ranked.filter((_, rank) => rank % channels === hand);
    const moveTo = (channel: number): number => {
      for (const user of members) grouping.move(user, channel);
      return grouping.power(channel);
    };
    const powers = free.map(moveTo);
    moveTo(free.splice(powers.indexOf(Math.min(...powers)), 1)[0]);
  }
  return grouping.toArray();
}

export const nearFar = defineBuiltIn({
  name: 'near-far',
  words: 'groups that span strong to weak users by mean gain',
  description:
    'Each group spans strong to weak users by mean gain, and takes the free channel where it needs least power.',
  create: () => pairNearWithFar,
});

export const bestChannel = defineBuiltIn({
  name: 'best-channel',
  words: "each user's best channel",
  description: 'Everyone on their best channel, however crowded, within the group-size limit.',
  create: () => (cell) => bestChannels(cell, cell.maxGroupSize),
});

export const roundRobin = defineBuiltIn({
  name: 'round-robin',
  words: 'groups dealt in order of arrival',
  description: 'Deals users out in order of arrival, whatever their gains.',
  create: () => (cell) => cell.users.map((_, user) => user % cell.channels),
});

export const atRandom = defineBuiltIn({
  name: 'random',
  words: 'groups dealt evenly at random',
  description: 'Deals users out evenly at random at each epoch, whatever their gains.',
  create:
    ({ random }) =>
    (cell) => {
      const channels = shuffleInPlace(indexes(cell.channels), random);
      return shuffleInPlace(
        cell.users.map((_, user) => channels[user % cell.channels]),
        random,
      );
    },
});
