import { Grouping } from '../../noma/grouping.js';
import { defineBuiltIn, type Cell } from '../contract.js';
import { indexes } from '../placing.js';

/** Deals users into groups like cards, strongest first. Each group then takes the free channel where it needs least power. */
function pairNearWithFar(cell: Cell): number[] {
  const { users, channels } = cell;
  const ranked = indexes(users.length).sort((a, b) => users[b].meanGain - users[a].meanGain);
  const grouping = new Grouping(cell);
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

export default defineBuiltIn({
  name: 'near-far',
  description:
    'Each group spans strong to weak users by mean gain, and takes the free channel where it needs least power.',
  groupsForNoma: true,
  create: () => pairNearWithFar,
});
