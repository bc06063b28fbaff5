// Downlink scheduling and user pairing: each subband goes to the user or group with the greatest weighted sum rate.
import type { StationFacts } from '../../station/facts.js';
import type { TrialChannel } from '../../station/trial-channel.js';
import type { Answer, Cell } from '../contract.js';
import { BestSplit } from './best-split.js';
import { biddersIn, capacityAt, forEachSet, rateBound, TIE_FACTOR, type Bidder } from './bidders.js';
import { improve } from './improve.js';
import { ChannelSum, type Subband } from './subbands.js';

/** The users who share a subband, and each one's power on each of its channels, in W. */
interface Allocation {
  bidders: readonly Bidder[];
  powers: readonly number[];
}

/** One cell's choices in the downlink. */
export class Chooser {
  private readonly station: StationFacts;
  private readonly sum: ChannelSum;
  private readonly trial: TrialChannel;
  private readonly split?: BestSplit;
  /** The epoch's cell, and the power of each channel in W. */
  private cell!: Cell;
  private power: number = NaN;
  /** At `user * channels + channel`, in arrays reused to spare the collector: the SINR alone, and what it bounds. */
  private sinrs: Float64Array = new Float64Array(0);
  private capacities: Float64Array = new Float64Array(0);
  /** At a subband's first channel: what the user would carry alone on that subband. */
  private rates: Float64Array = new Float64Array(0);
  /** For each member of the group that was tried last: the sum of its parts. */
  private readonly parts: number[] = [];
  private readonly pool: Bidder[] = [];

  constructor(
    cell: Cell,
    private readonly subbands: readonly Subband[],
  ) {
    const station = (this.station = cell.station());
    this.sum = new ChannelSum(station);
    this.trial = this.sum.trial(2, false);
    if (station.needsPowers && station.superposes) this.split = new BestSplit(station.link, station);
  }

  /** Gives out the subbands in turn. Each channel has an equal part of the budget. A covered queue gets no more. */
  choose(cell: Cell, weights: readonly number[], maxUsers: number): Answer {
    const { isLocal, needsPowers } = this.station;
    const all = biddersIn(cell, weights, this.pool);
    const [groups, powers]: number[][][] = [[], []];
    this.cell = cell;
    this.power = cell.powerBudget / cell.channels;
    this.rateAlone();
    let open = all;
    for (const subband of this.subbands) {
      const alone = this.bestAlone(open, subband);
      const shared = alone && maxUsers > 1 && isLocal ? this.bestGroup(open, subband, alone, maxUsers) : undefined;
      if (shared ? this.cover(shared, subband) : alone && this.coverAlone(alone, subband))
        open = open.filter((bidder) => !this.isCovered(bidder));
      for (let channel = subband.first; channel < subband.end; channel++) {
        groups.push(shared ? shared.bidders.map(({ user }) => user) : alone ? [alone.user] : []);
        if (needsPowers) powers.push(shared ? [...shared.powers] : alone ? [this.power] : []);
      }
    }
    if (!isLocal) improve(cell, groups, all, this.subbands, maxUsers);
    return needsPowers ? { groups, powers } : { groups };
  }

  private rateAlone(): void {
    const { trial, subbands } = this;
    const { gains, users, channels } = this.cell;
    if (this.rates.length < gains.length)
      [this.sinrs, this.capacities, this.rates] = [0, 1, 2].map(() => gains.slice());
    for (let user = 0; user < users.length; user++)
      trial.sinrsAlone(gains, users[user].margin, this.power, this.sinrs, user * channels, channels);
    if (subbands.length === channels) return trial.link.ratesAt(this.sinrs, this.rates, gains.length);
    for (let row = 0; row < gains.length; row += channels) {
      for (const subband of subbands)
        this.rates[row + subband.first] = this.sum.total(this.partsAlone(row, subband), subband.end - subband.first);
    }
  }

  private partsAlone(row: number, { first, end }: Subband): number {
    let sum = 0;
    for (let at = row + first; at < row + end; at++) sum += this.sum.part(this.sinrs[at]);
    return sum;
  }

  private bestAlone(open: Bidder[], { first }: Subband): Bidder | undefined {
    const { rates } = this;
    let best: Bidder | undefined;
    let greatest = 0;
    for (let k = 0; k < open.length; k++) {
      const sum = open[k].weight * rates[open[k].row + first];
      if (!(sum > greatest)) continue;
      best = open[k];
      greatest = sum;
    }
    return best;
  }

