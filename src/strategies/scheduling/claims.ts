// Who holds which subbands in the uplink, and their weighted sum rate. A user has one power limit for all its
// channels, so its rate on each depends on how many it holds.
import type { StationFacts } from '../../station/facts.js';
import type { TrialChannel } from '../../station/trial-channel.js';
import type { Bidder } from './bidders.js';
import type { ChannelSum, Subband } from './subbands.js';

export interface Claimant extends Bidder {
  maxPower: number;
  /** `held` lists the user's subbands so far, which have `count` channels; `carried` is its rate on them, in bit/s/Hz. */
  held: number[];
  carried: number;
  /** By how much one more subband would lower the weighted sum rate on the subbands that the user holds. */
  loss: number;
}

const NONE: readonly Claimant[] = [];

/** One epoch's grants so far. A subband goes by its index. */
export class Claims {
  /** For each subband: nobody, one user or a group. */
  readonly groups: Claimant[][];
  /** The channels that a `growing` user is taken to gain. */
  growth: number = 0;
  /** For each member of the group that was tried last: its sum over the subband. */
  private readonly sums: number[] = [];

  constructor(
    readonly sum: ChannelSum,
    private readonly powerOf: StationFacts['powerOf'],
    private readonly gains: Float64Array,
    private readonly subbands: readonly Subband[],
  ) {
    this.groups = subbands.map((): Claimant[] => []);
  }

  widthOf(subband: number): number {
    return this.subbands[subband].end - this.subbands[subband].first;
  }

  grant(claimant: Claimant, subband: number): void {
    this.groups[subband].push(claimant);
    claimant.held.push(subband);
    claimant.count += this.widthOf(subband);
  }

  /** Takes back the last of the subbands that a user holds. */
  revoke(claimant: Claimant): void {
    const subband = claimant.held.pop()!;
    this.groups[subband].splice(this.groups[subband].indexOf(claimant), 1);
    claimant.count -= this.widthOf(subband);
  }

  /** The weighted sum rate of a group on a subband, if each user in `growing` held more channels. */
  worth(
    subband: number,
    group: readonly Claimant[] = this.groups[subband],
    growing: readonly Claimant[] = NONE,
  ): number {
    const on = this.subbands[subband];
    return this.sum.worth(group, this.tryGroup(subband, group, growing, this.sum.trialOn(on, group.length)), on);
  }

  /** The same on the link's smooth curve, for the group that holds the subband. */
  smoothWorth(subband: number, growing: readonly Claimant[] = NONE): number {
    const group = this.groups[subband];
    const sums = this.tryGroup(subband, group, growing, this.sum.smoothTrial(group.length));
    return group.reduce((worth, { weight }, k) => worth + weight * sums[k], 0);
  }

  /** What a user carries on all the subbands that it holds. */
  rateOf(claimant: Claimant): number {
    let [parts, width] = [0, 0];
    for (const subband of claimant.held) {
      const group = this.groups[subband];
      parts += this.tryGroup(subband, group, NONE, this.sum.trial(group.length, true))[group.indexOf(claimant)];
      width += this.sum.widthIn(this.subbands[subband], group.length);
    }
    return this.sum.total(parts, width);
  }

  /** The sum of a user's gains on a subband. */
  gainOn({ row }: Claimant, subband: number): number {
    let sum = 0;
    for (let channel = this.subbands[subband].first; channel < this.subbands[subband].end; channel++)
      sum += this.gains[row + channel];
    return sum;
  }

  /** A user's SINR alone with its power spread over `channels`. A plug-in's powers are unknown, so count as full. */
  sinrAlone(claimant: Claimant, channel: number, channels: number): number {
    return this.sum
      .trial(1, false)
      .sinrAlone(
        this.gains[claimant.row + channel] / claimant.margin,
        this.powerOf?.(claimant.maxPower, claimant.meanGain, channels) ?? claimant.maxPower / channels,
      );
  }

  /** Each member's sum over a subband of the rates that `trial` gives. It is valid until the next call. */
  private tryGroup(
    subband: number,
    group: readonly Claimant[],
    growing: readonly Claimant[],
    trial: TrialChannel,
  ): number[] {
    const { sums } = this;
    const { first, end } = this.subbands[subband];
    for (let k = 0; k < group.length; k++) sums[k] = 0;
    for (let channel = first; channel < end && group.length > 0; channel++) {
      if (group.length === 1) {
        sums[0] += trial.link.rateAt(this.sinrAlone(group[0], channel, this.countOf(group[0], growing)));
        continue;
      }
      for (let k = 0; k < group.length; k++) {
        const claimant = group[k];
        const candidate = trial.candidates[k];
        candidate.gain = this.gains[claimant.row + channel];
        candidate.meanGain = claimant.meanGain;
        candidate.margin = claimant.margin;
        candidate.maxPower = claimant.maxPower / this.countOf(claimant, growing);
      }
      const rates = trial.group();
      for (let k = 0; k < group.length; k++) sums[k] += rates[k];
    }
    return sums;
  }

  private countOf(claimant: Claimant, growing: readonly Claimant[]): number {
    return claimant.count + (growing.includes(claimant) ? this.growth : 0);
  }
}
