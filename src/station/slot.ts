import { Group } from '../noma/group.js';
import type { LinkModel } from './link.js';
import type { Terminal } from './users.js';

/** A grant is a user's place on a channel, from one epoch to the next. A user may have several, or none. */
class Grants {
  readonly terminals: Terminal[] = [];
  readonly seats: number[] = [];
  readonly channels: number[] = [];
  /** How many grants its user has. Each should carry that part of the user's QoS rate, which needs this SINR. */
  readonly parts: number[] = [];
  readonly needs: number[] = [];
  readonly targets: number[] = [];
  /** What the strategy's answer gave each, in W. */
  readonly heldPowers: number[] = [];

  /** All of them, to be changed alike. */
  readonly columns: unknown[][] = [
    this.terminals,
    this.seats,
    this.channels,
    this.parts,
    this.needs,
    this.targets,
    this.heldPowers,
  ];
}

/**
 * What the stages work on. Each grant is a member of its channel's group, by its index here, and becomes a signal with a
 * power and a rate. One Slot serves a whole run.
 */
export class Slot {
  /** In s. */
  time: number = 0;
  /** In W; Infinity if there is none. */
  budget: number = Infinity;
  /** Of two with equal gains, the earlier counts as the stronger. */
  readonly grants: Grants = new Grants();
  /** How many of them are of users who have data and are not paused; and how many are in a group once the powers are set. */
  waiting: number = 0;
  members: number = 0;
  /** One for each channel. A group's own arrays go by position in it, and those here by grant. */
  readonly groups: readonly Group[];
  /** For each grant: the noise over its planned gain, margin included, in W. NaN if it is left out of its group. */
  noiseOverGains: Float64Array = new Float64Array(0);
  /** Linear: the part of that margin which is its user's own. */
  ownMargins: Float64Array = new Float64Array(0);
  /** For a member of a group: the rate that it does carry, 0 if it is not sent; and the SINR that decoding it takes. */
  rates: Float64Array = new Float64Array(0);
  thresholds: Float64Array = new Float64Array(0);
  /** For each grant: 1 if its signal was decoded, and else 0. */
  decoded: Uint8Array = new Uint8Array(0);
  /** For the access scheme: what it meets of its group's other signals. And in W, the noise over its user's true gain. */
  interference: Float64Array = new Float64Array(0);
  trueNoiseOverGains: Float64Array = new Float64Array(0);

  constructor(channels: number) {
    this.groups = Array.from({ length: channels }, () => new Group());
  }
}

/** The models that a station sends with. stages.ts puts them together from an entry's settings. */
export interface SlotStages {
  channels: number;
  /** On one channel, in W. */
  noise: number;
  link: LinkModel;
  /** Linear: the power control's, or else the cell's. */
  margin: number;
  /** Whether a signal's rate follows its SINR. If not, it is the rate that its user needs. */
  adapts: boolean;
  /** Sets each group's `powers`, as means over the slot in W, and any `turns`. A member that it removes is shed. */
  setPowers(slot: Slot): void;
  /** Sets the `rates` of a group's members; one that gets none loses its power. Without it, each carries its need. */
  setRates?: (group: Group, slot: Slot) => void;
  /** Whether the member at a position is decoded, on the `trueNoiseOverGains`. Absent if all are sure to be. */
  decodes?: (group: Group, position: number, slot: Slot) => boolean;
  /** Where one receiver decodes a whole group: does so, before `decodes` is asked. The first member that fails is blamed for all that do. */
  decodeTogether?: (group: Group, slot: Slot) => void;
}