  /** The group with the greatest weighted sum rate on a subband; undefined unless it beats the best user `alone`. */
  private bestGroup(open: Bidder[], subband: Subband, alone: Bidder, maxUsers: number): Allocation | undefined {
    const { capacities, power } = this;
    const { first, end } = subband;
    const ranked = this.ranked(open, subband);
    let [best, greatest]: [Allocation | undefined, number] = [undefined, alone.weight * alone.rate];
    const consider = (group: readonly Bidder[]): void => {
      let capacity = 0;
      for (let channel = first; channel < end; channel++) {
        let most = 0;
        for (const { row } of group) most = Math.max(most, capacities[row + channel]);
        capacity += most;
      }
      if (rateBound(group, capacity) <= greatest * TIE_FACTOR) return;
      const powers = this.split
        ? this.split.powers(group, power, (greatest * TIE_FACTOR) / (end - first))
        : group.map(() => power / group.length);
      if (!powers || powers.includes(0)) return;
      const sums = this.tryGroup(group, powers, subband, this.sum.trialOn(subband, group.length));
      const sum = this.sum.worth(group, sums, subband);
      if (sum > greatest * TIE_FACTOR) [best, greatest] = [{ bidders: [...group], powers }, sum];
    };
    for (let size = 2; size <= maxUsers; size++) forEachSet(ranked, size, consider);
    return best;
  }

  /** The users who would have a rate alone, strongest first. On several channels, `a` is that of their effective SINR. */
  private ranked(open: Bidder[], { first, end }: Subband): Bidder[] {
    const { sinrs, capacities, trial } = this;
    const { link, distortion } = this.station;
    for (const bidder of open) {
      const { row, margin } = bidder;
      let nats = 0;
      for (let at = row + first; at < row + end; at++) {
        capacities[at] = capacityAt(sinrs[at], link.gap);
        if (end - first > 1) nats += Math.log1p(sinrs[at] / Math.max(1, link.gap));
      }
      bidder.rate = this.rates[row + first];
      bidder.a =
        end - first > 1
          ? this.power * Math.max(1e-300, 1 / (Math.max(1, link.gap) * Math.expm1(nats / (end - first))) - distortion)
          : trial.noiseOverGain(this.cell.gains[row + first] / margin);
    }
    return open.filter(({ rate }) => rate > 0).sort((one, other) => one.a - other.a);
  }

  /** Each member's sum over a subband of the rates that `trial` gives. It is valid until the next call. */
  private tryGroup(
    group: readonly Bidder[],
    powers: readonly number[],
    subband: Subband,
    trial: TrialChannel,
  ): number[] {
    const { parts, station } = this;
    const { gains, users } = this.cell;
    for (let k = 0; k < group.length; k++) parts[k] = 0;
    for (let channel = subband.first; channel < subband.end; channel++) {
      for (let k = 0; k < group.length; k++) {
        const candidate = trial.candidates[k];
        candidate.gain = gains[group[k].row + channel] / group[k].margin;
        candidate.meanGain = station.meanGainOn(users[group[k].user], channel);
        candidate.power = powers[k];
      }
      const rates = trial.group(this.power);
      for (let k = 0; k < group.length; k++) parts[k] += rates[k];
    }
    return parts;
  }

  private isCovered({ sum, count, lacking }: Bidder): boolean {
    return this.sum.total(sum, count) >= lacking;
  }

  /** Adds a subband to what a user has been given, and returns whether its queue is now covered. */
  private coverAlone(bidder: Bidder, subband: Subband): boolean {
    return (
      bidder.lacking < Infinity && this.credit(bidder, this.partsAlone(bidder.row, subband), this.sum.widthIn(subband))
    );
  }

  /** The same for a group, of which any queue may be covered. */
  private cover({ bidders, powers }: Allocation, subband: Subband): boolean {
    if (bidders.every(({ lacking }) => lacking === Infinity)) return false;
    const parts = this.tryGroup(bidders, powers, subband, this.sum.trial(bidders.length, true));
    const width = this.sum.widthIn(subband, bidders.length);
    return bidders.map((bidder, k) => this.credit(bidder, parts[k], width)).includes(true);
  }

  private credit(bidder: Bidder, parts: number, width: number): boolean {
    bidder.sum += parts;
    bidder.count += width;
    return this.isCovered(bidder);
  }
}
