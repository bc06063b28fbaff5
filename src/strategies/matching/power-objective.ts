import { plannedSinr } from '../../noma/grouping.js';
import type { Cell } from '../contract.js';
import { NOBODY, TOLERANCE, type Matching, type Objective } from './matching.js';

/** The least total power, under the entry's own access, link and residual. */
export class PowerObjective implements Objective {
  readonly isLocal: boolean = true;
  private readonly gains: Float64Array;
  private readonly targets: number[];
  /** Each group's power, and for each user that of its group without it. */
  private readonly powers: Float64Array;
  private readonly powersWithout: Float64Array;

  constructor(
    private readonly cell: Cell,
    private readonly matching: Matching,
  ) {
    this.gains = cell.gains;
    this.targets = cell.users.map(plannedSinr);
    this.powers = new Float64Array(cell.channels);
    this.powersWithout = new Float64Array(cell.users.length);
    matching.groups.forEach((group, channel) => this.note(channel, cell.groupPower(channel, group)));
  }

  tryChange(user: number, to: number, other: number): boolean {
    const { powers, powersWithout } = this;
    const from = this.matching.channelOf[user];
    const before = powers[from] + powers[to];
    // A user adds at least the power that it needs alone, which rules out most changes.
    const others = other === NOBODY ? powers[to] : powersWithout[other] + this.powerAlone(other, from);
    if (before < Infinity && powersWithout[user] + this.powerAlone(user, to) + others >= before) return false;
    return this.weigh(user, from, to, other);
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
    for (const user of this.matching.groups[channel])
      this.powersWithout[user] = this.cell.groupPower(channel, this.matching.groupAfter(channel, user, NOBODY));
  }
}
