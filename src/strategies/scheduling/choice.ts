// Downlink scheduling and user pairing: each channel goes to the user or pair with the greatest weighted sum rate.
import type { StationFacts } from '../../station/facts.js';
import type { TrialChannel } from '../../station/trial-channel.js';
import type { Answer, Cell } from '../contract.js';
import { bestSplitter, type Splitter, type Weighted } from './best-split.js';

/** The factor by which a pair must beat a single user, so that rounding never decides. */
export const TIE_FACTOR = 1 + 1e-12;

/** A queue counts as covered by a rate that falls short by less than this factor, which only rounding does. */
const SLACK = 1 + 1e-9;

/** A user who can be sent, and has data. */
export interface Bidder extends Weighted {
  /** The user's index in `cell.users`. */
  user: number;
  meanGain: number;
  margin: number;
  /** The index in `cell.gains` at which the user's gains start. */
  row: number;
  /** The rate that the user still needs to empty its queue within the epoch, in bit/s/Hz. */
  lacking: number;
  /** On the present channel: `gain` is divided by the user's margin; `sinr` and `rate` are for the user alone. */
  gain: number;
  sinr: number;
  rate: number;
}

interface PairAllocation {
  bidders: Bidder[];
  powers: number[];
  rates: number[];
}

/** One cell's choices in the downlink. */
export class Chooser {
  private readonly station: StationFacts;
  private readonly trial: TrialChannel;
  private readonly split?: Splitter;
  /** At `user * channels + channel`: the gain, and the SINR and rate alone, in arrays reused to spare the collector. */
  private gains: Float64Array = new Float64Array(0);
  private sinrs: Float64Array = new Float64Array(0);
  private rates: Float64Array = new Float64Array(0);
  private readonly pool: Bidder[] = [];

  constructor(cell: Cell) {
    const station = (this.station = cell.station());
    this.trial = station.trialChannel();
    if (station.needsPowers && station.superposes) this.split = bestSplitter(station.link, station);
  }

  /** Gives out the channels in turn, each with an equal part of the budget. A covered queue gets no more channels. */
  choose(cell: Cell, weights: readonly number[], inPairs: boolean): Answer {
    const { isLocal, needsPowers } = this.station;
    const all = biddersIn(cell, weights, this.pool);
    const power = cell.powerBudget / cell.channels;
    const [groups, powers]: number[][][] = [[], []];
    this.rateAlone(cell, power);
    for (let channel = 0, open = all; channel < cell.channels; channel++) {
      const alone = this.bestAlone(open, channel);
      const pair = alone && inPairs && isLocal ? this.bestPair(cell, open, channel, power, alone) : undefined;
      let isCovered = false;
      if (pair) pair.bidders.forEach((bidder, k) => (isCovered = (bidder.lacking -= pair.rates[k]) <= 0 || isCovered));
      else if (alone) isCovered = (alone.lacking -= alone.rate) <= 0;
      if (isCovered) open = open.filter(({ lacking }) => lacking > 0);
      groups.push(pair ? pair.bidders.map(({ user }) => user) : alone ? [alone.user] : []);
      if (needsPowers) powers.push(pair ? pair.powers : alone ? [power] : []);
    }
    if (!isLocal) improve(cell, groups, all, inPairs);
    return needsPowers ? { groups, powers } : { groups };
  }

  private rateAlone({ gains, users, channels }: Cell, power: number): void {
    const { trial } = this;
    const { link } = trial;
    this.gains = gains;
    if (this.rates.length < gains.length) [this.sinrs, this.rates] = [gains.slice(), gains.slice()];
    for (let user = 0; user < users.length; user++)
      trial.sinrsAlone(gains, users[user].margin, power, this.sinrs, user * channels, channels);
    link.ratesAt(this.sinrs, this.rates, gains.length);
  }

