import { Group } from '../noma/group.js';

export type OutageCause = 'unassigned' | 'budget' | 'channel';

/** A user as the stages of a slot meet it. */
export interface Receiver {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  /** Its QoS rate in bit/s/Hz, and the SINR that this needs: Infinity if the link cannot carry it. */
  readonly rate: number;
  readonly targetSinr: number;
  /** -1 for none. */
  readonly channel: number;
  /** What the strategy's answer gave it, in W. */
  readonly heldPower: number;
  /** The known gain without fading. */
  readonly meanGain: number;
  /** On its channel: the gain that power control plans on, and the gain that decides. */
  plannedGain(): number;
  trueGain(): number;
  /** How the slot went: the mean power sent in W, the rate decoded in bit/s/Hz, and why the user is in outage. */
  power: number;
  decodedRate: number;
  outage: OutageCause | undefined;
}

/** Whether the slot counts in the user's outage. It does not if the user needed nothing and was sent nothing. */
export function counts({ rate, power }: Receiver): boolean {
  return rate > 0 || power > 0;
}

/** What the stages work on. One Slot serves many slots, so a stage keeps nothing of it. */
export class Slot {
  /** In s. */
  time: number = 0;
  /** In W; Infinity if there is none. */
  budget: number = Infinity;
  users: readonly Receiver[] = [];
  /** One for each channel. A member is an index into `users` and the arrays below. Its noise over gain includes the margin. */
  readonly groups: readonly Group[];
  /** The rate that it should carry in bit/s/Hz, and the SINR that this needs: Infinity if the link cannot carry it. */
  readonly needs: Float64Array;
  readonly targets: Float64Array;
  /** The rate that it does carry, 0 if it is not sent; and the SINR that decoding it takes. */
  readonly rates: Float64Array;
  readonly thresholds: Float64Array;
  /** In W: what it meets of its group's other signals, and the noise over its user's true gain. */
  readonly interference: Float64Array;
  readonly trueNoiseOverGains: Float64Array;

  constructor(channels: number, room: number) {
    this.groups = Array.from({ length: channels }, () => new Group());
    this.needs = new Float64Array(room);
    this.targets = new Float64Array(room);
    this.rates = new Float64Array(room);
    this.thresholds = new Float64Array(room);
    this.interference = new Float64Array(room);
    this.trueNoiseOverGains = new Float64Array(room);
  }
}
