// Who gets each channel: the user, or the pair, with the greatest weighted sum of rates.
import { ROUNDING } from '../../station/link.js';
import type { Answer, Cell, StationFacts } from '../contract.js';
import { bestSplitter, type Splitter, type Weighted } from './best-split.js';

/** A pair must beat a single user by more than rounding. */
export const LEAD = 1 + 1e-12;

/** A user who can be sent, and has data. */
export interface Bidder extends Weighted {
  /** Its index in the cell. */
  user: number;
  meanGain: number;
  /** On each channel, less its own margin. */
  gains: number[];
  /** The rates that it still needs to empty its queue within the epoch, in bit/s/Hz. */
  lacking: number;
  /** On the channel in hand: its SINR and its rate alone. */
  sinr: number;
  rate: number;
}

/** One channel's users, with the power and the rate of each. */
interface Award {
  sum: number;
  bidders: Bidder[];
  powers: number[];
  rates: number[];
}

/** One cell's choices in the downlink. */
export class Chooser {
  private readonly split?: Splitter;

  constructor(private readonly station: StationFacts) {
    const { control, link, access } = station;
    if (control.needsPowers && station.superposes) this.split = bestSplitter(link, access);
  }

  /** Channel by channel, each with an equal part of the budget. A user whose queue is covered takes no more. */
  choose(cell: Cell, weights: readonly number[], inPairs: boolean): Answer {
    const { control } = this.station;
    const all = biddersIn(cell, weights);
    const power = cell.powerBudget / cell.channels;
    const awards: Award[] = [];
    for (let channel = 0, open = all; channel < cell.channels; channel++) {
      let award = this.bestAlone(open, channel, power);
      if (inPairs && control.isLocal) award = this.bestPair(open, channel, power, award);
      award.bidders.forEach((bidder, k) => (bidder.lacking -= award.rates[k]));
      if (award.bidders.some(({ lacking }) => lacking <= 0)) open = open.filter(({ lacking }) => lacking > 0);
      awards.push(award);
    }
    const groups = awards.map(({ bidders }) => bidders.map(({ user }) => user));
    if (!control.isLocal) improve(cell, groups, all, inPairs);
    return control.needsPowers ? { groups, powers: awards.map(({ powers }) => powers) } : { groups };
  }

  private bestAlone(open: Bidder[], channel: number, power: number): Award {
    const { trial, link } = this.station;
    let best: Bidder | undefined;
    let sum = 0;
    for (const bidder of open) {
      bidder.sinr = trial.sinrAlone(bidder.gains[channel], power);
      bidder.rate = link.rateAt(bidder.sinr);
      if (!(bidder.weight * bidder.rate > sum)) continue;
      best = bidder;
      sum = bidder.weight * bidder.rate;
    }
    return best
      ? { sum, bidders: [best], powers: [power], rates: [best.rate] }
      : { sum, bidders: [], powers: [], rates: [] };
  }

  private bestPair(open: Bidder[], channel: number, power: number, best: Award): Award {
    const { trial, link } = this.station;
    const [first, second] = trial.candidates;
    const ranked = open.filter(({ rate }) => rate > 0).sort((a, b) => b.gains[channel] - a.gains[channel]);
    for (const bidder of ranked) bidder.a = trial.noiseOverGain(bidder.gains[channel]);
    ranked.forEach((strong, rank) => {
      const capacity = Math.log2(1 + strong.sinr / link.gap);
      for (let other = rank + 1; other < ranked.length; other++) {
        const weak = ranked[other];
        if (mostFor(strong, weak, capacity) <= best.sum * LEAD) continue;
        first.gain = strong.gains[channel];
        first.meanGain = strong.meanGain;
        second.gain = weak.gains[channel];
        second.meanGain = weak.meanGain;
        const share = this.split?.(strong, weak, power) ?? power / 2;
        const rates = trial.pair(power, share);
        const sum = strong.weight * rates[0] + weak.weight * rates[1];
        if (sum > best.sum * LEAD)
          best = { sum, bidders: [strong, weak], powers: [share, power - share], rates: [rates[0], rates[1]] };
      }
    });
    return best;
  }
}

export function biddersIn(cell: Cell, weights: readonly number[]): Bidder[] {
  const bidders: Bidder[] = [];
  cell.users.forEach(({ backlog, pause, margin, meanGain }, user) => {
    if (backlog === 0 || pause > 0) return;
    const gains: number[] = [];
    for (let channel = 0; channel < cell.channels; channel++) gains.push(cell.gain(user, channel) / margin);
    bidders.push({
      user,
      weight: weights[user],
      meanGain,
      gains,
      lacking: rateToEmpty(cell, backlog),
      sinr: 0,
      rate: 0,
      a: 0,
    });
  });
  return bidders;
}

function rateToEmpty({ bandwidth, epoch }: Cell, backlog: number): number {
  return backlog / (bandwidth * epoch * ROUNDING);
}

/** A bound that rules most pairs out: neither user gets more than it would alone, nor both more than the channel's `capacity`. */
export function mostFor(strong: Bidder, weak: Bidder, capacity: number): number {
  const [heavy, light] = weak.weight > strong.weight ? [weak, strong] : [strong, weak];
  return heavy.weight * heavy.rate + light.weight * Math.min(light.rate, capacity - heavy.rate);
}

/**
 * For a power control that shares the budget between the channels, so that no channel can be scored alone. Each in turn takes the
 * user or pair that is best for the whole cell, beside the present groups of the others.
 */
export function improve(cell: Cell, groups: number[][], bidders: Bidder[], inPairs: boolean): void {
  if (bidders.length === 0) return;
  const score = (): number => {
    const { rates } = cell.evaluate(groups);
    return bidders.reduce((sum, { user, weight }) => sum + weight * rates[user], 0);
  };
  for (let channel = 0; channel < groups.length; channel++) {
    let [best, greatest] = [groups[channel], score()];
    const { rates } = cell.evaluate(groups.with(channel, []));
    const open = bidders
      .map(({ user }) => user)
      .filter((user) => rates[user] < rateToEmpty(cell, cell.users[user].backlog));
    for (const [rank, user] of open.entries()) {
      for (const group of [[user], ...(inPairs ? open.slice(rank + 1) : []).map((other) => [user, other])]) {
        groups[channel] = group;
        const sum = score();
        if (sum > greatest * LEAD) [best, greatest] = [group, sum];
      }
    }
    groups[channel] = best;
  }
}
