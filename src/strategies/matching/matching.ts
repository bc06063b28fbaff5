import { NOBODY, type ChannelCost } from '../../noma/channel-cost.js';
import type { Instant } from '../../noma/grouping.js';

/** Changes smaller than this share are rounding. */
export const TOLERANCE = 1e-10;

/** Who is on which channel, seen from both sides. */
export class Matching {
  readonly groups: number[][];

  constructor(
    { channels }: Instant,
    readonly channelOf: number[],
  ) {
    this.groups = Array.from({ length: channels }, (): number[] => []);
    channelOf.forEach((channel, user) => channel >= 0 && this.groups[channel].push(user));
  }

  costUnder(cost: ChannelCost): number {
    return this.groups.reduce((sum, group, channel) => sum + cost.of(channel, group), 0);
  }

  /** A channel's users once one has left and another has come. Either may be NOBODY. */
  private groupAfter(channel: number, leaving: number, coming: number): number[] {
    const group = this.groups[channel].filter((user) => user !== leaving);
    if (coming !== NOBODY) group.push(coming);
    return group;
  }

  /** Puts `user` on the channel `to`, and `other` in its place. With NOBODY, the change is a move and not a swap. */
  change(user: number, to: number, other: number): void {
    const from = this.channelOf[user];
    this.groups[from] = this.groupAfter(from, user, other);
    this.groups[to] = this.groupAfter(to, other, user);
    this.channelOf[user] = to;
    if (other !== NOBODY) this.channelOf[other] = from;
  }

  exchange(one: number, other: number): void {
    const { groups, channelOf } = this;
    [groups[one], groups[other]] = [groups[other], groups[one]];
    for (const channel of [one, other]) for (const user of groups[channel]) channelOf[user] = channel;
  }
}

export interface Objective {
  /** Whether the worth of a change depends on its two groups alone. */
  readonly isLocal: boolean;
  /** Moves `user` to the channel `to`, and `other` the opposite way, if that is better. Returns whether it did. */
  tryChange(user: number, to: number, other: number): boolean;
}

/** How many changes `stabilize` may try by default. */
export function usualWork({ users, channels }: Instant): number {
  return 20 * users.length * (users.length + channels);
}

/**
 * Swap matching (Bodine-Baron, Lee, Chong, Hassibi and Wierman 2011), judged by the whole cell's objective: makes moves
 * and swaps until none helps, or `work` of them have been tried.
 */
export function stabilize(
  { groups, channelOf }: Matching,
  objective: Objective,
  maxGroupSize: number,
  work: number,
): { changes: number; isStable: boolean } {
  // The count of changes serves as a clock, so that nothing is tried twice between the same two groups.
  let changes = 0;
  let tried = 0;
  const changedAt = new Int32Array(groups.length);
  const triedAt = new Int32Array(channelOf.length).fill(-1);

  const tryChannel = (user: number, to: number): boolean => {
    const group = groups[to];
    if (group.length < maxGroupSize && tried++ < work && objective.tryChange(user, to, NOBODY)) return true;
    for (let k = 0; k < group.length; k++) {
      if (group[k] > user && tried++ < work && objective.tryChange(user, to, group[k])) return true;
    }
    return false;
  };

  const tryUser = (user: number): void => {
    const since = triedAt[user];
    triedAt[user] = changes;
    for (let to = 0; to < groups.length; to++) {
      const from = channelOf[user];
      if (to === from || (changedAt[from] <= since && changedAt[to] <= since) || !tryChannel(user, to)) continue;
      changedAt[from] = changedAt[to] = ++changes;
      if (!objective.isLocal) changedAt.fill(changes);
    }
  };

  for (let before = -1; before < changes && tried <= work;) {
    before = changes;
    for (let user = 0; user < channelOf.length; user++) if (channelOf[user] >= 0) tryUser(user);
  }
  return { changes, isStable: tried <= work };
}
