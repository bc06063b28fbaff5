import type { Grouping, Instant } from '../noma/grouping.js';
import type { Cell } from './contract.js';

export function indexes(count: number): number[] {
  return Array.from({ length: count }, (_, k) => k);
}

/**
 * Users in turn take their best channel among those with fewer than `capacity` users. Ties go to the emptiest channel,
 * or equal gains would put everyone on one.
 */
export function bestChannels({ users, channels, gains }: Instant, capacity: number): number[] {
  const loads = new Int32Array(channels);
  return users.map((_, user) => {
    const row = user * channels;
    let best = -1;
    for (let channel = 0; channel < channels; channel++) {
      if (loads[channel] >= capacity) continue;
      const lead = best < 0 ? 1 : gains[row + channel] - gains[row + best];
      if (lead > 0 || (lead === 0 && loads[channel] < loads[best])) best = channel;
    }
    if (best >= 0) loads[best]++;
    return best;
  });
}

/** The most users that a channel takes when they are spread evenly. */
export function evenShare({ users, channels }: Instant): number {
  return Math.ceil(users.length / channels);
}

/** The channel that each user will have when the answer takes effect, or -1. */
export function presentChannels(cell: Cell): number[] {
  return cell.users.map(({ channel, pendingChannel = channel }) => pendingChannel);
}

/** Puts each user without a channel on its cheapest one, by falling target / mean gain. Returns all users' channels. */
export function placeNeediestFirst({ users }: Cell, grouping: Grouping): number[] {
  const need = (user: number): number => grouping.targets[user] / users[user].meanGain;
  const waiting = indexes(users.length).filter((user) => grouping.channelOf(user) < 0);
  for (const user of waiting.sort((a, b) => need(b) - need(a))) grouping.move(user, grouping.cheapestChannel(user));
  return grouping.toArray();
}

/**
 * Where a start's power overflows, no change to it can be weighed. Then this deals the users out afresh, highest rate
 * first, to the channel with the least rate so far. Returns whether the power is finite.
 */
export function escapeOverflow(grouping: Grouping): boolean {
  if (grouping.power() < Infinity) return true;
  const { users, channels, targets } = grouping;
  const loads = new Float64Array(channels);
  grouping.assign(new Int32Array(users).fill(-1));
  for (const user of indexes(users).sort((a, b) => targets[b] - targets[a])) {
    const open = indexes(channels).filter((channel) => grouping.hasRoom(channel));
    const lightest = open.reduce((best, channel) => (loads[channel] < loads[best] ? channel : best));
    loads[lightest] += Math.log1p(targets[user]);
    grouping.move(user, lightest);
  }
  return grouping.power() < Infinity;
}
