// Subbands, the runs of neighbouring channels that a scheduler gives out together, and what a user carries on several channels.
import type { StationFacts } from '../../station/facts.js';
import type { TrialChannel } from '../../station/trial-channel.js';

/** The channels from `first` up to `end`, which is not among them. */
export interface Subband {
  first: number;
  end: number;
}

/** The last subband has the channels that are left over. */
export function subbandsOf(channels: number, width: number | 'all'): Subband[] {
  const step = width === 'all' ? channels : width;
  return Array.from({ length: Math.ceil(channels / step) }, (_, k) => ({
    first: k * step,
    end: Math.min(channels, (k + 1) * step),
  }));
}

/**
 * How a user's channels add up. Each has a `part`, and the user carries the `total` of the parts' sum. For one block on a
 * table of rates, a part is the rate on the smooth curve, and their mean is rounded down to a step. Otherwise both are plain rates.
 */
export class ChannelSum {
  readonly isRounded: boolean;
  /** The part of a channel with this SINR, in bit/s/Hz. */
  readonly part: (sinr: number) => number;
  /** Both go by the size of a group. */
  private readonly trials: TrialChannel[] = [];
  private readonly smoothTrials: TrialChannel[] = [];

  constructor(private readonly station: StationFacts) {
    const { link, joinsChannels } = station;
    this.isRounded = joinsChannels && !!link.steps;
    this.part = this.isRounded ? link.smooth.rateAt : link.rateAt;
  }

  /** How much of a subband a member of a group of `size` has, in channels. Under OMA it has only its turn. */
  widthIn({ first, end }: Subband, size: number = 1): number {
    return (end - first) / (this.station.superposes ? 1 : size);
  }

  /** What a user carries on a `width` of channels whose parts add up to `sum`, in bit/s/Hz. */
  total(sum: number, width: number): number {
    return this.isRounded && width > 0 ? width * this.station.link.roundDown(sum / width) : sum;
  }

  /** The trial channel whose sums `worth` takes. One channel is a block of its own, whose rate a trial gives at once. */
  trialOn({ first, end }: Subband, size: number): TrialChannel {
    return this.trial(size, end - first > 1);
  }

  /** A group's weighted sum rate on a subband, from each member's sum over it of what `trialOn` gives. */
  worth(group: readonly { weight: number }[], sums: readonly number[], subband: Subband): number {
    const isWide = subband.end - subband.first > 1;
    const width = this.widthIn(subband, group.length);
    let worth = 0;
    for (let k = 0; k < group.length; k++) worth += group[k].weight * (isWide ? this.total(sums[k], width) : sums[k]);
    return worth;
  }

  /** A trial channel for a group of `size` users. It gives their parts, or else their rates on that one channel. */
  trial(size: number, givesParts: boolean): TrialChannel {
    if (givesParts && this.isRounded) return this.smoothTrial(size);
    return (this.trials[size] ??= this.station.trialChannel(size));
  }

  /** The same, which gives rates on the link's smooth curve. */
  smoothTrial(size: number): TrialChannel {
    return (this.smoothTrials[size] ??= this.trial(size, false).withoutSteps());
  }
}
