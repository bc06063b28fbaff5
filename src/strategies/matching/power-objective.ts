import { plannedSinr, STATION } from '../../noma/grouping.js';
import { accessModels } from '../../station/access/models.js';
import type { Cell } from '../contract.js';
import { NOBODY, TOLERANCE, type Matching, type Objective } from './matching.js';
import { TurnPrices } from './turn-prices.js';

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
