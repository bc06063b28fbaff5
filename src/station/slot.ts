import { Group } from '../noma/group.js';
import type { LinkModel } from './link.js';
import type { Terminal } from './users.js';

/** A grant is a user's place on a channel, from one epoch to the next. A user may have several, or none. */
class Grants {
  readonly terminals: Terminal[] = [];
  readonly seats: number[] = [];
  readonly channels: number[] = [];
  /** The user has `parts` grants. Each carries `needs` = QoS rate / parts, in bit/s/Hz, at the SINR `targets`. */
  readonly parts: number[] = [];
  readonly needs: number[] = [];
  readonly targets: number[] = [];
  /** The power that the strategy's answer gave each grant, in W. */
  readonly heldPowers: number[] = [];

  /** All the arrays above, so that a grant can be removed from all at once. */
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
 * What the stages work on. Each grant is a member of its channel's group, by its index here, and becomes a signal with
 * a power and a rate. One Slot serves a whole run.
 */
export class Slot {
  /** In s. */
  time: number = 0;
  /** The cell's power budget in W; Infinity if there is none. */
  budget: number = Infinity;
  /** Of two grants with equal gains, the earlier counts as the stronger. */
  readonly grants: Grants = new Grants();
  /** `waiting` grants have data and no pause. `members` grants are still in a group once the powers are set. */
  waiting: number = 0;
  members: number = 0;
  /** One group for each channel. A group's own arrays go by position in the group, and the slot's by grant. */
  readonly groups: readonly Group[];
  /** For each grant: the noise over its planned gain, margin included, in W. NaN if it is left out of its group. */
  noiseOverGains: Float64Array = new Float64Array(0);
  /** For each grant: its user's own margin, linear, which is part of the margin in `noiseOverGains`. */
  ownMargins: Float64Array = new Float64Array(0);
  /** By grant, for members: `rates` in bit/s/Hz (0 if not sent), and the SINR `thresholds` for decoding them. */
  rates: Float64Array = new Float64Array(0);
  thresholds: Float64Array = new Float64Array(0);
  /** For each grant: 1 if its signal was decoded, and else 0. */
  decoded: Uint8Array = new Uint8Array(0);
  /** For each grant: the access scheme's sum over the group's other signals, in W or in the uplink as SNRs. */
  interference: Float64Array = new Float64Array(0);
  /** For each grant that is sent: the noise over its user's true gain, in W. */
  trueNoiseOverGains: Float64Array = new Float64Array(0);

  constructor(channels: number) {
    this.groups = Array.from({ length: channels }, () => new Group());
  }
}

/** The models that a station sends with. stages.ts puts them together from an entry's settings. */
export interface SlotStages {
  channels: number;
  /** The noise power on one channel, in W. */
  noise: number;
  link: LinkModel;
  /** The margin on the planned gains, linear: the power control's, or else the cell's. */
  margin: number;
  /** Whether a signal's rate follows its SINR. If not, each signal carries its user's QoS rate. */
  adapts: boolean;
  /** Sets each group's `powers`, as means over the slot in W, and any `turns`. A member that it removes is shed. */
  setPowers(slot: Slot): void;
  /** Sets a group's `rates`; a member that gets none loses its power. If absent, each carries its QoS rate. */
  setRates?: (group: Group, slot: Slot) => void;
  /** Whether the member at a position is decoded, on the `trueNoiseOverGains`. Absent if all are sure to be. */
  decodes?: (group: Group, position: number, slot: Slot) => boolean;
  /** Has one receiver decode a whole group, before `decodes`. All failures count against the first member to fail. */
  decodeTogether?: (group: Group, slot: Slot) => void;
}
