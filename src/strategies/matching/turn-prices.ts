import { NOBODY, type AccessCost } from '../../noma/channel-cost.js';
import { Group } from '../../noma/group.js';
import { logMarginal, optimalTurns, rateAtMarginal } from '../../noma/oma.js';
import type { Matching } from './matching.js';

/** Keeps the bound true in spite of rounding. */
const SLACK = 1 - 1e-9;

/**
 * A quick lower bound on a group's power under OMA, by weak duality (Boyd and Vandenberghe 2004, section 5.2). Put any
 * price on a channel's time, and let each user buy the turn that costs it least in power and time together: the group
 * needs at least the sum of those costs, less the price. At the present group's own price, that is close for small changes.
 */
export class TurnPrices {
  private readonly group: Group = new Group();
  private readonly logPrices: Float64Array;
  /** The bound for each present group. */
  private readonly bounds: Float64Array;
  /** Each user's least cost in power and time, in W, at `channel * users + user`; NaN until it is needed. */
  private readonly costs: Float64Array;

  /** `gap` is the link's SNR gap to Shannon's capacity, linear. */
  constructor(
    private readonly needs: Pick<AccessCost, 'rates' | 'noiseOverGain'>,
    private readonly matching: Matching,
    private readonly gap: number,
  ) {
    const channels = matching.groups.length;
    this.logPrices = new Float64Array(channels);
    this.bounds = new Float64Array(channels);
    this.costs = new Float64Array(channels * needs.rates.length);
  }

  /** Prices a channel's time for the group that is now on it. */
  reprice(channel: number): void {
    const { group } = this;
    const { rates } = this.needs;
    const members = this.matching.groups[channel].filter((user) => rates[user] > 0);
    group.size = 0;
    for (const user of members) group.add(user, this.noiseOverGain(user, channel), 0);
    const isPriced = members.length > 0 && optimalTurns(group, (user) => rates[user]);
    const logPrice = isPriced
      ? Math.log(group.noiseOverGains[0]) + logMarginal((rates[group.members[0]] * Math.LN2) / group.turns[0])
      : NaN;
    this.logPrices[channel] = logPrice;
    this.costs.fill(NaN, channel * rates.length, (channel + 1) * rates.length);
    this.bounds[channel] = members.reduce((sum, user) => sum + SLACK * this.cost(user, channel), -Math.exp(logPrice));
  }

  /** A lower bound in W on the power once `leaving` has left and `coming` has come. NaN if the channel has no price. */
  bound(channel: number, leaving: number, coming: number): number {
    if (!Number.isFinite(this.bounds[channel])) return NaN;
    return this.bounds[channel] - this.cost(leaving, channel) + SLACK * this.cost(coming, channel);
  }

  /** A user's power plus its turn's price: c a e^x, with rate c and best speed x in nats, and noise over gain a. */
  private cost(user: number, channel: number): number {
    const { rates } = this.needs;
    if (user === NOBODY || rates[user] === 0) return 0;
    const at = channel * rates.length + user;
    if (Number.isNaN(this.costs[at])) {
      const a = this.noiseOverGain(user, channel);
      this.costs[at] = rates[user] * Math.LN2 * a * Math.exp(rateAtMarginal(this.logPrices[channel] - Math.log(a)));
    }
    return this.costs[at];
  }

  private noiseOverGain(user: number, channel: number): number {
    return this.gap * this.needs.noiseOverGain(user, channel);
  }
}
