// The cost of a channel's group: what every search for the least power goes by. Channels are independent, so a grouping
// costs the sum over its channels.
import { PowerAllocator } from './budget.js';
import { Group, type GroupPower } from './group.js';
import { plannedSinr, type Instant } from './grouping.js';

/** Stands in for a user's index, where nobody leaves or nobody comes. */
export const NOBODY = -1;

/** What a search needs to know of the way in which the station sends. */
export interface ChannelCost {
  /**
   * The least power in W for these members, before the cell's margin and whatever the budget, once `leaving` has left
   * and `coming` has come. Where no power serves them all, the cost is the power of those who are kept, plus at least
   * `dropCost` for each of the others. So the cost is always finite, and a cheaper grouping sheds fewer users.
   */
  of(channel: number, members: readonly number[], leaving?: number, coming?: number): number;
  /** The cost of shedding a user, in W. It is far above the power of any grouping that is worth having. */
  readonly dropCost: number;
}

/** An access scheme, as far as its least powers go. `rateOf` gives a user's rate in bit/s/Hz. */
export interface LeastPowers {
  leastPower(rateOf: (user: number) => number): GroupPower;
  readonly floor?: LeastPowers;
}

/** Shedding a user costs this many times a plain grouping's power. Far more would leave no digits for the power. */
const DROP_FACTOR = 1e5;
/** Shedding a user outweighs shedding all users of lower priority, up to this cap on the weight. */
const GREATEST_WEIGHT = 1e4;
/** This cap on `dropCost` keeps sums over the channels finite. */
const GREATEST_DROP_COST = 1e295;
/** The most costs that are cached, which take some tens of MB. */
const MOST_REMEMBERED = 500_000;

/** Each user's weight when shed, as a number of users of the lowest priority. */
function dropWeights(priorities: number[]): number[] {
  const weights = new Map<number, number>();
  let below = 0;
  for (const priority of priorities.toSorted((a, b) => a - b)) {
    if (!weights.has(priority)) weights.set(priority, Math.min(below + 1, GREATEST_WEIGHT));
    below += weights.get(priority)!;
  }
  return priorities.map((priority) => weights.get(priority)!);
}

/** The cost of a channel under an access scheme. Users are shed as the station would shed them. */
export class AccessCost implements ChannelCost {
  readonly dropCost: number;
  /** Each user's target SINR (linear), and its rate in bit/s/Hz. Both are 0 if the link cannot carry that rate. */
  readonly targets: number[];
  readonly rates: number[];
  /** The members who were kept in the latest call of `keptPower`, with their powers. */
  readonly kept: Group = new Group();
  private readonly channels: number;
  private readonly gains: Float64Array;
  /** By user: the noise times its own margin, in W. */
  private readonly noises: number[];
  private readonly weights: number[];
  private readonly priorityOf: (user: number) => number;
  private readonly allocator: PowerAllocator;
  /** Whether costs are cached in `remembered`, which is done where least powers are costly to work out. */
  private readonly remembers: boolean;
  private readonly remembered: Map<number, number> = new Map();

  constructor({ users, channels, gains, noise }: Instant, access: LeastPowers) {
    this.channels = channels;
    this.gains = gains;
    this.targets = users.map(plannedSinr);
    this.rates = users.map(({ rate }, user) => (this.targets[user] > 0 ? rate : 0));
    this.noises = users.map(({ margin = 1 }) => noise * margin);
    const priorities = users.map(({ priority = 0 }) => priority);
    this.weights = dropWeights(priorities);
    this.priorityOf = (user) => priorities[user];
    const rateOf = (user: number): number => this.rates[user];
    this.allocator = new PowerAllocator([this.kept], access.leastPower(rateOf), access.floor?.leastPower(rateOf));
    this.remembers = !!access.floor;
    this.dropCost = Math.min(DROP_FACTOR * this.plainPower(), GREATEST_DROP_COST) || 1;
  }

  of(channel: number, members: readonly number[], leaving: number = NOBODY, coming: number = NOBODY): number {
    const weight = this.gather(channel, members, leaving, coming);
    const key = this.keyOf(channel);
    let cost = key >= 0 ? this.remembered.get(key) : undefined;
    if (cost !== undefined) return cost;
    const power = this.allocator.allocate(Infinity, this.priorityOf);
    cost = power + (weight - this.keptWeight()) * this.dropCost;
    if (this.remembered.size === MOST_REMEMBERED) this.remembered.clear();
    if (key >= 0) this.remembered.set(key, cost);
    return cost;
  }

  /** The noise over the user's gain on a channel, in W, with the user's own margin. */
  noiseOverGain(user: number, channel: number): number {
    return this.noises[user] / this.gains[user * this.channels + channel];
  }

  /** The least power in W of the members who are not shed: the cost without any `dropCost`. */
  keptPower(channel: number, members: readonly number[]): number {
    this.gather(channel, members, NOBODY, NOBODY);
    return this.allocator.allocate(Infinity, this.priorityOf);
  }

  /** Puts the users who need any power in `kept`, and returns the sum of their weights. */
  private gather(channel: number, members: readonly number[], leaving: number, coming: number): number {
    const { kept, targets } = this;
    kept.size = 0;
    for (let k = 0; k <= members.length; k++) {
      const user = k < members.length ? members[k] : coming;
      if (user === NOBODY || user === leaving || targets[user] === 0) continue;
      kept.add(user, this.noiseOverGain(user, channel), targets[user]);
    }
    return this.keptWeight();
  }

  private keptWeight(): number {
    const { kept, weights } = this;
    let weight = 0;
    for (let k = 0; k < kept.size; k++) weight += weights[kept.members[k]];
    return weight;
  }

  /** A cache key, whose digits are the members in `kept` and their channel. -1 if the group is not to be cached. */
  private keyOf(channel: number): number {
    if (!this.remembers) return -1;
    const { kept, targets } = this;
    let key = 0;
    for (let k = 0; k < kept.size; k++) key = key * (targets.length + 1) + kept.members[k] + 1;
    key = key * this.channels + channel;
    return key <= Number.MAX_SAFE_INTEGER ? key : -1;
  }

  /** The power in W with users dealt to channels in order of rate, plus each user's alone, so shed users count too. */
  private plainPower(): number {
    const { channels, targets } = this;
    const groups = Array.from({ length: Math.min(channels, targets.length) }, (): number[] => []);
    [...targets.keys()].sort((a, b) => targets[b] - targets[a]).forEach((user, k) => groups[k % channels].push(user));
    let total = 0;
    groups.forEach((group, channel) => {
      total += this.keptPower(channel, group);
      for (const user of group) total += this.keptPower(channel, [user]);
    });
    return total;
  }
}
