import type { Group } from '../noma/group.js';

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

/** What the stages work on. One Slot serves a whole run, so a stage keeps nothing of it. */
export interface Slot {
  /** In s. */
  time: number;
  /** In W; Infinity if there is none. */
  budget: number;
  users: readonly Receiver[];
  /** One for each channel. A member is an index into `users`, and its noise over gain includes the margin. */
  readonly groups: readonly Group[];
}
