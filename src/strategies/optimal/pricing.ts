import { indexes } from '../placing.js';
import type { Column, Work } from './columns.js';
import { Envelopes } from './envelopes.js';

/** An instant in scaled units of power. An infinite noise over gain keeps a user off that channel. */
export interface Problem {
  users: number;
  channels: number;
  maxGroupSize: number;
  noiseOverGains: Float64Array;
  targets: Float64Array;
}

/** The groups that are cheapest at some prices, and the lower bound that they prove. */
export interface Pricing {
  bound: number;
  columns: Column[];
}

/**
 * The pricing problem of column generation. A group's value is its power less its users' prices. For any prices,
 * (sum of prices) + (sum of each channel's least value) is a Lagrangian lower bound on the total power. A grouping
 * exceeds that bound by the sum over its channels of (the group's value - the channel's least value).
 */
export class Pricer {
  readonly users: number;
  readonly channels: number;
  /** The channels and users that are no longer priced, because a dive has settled them. */
  private readonly closed: Uint8Array;
  private readonly settled: Uint8Array;
  private readonly noiseOverGains: Float64Array;
  private readonly targets: Float64Array;
  /** The group-size limit, or 0 where it cannot bind. */
  private readonly limit: number;
  private readonly strongestFirst: Int32Array[];
  private readonly envelopes: Envelopes = new Envelopes();
  /** The users worth trying on the present channel. */
  private readonly tried: Int32Array;
  /** The envelope of the first k users in `tried` with s seats, at `k * (limit + 1) + s`. */
  private readonly sets: Int32Array;

  constructor(
    { users, channels, noiseOverGains, targets, maxGroupSize }: Problem,
    readonly work: Work,
  ) {
    this.users = users;
    this.channels = channels;
    this.closed = new Uint8Array(channels);
    this.settled = new Uint8Array(users);
    this.noiseOverGains = noiseOverGains;
    this.targets = targets;
    this.limit = maxGroupSize < users ? maxGroupSize : 0;
    this.strongestFirst = indexes(channels).map((channel) =>
      Int32Array.from(indexes(users)).sort(
        (a, b) => noiseOverGains[a * channels + channel] - noiseOverGains[b * channels + channel],
      ),
    );
    this.tried = new Int32Array(users);
    this.sets = new Int32Array((users + 1) * (this.limit + 1));
  }

  settle({ channel, users }: Column): void {
    this.closed[channel] = 1;
    for (const user of users) this.settled[user] = 1;
  }

  /** Whether a column uses no channel or user that a dive has settled. */
  isOpen({ channel, users }: Column): boolean {
    return !this.closed[channel] && users.every((user) => !this.settled[user]);
  }

  /** Each open channel's best group. */
  best(prices: Float64Array): Pricing {
    let bound = prices.reduce((sum, price, user) => (this.settled[user] ? sum : sum + price), 0);
    const columns: Column[] = [];
    for (let channel = 0; channel < this.channels; channel++) {
      if (this.closed[channel]) continue;
      const count = this.prepare(channel, prices, 0);
      bound += this.least(count, this.limit, 1);
      columns.push(this.descend(channel, prices, count));
    }
    return { bound, columns: columns.filter(({ users }) => users.length > 0) };
  }

  /** Groups the channels that have identical gains: the first of each kind lists them all, and the others list none. */
  twins(): number[][] {
    const { users, channels, noiseOverGains } = this;
    const twins = indexes(channels).map((): number[] => []);
    for (const channel of indexes(channels)) {
      const same = (other: number): boolean =>
        indexes(users).every(
          (user) => noiseOverGains[user * channels + other] === noiseOverGains[user * channels + channel],
        );
      twins[
        indexes(channel + 1).findIndex((other) => noiseOverGains[other] === noiseOverGains[channel] && same(other))
      ].push(channel);
    }
    return twins;
  }

