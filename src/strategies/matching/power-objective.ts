import { Group } from '../../noma/group.js';
import { plannedSinr, STATION } from '../../noma/grouping.js';
import { logMarginal, optimalTurns, speedAt } from '../../noma/oma.js';
import { accessModels } from '../../station/access/models.js';
import type { Cell } from '../contract.js';
import { NOBODY, TOLERANCE, type Matching, type Objective } from './matching.js';

/** Keeps the bound true in spite of rounding. */
const SLACK = 1 - 1e-9;

/**
 * A quick lower bound on a group's power under OMA, by weak duality (Boyd and Vandenberghe 2004, section 5.2). Put any
 * price on a channel's time, and let each user buy the turn that costs it least in power and time together: the group
 * needs at least the sum of those costs, less the price. At the present group's own price, that is close for small changes.
 */
class TurnPrices {
  private readonly group: Group = new Group();
  private readonly rates: number[];
  private readonly logPrices: Float64Array;
  /** The bound for each present group. */
  private readonly bounds: Float64Array;
  /** At `channel * users + user`; NaN until it is needed. */
  private readonly costs: Float64Array;

  /** `gap` is the link's, linear. */
  constructor(
    private readonly cell: Cell,
    private readonly matching: Matching,
    private readonly gap: number,
  ) {
    this.rates = cell.users.map((user) => (plannedSinr(user) > 0 ? user.rate : 0));
    this.logPrices = new Float64Array(cell.channels);
    this.bounds = new Float64Array(cell.channels);
    this.costs = new Float64Array(cell.channels * cell.users.length);
  }

  /** Prices a channel's time for the group that is now on it. */
  reprice(channel: number): void {
    const { group, rates } = this;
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

  /** No less is needed once one user has left the channel and another has come. NaN if the channel has no price. */
  bound(channel: number, leaving: number, coming: number): number {
    if (!Number.isFinite(this.bounds[channel])) return NaN;
    return this.bounds[channel] - this.cost(leaving, channel) + SLACK * this.cost(coming, channel);
  }

  /** c nats at the best speed x cost c a e^x, the price of the turn included. */
  private cost(user: number, channel: number): number {
    if (user === NOBODY || this.rates[user] === 0) return 0;
    const at = channel * this.rates.length + user;
    if (Number.isNaN(this.costs[at])) {
      const a = this.noiseOverGain(user, channel);
      this.costs[at] = this.rates[user] * Math.LN2 * a * Math.exp(speedAt(this.logPrices[channel] - Math.log(a)));
    }
    return this.costs[at];
  }

  private noiseOverGain(user: number, channel: number): number {
    return (this.gap * this.cell.noise * this.cell.margin) / this.cell.gain(user, channel);
  }
}

/** The least total power, under the entry's own access, link and residual. */
export class PowerObjective implements Objective {
  readonly isLocal: boolean = true;
  private readonly gains: Float64Array;
  private readonly targets: number[];
  /** Each group's power, and for each user that of its group without it. */
  private readonly powers: Float64Array;
  private readonly powersWithout: Float64Array;
  /** Under OMA, where a group's power is slow to work out. */
  private readonly prices?: TurnPrices;

  constructor(
    private readonly cell: Cell,
    private readonly matching: Matching,
  ) {
    this.gains = cell.gains;
    this.targets = cell.users.map(plannedSinr);
    this.powers = new Float64Array(cell.channels);
    this.powersWithout = new Float64Array(cell.users.length);
    if (accessModels.traitsOf(cell.access).takesTurns)
      this.prices = new TurnPrices(cell, matching, cell[STATION]?.link.gap ?? 1);
    matching.groups.forEach((group, channel) => this.note(channel, cell.groupPower(channel, group)));
  }

  tryChange(user: number, to: number, other: number): boolean {
    const from = this.matching.channelOf[user];
    const before = this.powers[from] + this.powers[to];
    const least = this.bound(from, user, other) + this.bound(to, other, user);
    if (before < Infinity && least >= before) return false;
    return this.weigh(user, from, to, other);
  }

  /** A lower bound on a channel's power after a change, which rules most changes out. A user adds at least what it needs alone. */
  private bound(channel: number, leaving: number, coming: number): number {
    const staying = leaving === NOBODY ? this.powers[channel] : this.powersWithout[leaving];
    if (coming === NOBODY) return staying;
    const apart = staying + this.powerAlone(coming, channel);
    const priced = this.prices?.bound(channel, leaving, coming) ?? 0;
    return priced > apart ? priced : apart;
  }

  private weigh(user: number, from: number, to: number, other: number): boolean {
    const { cell, matching, powers } = this;
    const left = matching.groupAfter(from, user, other);
    const joined = matching.groupAfter(to, other, user);
    const leftPower = other === NOBODY ? this.powersWithout[user] : cell.groupPower(from, left);
    const joinedPower = cell.groupPower(to, joined);
    let before = powers[from] + powers[to];
    let after = leftPower + joinedPower;
    if (before === Infinity && after === Infinity) {
      before = this.overload(matching.groups[from], powers[from]) + this.overload(matching.groups[to], powers[to]);
      after = this.overload(left, leftPower) + this.overload(joined, joinedPower);
    }
    if (!(after < before * (1 - TOLERANCE))) return false;
    matching.change(user, to, other);
    this.note(from, leftPower);
    this.note(to, joinedPower);
    return true;
  }

  private powerAlone(user: number, channel: number): number {
    const { noise, margin, channels } = this.cell;
    return (this.targets[user] * noise * margin) / this.gains[user * channels + channel];
  }

  /** Ranks groups that no power can serve by their load. It is squared, so that spreading the load counts as progress. */
  private overload(group: number[], power: number): number {
    return power < Infinity ? 0 : group.reduce((load, user) => load + Math.log1p(this.targets[user]), 0) ** 2;
  }

  private note(channel: number, power: number): void {
    this.powers[channel] = power;
    this.prices?.reprice(channel);
    for (const user of this.matching.groups[channel])
      this.powersWithout[user] = this.cell.groupPower(channel, this.matching.groupAfter(channel, user, NOBODY));
  }
}
