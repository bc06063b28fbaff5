import { sum } from 'simple-statistics';
import { NOBODY } from '../../noma/channel-cost.js';
import type { Cell } from '../contract.js';
import { TOLERANCE, type Matching, type Objective } from './matching.js';

/** The figures to raise, the one that matters most first. */
const FIGURES = {
  'sum-rate': (rates: number[]): number[] => [sum(rates)],
  // Few changes touch the least rate, so the next least settles a tie, and so on.
  'min-rate': (rates: number[]): number[] => rates.sort((a, b) => a - b),
};

function isBetter(score: number[], than: number[]): boolean {
  const first = score.findIndex((figure, k) => Math.abs(figure - than[k]) > TOLERANCE * than[k]);
  return first >= 0 && score[first] > than[first];
}

/** Maximises the rates under the entry's own power control. Serving users, by priority, comes before any rate. */
export class RateObjective implements Objective {
  /** False, since a power control may share the budget between the channels. */
  readonly isLocal: boolean = false;
  /** The users' priorities, highest first. The lowest is left out, as the count of all served users covers it. */
  private readonly priorities: number[];
  private score: number[];

  constructor(
    private readonly cell: Cell,
    readonly matching: Matching,
    private readonly goal: keyof typeof FIGURES,
  ) {
    this.priorities = [...new Set(cell.users.map(({ priority }) => priority))].sort((a, b) => b - a).slice(0, -1);
    this.score = this.scoreOf(matching.channelOf);
  }

  tryChange(user: number, to: number, other: number): boolean {
    const channels = this.matching.channelOf.slice();
    if (other !== NOBODY) channels[other] = channels[user];
    channels[user] = to;
    const score = this.scoreOf(channels);
    if (!isBetter(score, this.score)) return false;
    this.matching.change(user, to, other);
    this.score = score;
    return true;
  }

  private scoreOf(channels: number[]): number[] {
    const { rates, served } = this.cell.evaluate(channels);
    const servedAt = (level: number): number =>
      this.cell.users.filter(({ priority, rate }, k) => priority === level && rates[k] >= rate * (1 - TOLERANCE))
        .length;
    return [...this.priorities.map(servedAt), served, ...FIGURES[this.goal](rates)];
  }
}
