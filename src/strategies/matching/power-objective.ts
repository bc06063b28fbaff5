import { NOBODY, type AccessCost, type ChannelCost } from '../../noma/channel-cost.js';
import type { Cell } from '../contract.js';
import { stationOf } from '../costs.js';
import { TOLERANCE, type Matching, type Objective } from './matching.js';
import { TurnPrices } from './turn-prices.js';

/** The objective of least power: it minimises the sum of the channels' costs. */
export class PowerObjective implements Objective {
  readonly isLocal: boolean = true;
  private readonly costs: Float64Array;
  /** For each user, the cost of its group without that user; NaN until it is needed. */
  private readonly costsWithout: Float64Array;
  /** Quick lower bounds on a group's power. Only under OMA, where the power itself is slow to work out. */
  private readonly prices?: TurnPrices;

  /** `cost` is never below `power`, from which the bounds are taken. */
  constructor(
    cell: Cell,
    readonly matching: Matching,
    private readonly power: AccessCost,
    private readonly cost: ChannelCost = power,
  ) {
    this.costs = new Float64Array(cell.channels);
    this.costsWithout = new Float64Array(cell.users.length);
    const station = stationOf(cell);
    if (station && !station.superposes) this.prices = new TurnPrices(power, matching, station.link.gap);
    matching.groups.forEach((group, channel) => this.note(channel, cost.of(channel, group)));
  }

  get total(): number {
    return this.costs.reduce((sum, cost) => sum + cost, 0);
  }

  /** Makes a move or swap if it lowers the cost, or raises it by less than `allowance` in W. Returns whether it did. */
  tryChange(user: number, to: number, other: number, allowance: number = 0): boolean {
    const { cost, costs, matching } = this;
    const from = matching.channelOf[user];
    const limit = (costs[from] + costs[to]) * (1 - TOLERANCE) + allowance;
    const leastLeft = this.bound(from, user, other);
    if (leastLeft + this.bound(to, other, user) >= limit) return false;
    const joined = cost.of(to, matching.groups[to], other, user);
    if (leastLeft + joined >= limit) return false;
    const left = other === NOBODY ? this.costWithout(user) : cost.of(from, matching.groups[from], user, other);
    if (!(left + joined < limit)) return false;
    matching.change(user, to, other);
    this.note(from, left);
    this.note(to, joined);
    return true;
  }

  /** Exchanges two channels' whole groups if that lowers the cost, or raises it by less than `allowance` in W. */
  tryExchange(one: number, other: number, allowance: number): void {
    const { cost, costs, matching } = this;
    const limit = (costs[one] + costs[other]) * (1 - TOLERANCE) + allowance;
    const there = cost.of(other, matching.groups[one]);
    if (there >= limit) return;
    const here = cost.of(one, matching.groups[other]);
    if (!(here + there < limit)) return;
    matching.exchange(one, other);
    this.note(one, here);
    this.note(other, there);
  }

  private costWithout(user: number): number {
    const { costsWithout, matching } = this;
    const channel = matching.channelOf[user];
    if (Number.isNaN(costsWithout[user])) costsWithout[user] = this.cost.of(channel, matching.groups[channel], user);
    return costsWithout[user];
  }

  /** A lower bound on a channel's cost after a change, to rule most out. A user adds at least what it needs alone. */
  private bound(channel: number, leaving: number, coming: number): number {
    const { power } = this;
    const staying = leaving === NOBODY ? this.costs[channel] : this.costWithout(leaving);
    if (coming === NOBODY) return staying;
    // Where a member is dropped, a newcomer can change which member that is.
    if (staying >= power.dropCost) return power.dropCost;
    const apart = staying + power.targets[coming] * power.noiseOverGain(coming, channel);
    const priced = this.prices?.bound(channel, leaving, coming) ?? 0;
    return Math.min(priced > apart ? priced : apart, power.dropCost);
  }

  private note(channel: number, cost: number): void {
    this.costs[channel] = cost;
    this.prices?.reprice(channel);
    for (const user of this.matching.groups[channel]) this.costsWithout[user] = NaN;
  }
}
