import type { Group, GroupPower } from '../../noma/group.js';
import { ROUNDING, type LinkModel } from '../link.js';
import type { RateChoice } from '../rates.js';
import type { Slot } from '../slot.js';

/** The rate of a group's member, in bit/s/Hz. */
export type RateOf = (member: number) => number;

/** Writes each member's weight to `group.powers`. */
export type Weigh = (group: Group, channel: number, slot: Slot) => void;

/** How one sender's power is shared out within a group. */
interface BudgetSharing {
  /** How it splits a channel's power, given the weights that a power control asks for. */
  splitter(weigh: Weigh): Weigh;
  /** Sets a group's powers at or above the least, where one more nat may cost `level` W. Returns their total. */
  waterFill(group: Group, level: number, slot: Slot): number;
  /** Whether, with no residual or distortion and on a smooth link, that gives the greatest sum of rates. */
  readonly fillsBest: boolean;
}

/** How the members of a group share their channel. Power controls and rates ask it, and never test which it is. */
export interface Access {
  /** The least powers that give a group's members their rates; and the same where any turns must be equal. Turns keep each member within `limitOf`, in W, if they can. */
  leastPower(rateOf: RateOf, limitOf?: (member: number) => number): GroupPower;
  leastPowerInEqualTurns(rateOf: RateOf): GroupPower;
  /** Where least powers are costly to work out: a scheme that needs no more, and no more still once a member has gone. */
  readonly floor?: Access;
  /** Sets the turns, if it has any, of a group whose powers are given. */
  shareTime(group: Group): void;
  /** None where each member has a sender of its own. */
  readonly sharing?: BudgetSharing;
  /** The share of a cancelled signal that stays; 0 if nothing is cancelled. */
  readonly residual: number;
  /** The share of a channel's whole signal that every receiver meets as distortion. */
  readonly distortion: number;
  /** Has each signal with power given its rate. One that gets none loses its power, and so disturbs nobody. */
  setRates(group: Group, slot: Slot, choose: RateChoice): void;
  /** Whether the member at a position decodes its signal, on the true gains. */
  decodes(group: Group, position: number, slot: Slot): boolean;
  /** Whether one receiver decodes all members, each against the others. A signal's fate then rests on the others' fading too. */
  readonly hasOneReceiver?: boolean;
  /** That receiver's work on a group, which sets `slot.decoded` before `decodes` is asked. A fixed order is the group's own. */
  readonly decodeTogether?: (group: Group, slot: Slot, isOrderFixed: boolean) => void;
  /** A quicker `decodes`, if it has one, for QoS rates at least powers. */
  readonly decodesLeastPowers?: Access['decodes'];
}

/**
 * At least powers each signal has just what a receiver with its owner's planned noise over gain needs, and all receivers
 * meet the same interference at that stage. So whoever is no worse off than its owner was planned to be decodes it.
 * Later signals were planned for worse, which leaves the user's own.
 */
export function isAsPlanned({ members, noiseOverGains }: Group, position: number, slot: Slot): boolean {
  return slot.trueNoiseOverGains[members[position]] <= noiseOverGains[position] * ROUNDING;
}

/** The SINR of a signal that has its channel to itself, given its power over its noise over gain. */
export function loneSinr(snr: number, distortion: number): number {
  return distortion === 0 ? snr : 1 / (1 / snr + distortion);
}

export interface AccessContext {
  link: LinkModel;
  /** `radio.sic_residual`. */
  residual: number;
  /** The square of `radio.evm`. */
  distortion?: number;
  /** `cell.group_margin`, linear. */
  groupMargin?: number;
}

export interface AccessTraits {
  /** A group's signals are sent one after the other, and not on top of each other. */
  takesTurns: boolean;
  /** Signals are cancelled one after the other, as strategies that group for NOMA assume. */
  cancels: boolean;
}
