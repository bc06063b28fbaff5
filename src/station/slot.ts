import { LinkGains, type GainSource } from './gains.js';
import type { LinkModel } from './link/link.js';
import { Signals, type SignalGroup } from './signals.js';
import type { Terminal } from './users.js';

/** A grant is a user's place on a channel, from one epoch to the next. Every column is [grant]. */
class Grants {
  readonly terminals: Terminal[] = [];
  readonly seats: number[] = [];
  readonly channels: number[] = [];
  /** The index of the grant's group, which its channel and its beam decide. */
  readonly groups: number[] = [];
  /** The user has `parts` grants. Each carries `needs` = QoS rate / parts, in bit/s/Hz, at the SINR `targets`. */
  readonly parts: number[] = [];
  readonly needs: number[] = [];
  readonly targets: number[] = [];
  /** The first of the user's grants. */
  readonly firsts: number[] = [];
  /** The power that the strategy's answer gave each grant, in W. */
  readonly heldPowers: number[] = [];

  /** All the arrays above, so that a grant can be removed from all at once. */
  readonly columns: unknown[][] = [
    this.terminals,
    this.seats,
    this.channels,
    this.groups,
    this.parts,
    this.needs,
    this.targets,
    this.firsts,
    this.heldPowers,
  ];
}

/** Why a grant has no signal: the power control shed it, or it was never put in a group. All are below 0. */
export const SHED = -1;
export const NOT_OFFERED = -2;
export const WITHHELD = -3;

/** What the stages work on. In each slot a grant that is sent becomes a signal. One Slot serves a whole run. */
export class Slot {
  /** In s. */
  time: number = 0;
  /** The cell's power budget in W; Infinity if there is none. */
  budget: number = Infinity;
  /** A user's grants are adjacent. Of two with equal gains, the earlier counts as the stronger. */
  readonly grants: Grants = new Grants();
  /** The grants' gains, each [grant]. `mean` is filled only for a power control that goes by it. */
  readonly gains: Record<'planned' | 'mean' | 'true', LinkGains>;
  readonly signals: Signals;
  readonly groups: readonly SignalGroup[];
  /** How many of the `waiting` grants are still in a group once the powers are set. */
  kept: number = 0;
  /** [grant]: the noise over its planned gain, margin included, in W, if it is waiting. Its signal gets a copy. */
  noiseOverGains: Float64Array = new Float64Array(0);
  /** [grant]: its user's own margin, linear, which is part of the margin in `noiseOverGains`. */
  ownMargins: Float64Array = new Float64Array(0);
  /** [grant]: its index in the columns of `signals` once the powers are set, or else why it has none. */
  signalOf: Int32Array = new Int32Array(0);
  /** [channel]: the power that is planned on it, in W. */
  readonly channelPowers: Float64Array;

  constructor({ channels, beams }: SlotStages, source: GainSource) {
    this.gains = {
      planned: new LinkGains('planned', source),
      mean: new LinkGains('mean', source),
      true: new LinkGains('true', source),
    };
    this.signals = new Signals(channels, beams);
    this.groups = this.signals.groups;
    this.channelPowers = new Float64Array(channels);
  }

  /** How many grants have data and no pause. */
  get waiting(): number {
    return this.gains.planned.count;
  }

  /** Makes room for the grants. Call it when they have been replaced. */
  fit(): void {
    const { channels, groups } = this.grants;
    this.signals.fit(groups);
    if (channels.length <= this.signalOf.length) return;
    for (const gains of Object.values(this.gains)) gains.fit(channels.length);
    this.noiseOverGains = new Float64Array(2 * channels.length);
    this.ownMargins = new Float64Array(2 * channels.length);
    this.signalOf = new Int32Array(2 * channels.length);
  }
}

export interface BlockStages {
  /** Sets all `rates`: a signal's is its part of its block's. A block that gets none loses its power. */
  setRates(slot: Slot): void;
  /** Sets `decoded`, alike for all signals of a block. */
  decode(slot: Slot): void;
}

/** The models that a station sends with. stages.ts puts them together from an entry's settings. */
export interface SlotStages {
  channels: number;
  /** The most groups on one channel. Default: 1. */
  beams?: number;
  /** The noise power on one channel, in W. */
  noise: number;
  link: LinkModel;
  /** The margin on the planned gains, linear: the power control's, or else the cell's. */
  margin: number;
  /** Whether a signal's rate follows its SINR. If not, each signal carries its user's QoS rate. */
  adapts: boolean;
  /** What `setPowers` reads of `gains.mean`, if anything. */
  meanGains?: 'serving' | 'effective';
  /** Sets each group's `powers`, as means over the slot in W, and any `turns`. A member that it removes is shed. */
  setPowers(slot: Slot): void;
  /** Sets a group's `rates`; a signal that gets none loses its power. */
  setRates(group: SignalGroup, slot: Slot): void;
  /** Sets `decoded`, on the `trueNoiseOverGains`. Absent if all are sure to be decoded, so that no true gain is needed. */
  decode?: (slot: Slot) => void;
  /** Where a user's channels carry one block: these take the place of the two stages above, once a user has several. */
  blocks?: BlockStages;
  /** Whether one receiver decodes a whole group. All its failures then count against the first signal to fail. */
  hasOneReceiver?: boolean;
}