  private bestAlone(open: Bidder[], channel: number): Bidder | undefined {
    const { rates } = this;
    let best: Bidder | undefined;
    let greatest = 0;
    for (let k = 0; k < open.length; k++) {
      const sum = open[k].weight * rates[open[k].row + channel];
      if (!(sum > greatest)) continue;
      best = open[k];
      greatest = sum;
    }
    if (best) best.rate = rates[best.row + channel];
    return best;
  }

  /** The pair with the greatest weighted sum rate on a channel; undefined unless it beats the best user `alone`. */
  private bestPair(
    { users }: Cell,
    open: Bidder[],
    channel: number,
    power: number,
    alone: Bidder,
  ): PairAllocation | undefined {
    let [best, greatest]: [PairAllocation | undefined, number] = [undefined, alone.weight * alone.rate];
    const { trial } = this;
    const { link } = trial;
    const [first, second] = trial.candidates;
    for (const bidder of open) {
      bidder.gain = this.gains[bidder.row + channel] / bidder.margin;
      bidder.sinr = this.sinrs[bidder.row + channel];
      bidder.rate = this.rates[bidder.row + channel];
    }
    const ranked = open.filter(({ rate }) => rate > 0).sort((a, b) => b.gain - a.gain);
    for (const bidder of ranked) bidder.a = trial.noiseOverGain(bidder.gain);
    ranked.forEach((strong, rank) => {
      const capacity = Math.log2(1 + strong.sinr / link.gap);
      for (let other = rank + 1; other < ranked.length; other++) {
        const weak = ranked[other];
        if (pairRateBound(strong, weak, capacity) <= greatest * TIE_FACTOR) continue;
        first.gain = strong.gain;
        first.meanGain = this.station.meanGainOn(users[strong.user], channel);
        second.gain = weak.gain;
        second.meanGain = this.station.meanGainOn(users[weak.user], channel);
        const share = this.split?.(strong, weak, power) ?? power / 2;
        const rates = trial.pair(power, share);
        const sum = strong.weight * rates[0] + weak.weight * rates[1];
        if (!(sum > greatest * TIE_FACTOR)) continue;
        greatest = sum;
        best = { bidders: [strong, weak], powers: [share, power - share], rates: [rates[0], rates[1]] };
      }
    });
    return best;
  }
}

/** The users who have data and are not paused. The objects in `pool` are reused, to save allocations. */
export function biddersIn(cell: Cell, weights: readonly number[], pool: Bidder[] = []): Bidder[] {
  const bidders: Bidder[] = [];
  const { users } = cell;
  for (let user = 0; user < users.length; user++) {
    const { backlog, pause, margin, meanGain } = users[user];
    if (backlog === 0 || pause > 0) continue;
    const bidder = (pool[bidders.length] ??= { user, row: 0, ...UNKNOWN });
    bidder.user = user;
    bidder.row = user * cell.channels;
    bidder.weight = weights[user];
    bidder.meanGain = meanGain;
    bidder.margin = margin;
    bidder.lacking = rateToEmpty(cell, backlog);
    bidders.push(bidder);
  }
  return bidders;
}

const UNKNOWN = { weight: NaN, meanGain: NaN, margin: NaN, lacking: NaN, gain: NaN, sinr: NaN, rate: NaN, a: NaN };

function rateToEmpty({ bandwidth, epoch }: Cell, backlog: number): number {
  return backlog / (bandwidth * epoch * SLACK);
}

/** An upper bound on a pair's weighted sum rate: each rate is at most the rate alone, and their sum the `capacity`. */
export function pairRateBound(strong: Bidder, weak: Bidder, capacity: number): number {
  const [heavy, light] = weak.weight > strong.weight ? [weak, strong] : [strong, weak];
  return heavy.weight * heavy.rate + light.weight * Math.min(light.rate, capacity - heavy.rate);
}

/**
 * Improves `groups` under a power control that shares the budget between the channels, so that none can be scored
 * alone. Each channel in turn takes the user or pair that is best for the whole cell, given the other groups.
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
        if (sum > greatest * TIE_FACTOR) [best, greatest] = [group, sum];
      }
    }
    groups[channel] = best;
  }
}
