// Who holds which channels in the uplink, and their weighted sum rate. A user has one power limit for all its
// channels, so its rate on each depends on how many it holds.
import type { StationFacts } from '../../station/facts.js';
import type { TrialChannel } from '../../station/trial-channel.js';
import type { Bidder } from './choice.js';

export interface Claimant extends Bidder {
  maxPower: number;
  /** `held` lists the user's channels so far; `carried` is the sum of its rates on them, in bit/s/Hz. */
  held: number[];
  carried: number;
  /** By how much one more channel would lower the weighted sum rate on the channels that the user holds. */
  loss: number;
}

const NONE: readonly Claimant[] = [];

/** One epoch's grants so far. */
export class Claims {
  /** For each channel: nobody, one user or a pair. */
  readonly groups: Claimant[][];

  constructor(
    private readonly trial: TrialChannel,
    private readonly powerOf: StationFacts['powerOf'],
    readonly gains: Float64Array,
    channels: number,
  ) {
    this.groups = Array.from({ length: channels }, (): Claimant[] => []);
  }

  grant(claimant: Claimant, channel: number): void {
    this.groups[channel].push(claimant);
    claimant.held.push(channel);
  }

  /** Takes back the last of the channels that a user holds, and returns it. */
  revoke(claimant: Claimant): number {
    const channel = claimant.held.pop()!;
    this.groups[channel].splice(this.groups[channel].indexOf(claimant), 1);
    return channel;
  }

  /** The weighted sum rate of a group on a channel, if each user in `growing` held one more channel. */
  worth(
    channel: number,
    group: readonly Claimant[] = this.groups[channel],
    growing: readonly Claimant[] = NONE,
    trial: TrialChannel = this.trial,
  ): number {
    if (group.length === 0) return 0;
    const first = group[0];
    if (group.length === 1)
      return (
        first.weight * trial.link.rateAt(this.sinrAlone(first, channel, first.held.length + +growing.includes(first)))
      );
    const rates = this.pairRates(channel, group, growing, trial);
    return first.weight * rates[0] + group[1].weight * rates[1];
  }

  /** The sum of a user's rates on the channels that it holds. */
  rateOf(claimant: Claimant): number {
    const { trial } = this;
    let rate = 0;
    for (const channel of claimant.held) {
      const group = this.groups[channel];
      rate +=
        group.length === 1
          ? trial.link.rateAt(this.sinrAlone(claimant, channel, claimant.held.length))
          : this.pairRates(channel, group, NONE, trial)[group.indexOf(claimant)];
    }
    return rate;
  }

  /** A user's SINR alone with its power spread over `channels`. A plug-in's powers are unknown, so count as full. */
  sinrAlone(claimant: Claimant, channel: number, channels: number): number {
    return this.trial.sinrAlone(
      this.gains[claimant.row + channel] / claimant.margin,
      this.powerOf?.(claimant.maxPower, claimant.meanGain, channels) ?? claimant.maxPower / channels,
    );
  }

  private pairRates(
    channel: number,
    pair: readonly Claimant[],
    growing: readonly Claimant[],
    trial: TrialChannel,
  ): ArrayLike<number> {
    for (let k = 0; k < 2; k++) {
      const claimant = pair[k];
      const candidate = trial.candidates[k];
      candidate.gain = this.gains[claimant.row + channel];
      candidate.meanGain = claimant.meanGain;
      candidate.margin = claimant.margin;
      candidate.maxPower = claimant.maxPower / (claimant.held.length + +growing.includes(claimant));
    }
    return trial.pair();
  }
}
