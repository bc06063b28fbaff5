// The users who compete for a cell's channels, and the sets of them that may share one.
import type { Cell } from '../contract.js';
import type { Weighted } from './best-split.js';

/** The factor by which a larger group must beat a smaller one, so that rounding never decides. */
export const TIE_FACTOR = 1 + 1e-12;

/** A queue counts as covered by a rate that falls short by less than this factor, which only rounding does. */
const SLACK = 1 + 1e-9;

/** A user who can be sent, and has data. */
export interface Bidder extends Weighted {
  /** The user's index in `cell.users`. */
  user: number;
  meanGain: number;
  margin: number;
  /** The index in `cell.gains` at which the user's gains start. */
  row: number;
  /** The rate that the user needs to empty its queue within the epoch, in bit/s/Hz. */
  lacking: number;
  /** What the user would carry alone on the present subband, in bit/s/Hz. */
  rate: number;
  /** The user has been given `count` channels so far, whose parts add up to `sum`, as in ChannelSum. */
  count: number;
  sum: number;
}

const UNKNOWN = { weight: NaN, meanGain: NaN, margin: NaN, lacking: NaN, rate: NaN, a: NaN, count: 0, sum: NaN };

/** The users who have data and are not paused. The objects in `pool` are reused, to save allocations. */
export function biddersIn(cell: Cell, weights: readonly number[], pool: Bidder[] = []): Bidder[] {
  const bidders: Bidder[] = [];
  const { users } = cell;
  for (let user = 0; user < users.length; user++) {
    const { backlog, pause, margin, meanGain } = users[user];
    if (backlog === 0 || pause > 0) continue;
    const bidder = (pool[bidders.length] ??= { user, row: 0, ...UNKNOWN });
    bidder.user = user;
    bidder.row = user * cell.channels;
    bidder.weight = weights[user];
    bidder.meanGain = meanGain;
    bidder.margin = margin;
    bidder.lacking = backlog / (cell.bandwidth * cell.epoch * SLACK);
    bidder.count = bidder.sum = 0;
    bidders.push(bidder);
  }
  return bidders;
}

/** Visits each set of `size` of the `members`, in their order. The set that `visit` gets is reused. */
export function forEachSet<T>(members: readonly T[], size: number, visit: (set: readonly T[]) => void): void {
  const set = members.slice(0, size);
  const fill = (place: number, from: number): void => {
    for (let k = from; k <= members.length - size + place; k++) {
      set[place] = members[k];
      if (place + 1 < size) fill(place + 1, k + 1);
      else visit(set);
    }
  };
  fill(0, 0);
}

/** The most that a channel's users carry together, where one signal with all their power has this SINR. */
export function capacityAt(sinr: number, gap: number): number {
  // On a link beyond Shannon's capacity, several signals can carry more than one.
  return gap < 1 ? Infinity : Math.log2(1 + sinr / gap);
}

/** An upper bound on a group's weighted sum rate: each rate is at most the rate alone, and their sum the `capacity`. */
export function rateBound(group: readonly Bidder[], capacity: number): number {
  let [lightest, heaviest, total] = [group[0], group[0], 0];
  for (const bidder of group) {
    if (bidder.weight < lightest.weight) lightest = bidder;
    if (bidder.weight >= heaviest.weight) heaviest = bidder;
  }
  // The capacity goes to the heaviest first, and to the lightest last.
  let left = capacity - heaviest.rate;
  for (const bidder of group) {
    if (bidder === lightest || bidder === heaviest) continue;
    total += bidder.weight * Math.min(bidder.rate, left);
    left = Math.max(0, left - bidder.rate);
  }
  return total + heaviest.weight * heaviest.rate + lightest.weight * Math.min(lightest.rate, left);
}
