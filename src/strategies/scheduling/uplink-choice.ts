// Who gets each channel in the uplink. A user has one limit for all its channels, so a further one may lower its rates on those that
// it has. A channel goes to the user or pair that adds most to the weighted sum of rates, after that loss.
import type { Answer, Cell, StationFacts } from '../contract.js';
import { biddersIn, improve, LEAD, mostFor, type Bidder } from './choice.js';

interface Claimant extends Bidder {
  maxPower: number;
  /** The channels that it has so far. */
  held: number[];
  /** What one more would take from the weighted sum on those. */
  loss: number;
}

/** One cell's choices. */
export class UplinkChooser {
  /** For each channel so far: its users, and their rates. */
  private groups: Claimant[][] = [];
  private rates: number[][] = [];
  private gains: Float64Array = new Float64Array(0);

  constructor(private readonly station: StationFacts) {}

  /** Channel by channel. A user whose queue is covered takes no more, and a channel that adds nothing stays empty. */
  choose(cell: Cell, weights: readonly number[], inPairs: boolean): Answer {
    const isForeseen = !!this.station.control.powerOf;
    const all = biddersIn(cell, weights).map((bidder): Claimant =>
      Object.assign(bidder, { maxPower: cell.users[bidder.user].maxPower, held: [], loss: 0 }),
    );
    this.gains = cell.gains;
    [this.groups, this.rates] = [[], []];
    for (let channel = 0; channel < cell.channels; channel++) {
      const open = all.filter((claimant) => this.rateOf(claimant) < claimant.lacking);
      this.award(channel, this.best(open, channel, inPairs && isForeseen));
    }
    const groups = this.groups.map((group) => group.map(({ user }) => user));
    if (!isForeseen) improve(cell, groups, all, inPairs);
    return { groups };
  }

  private best(open: Claimant[], channel: number, inPairs: boolean): Claimant[] {
    const { link } = this.station;
    let [best, greatest] = [[] as Claimant[], 0];
    for (const one of open) {
      one.sinr = this.sinrAlone(one, channel, one.held.length + 1);
      one.rate = link.rateAt(one.sinr);
      const gain = one.weight * one.rate - one.loss;
      if (one.rate > 0 && gain > greatest) [best, greatest] = [[one], gain];
    }
    const able = inPairs ? open.filter(({ rate }) => rate > 0) : [];
    able.forEach((one, rank) => {
      for (const other of able.slice(rank + 1)) {
        const loss = one.loss + other.loss;
        if (mostFor(one, other, Math.log2(1 + (one.sinr + other.sinr) / link.gap)) - loss <= greatest * LEAD) continue;
        const pair = [one, other];
        const gain = weighted(pair, this.ratesOn(channel, pair, pair)) - loss;
        if (gain > greatest * LEAD) [best, greatest] = [pair, gain];
      }
    });
    return best;
  }

  /** The winners' powers fall on all their channels, which changes what they and their partners there have, and stand to lose. */
  private award(channel: number, winners: Claimant[]): void {
    const { groups, rates } = this;
    [groups[channel], rates[channel]] = [winners, []];
    for (const { held } of winners) held.push(channel);
    const changed = [...new Set(winners.flatMap(({ held }) => held))];
    for (const on of changed) rates[on] = this.ratesOn(on, groups[on], []);
    for (const claimant of new Set(changed.flatMap((on) => groups[on]))) {
      claimant.loss = 0;
      for (const on of claimant.held)
        claimant.loss +=
          weighted(groups[on], rates[on]) - weighted(groups[on], this.ratesOn(on, groups[on], [claimant]));
    }
  }

  private rateOf(claimant: Claimant): number {
    return claimant.held.reduce((sum, on) => sum + this.rates[on][this.groups[on].indexOf(claimant)], 0);
  }

  /** Of a user or a pair on a channel, if those who are `growing` had one channel more than they have. */
  private ratesOn(channel: number, group: Claimant[], growing: Claimant[]): number[] {
    const { trial, link } = this.station;
    const partsOf = (claimant: Claimant): number => claimant.held.length + +growing.includes(claimant);
    if (group.length === 1) return [link.rateAt(this.sinrAlone(group[0], channel, partsOf(group[0])))];
    group.forEach((claimant, k) => {
      const candidate = trial.candidates[k];
      candidate.gain = this.gains[claimant.row + channel];
      candidate.meanGain = claimant.meanGain;
      candidate.margin = claimant.margin;
      candidate.maxPower = claimant.maxPower / partsOf(claimant);
    });
    const rates = trial.pair();
    return [rates[0], rates[1]];
  }

  /** A plug-in's powers are not known beforehand, so the search for them starts from full ones. */
  private sinrAlone(claimant: Claimant, channel: number, channels: number): number {
    const { trial, control } = this.station;
    return trial.sinrAlone(
      this.gains[claimant.row + channel] / claimant.margin,
      control.powerOf?.(claimant, channels) ?? claimant.maxPower / channels,
    );
  }
}

function weighted(group: Claimant[], rates: number[]): number {
  return group.reduce((sum, { weight }, k) => sum + weight * rates[k], 0);
}