  /** On the given channels, every group within `slack` of the best; or undefined if there are more than `most`. */
  within(
    prices: Float64Array,
    slack: number,
    most: number,
    channels: number[] = indexes(this.channels),
  ): Column[] | undefined {
    const found: Column[] = [];
    const group: number[] = [];
    // Each step leads to a group, but for rounding; so steps are limited too.
    let steps = 20 * most;
    for (const channel of channels) {
      if (this.closed[channel] || found.length > most) continue;
      const count = this.prepare(channel, prices, slack);
      const ceiling = this.least(count, this.limit, 1) + slack;
      // Weakest first, so that the envelopes give exactly the best that the stronger users can still add.
      const grow = (before: number, seats: number, growth: number, power: number, prize: number): void => {
        if (group.length > 0 && power - prize <= ceiling) found.push({ channel, users: group.slice(), power });
        if (this.limit > 0 && seats === 0) return;
        for (let k = before - 1; k >= 0 && found.length <= most && steps > 0; k--) {
          const user = this.tried[k];
          const more = power + this.share(user, channel, growth);
          const grown = growth * (1 + this.targets[user]);
          const rest = Math.max(0, seats - 1);
          if (!(more - prize - prices[user] + this.least(k, rest, grown) <= ceiling)) continue;
          steps--;
          group.push(user);
          grow(k, rest, grown, more, prize + prices[user]);
          group.pop();
        }
      };
      grow(count, this.limit, 1, 0, 0);
    }
    return found.length <= most && steps > 0 ? found : undefined;
  }

  /** A user's term in its group's power: its need alone, times the product of 2^r over the weaker users. */
  private share(user: number, channel: number, growth: number): number {
    return this.targets[user] * this.noiseOverGains[user * this.channels + channel] * growth;
  }

  private least(count: number, seats: number, growth: number): number {
    return this.envelopes.least(this.sets[count * (this.limit + 1) + seats], growth);
  }

  /** Builds a channel's envelopes, and returns how many users are worth trying on it. */
  private prepare(channel: number, prices: Float64Array, slack: number): number {
    const { envelopes, sets, limit, noiseOverGains, targets, channels } = this;
    const order = this.strongestFirst[channel];
    envelopes.clear();
    sets.fill(Envelopes.EMPTY, 0, limit + 1);
    let count = 0;
    for (let rank = 0; rank < order.length; rank++) {
      const user = order[rank];
      const noiseOverGain = noiseOverGains[user * channels + channel];
      if (this.settled[user] || !(targets[user] * noiseOverGain - prices[user] <= slack)) continue;
      const from = count * (limit + 1);
      const to = from + limit + 1;
      sets[to] =
        limit > 0
          ? Envelopes.EMPTY
          : envelopes.extend(sets[from], sets[from], noiseOverGain, targets[user], prices[user]);
      for (let seats = 1; seats <= limit; seats++) {
        sets[to + seats] = envelopes.extend(
          sets[from + seats],
          sets[from + seats - 1],
          noiseOverGain,
          targets[user],
          prices[user],
        );
      }
      this.tried[count++] = user;
    }
    this.work.labels(2 * envelopes.size + order.length);
    return count;
  }

  /** Reads the best group back out of the envelopes, weakest user first. */
  private descend(channel: number, prices: Float64Array, count: number): Column {
    const column: Column = { channel, users: [], power: 0 };
    let growth = 1;
    for (let k = count - 1, seats = this.limit; k >= 0; k--) {
      if (!(this.least(k + 1, seats, growth) < this.least(k, seats, growth))) continue;
      const user = this.tried[k];
      const share = this.share(user, channel, growth);
      const rest = Math.max(0, seats - 1);
      if (share - prices[user] + this.least(k, rest, growth * (1 + this.targets[user])) > this.least(k, seats, growth))
        continue;
      column.users.push(user);
      column.power += share;
      growth *= 1 + this.targets[user];
      seats = rest;
    }
    return column;
  }
}
