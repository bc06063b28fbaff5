import type { Group, GroupPower } from '../../noma/group.js';
import type { LinkModel } from '../link/link.js';
import type { RateChoice } from '../rates.js';
import type { SignalGroup } from '../signals.js';
import type { Slot } from '../slot.js';

/** The rate of a group's member, in bit/s/Hz. */
export type RateOf = (member: number) => number;

/** Writes each member's weight to `group.powers`. */
export type Weigh = (group: SignalGroup) => void;

/** The decoder's verdict on the signal at a position, at its SINR so far. One receiver cancels only what it decodes. */
export type Judge = (group: SignalGroup, position: number) => boolean;

/** How one sender's power is shared out within a group. */
interface BudgetSharing {
  /** Turns the weights that a power control asks for into those by which this scheme splits a channel's power. */
  splitter(weigh: Weigh): Weigh;
  /** Water-filling: sets a group's powers at or above the least, where a nat may cost `level` W. Returns the total. */
  waterFill(group: Group, level: number, slot: Slot): number;
  /** Whether `waterFill` maximises the sum rate, given no residual, no distortion and a link without steps. */
  readonly isWaterFillingOptimal: boolean;
}

/** How the members of a group share their channel. Power controls and rates call this, and never test its name. */
export interface Access {
  /** The least powers for the members' rates. Under OMA, turns keep each member within `limitOf`, in W, if they can. */
  leastPower(rateOf: RateOf, limitOf?: (member: number) => number): GroupPower;
  /** The least powers for the members' rates, where any turns must be equal. */
  leastPowerInEqualTurns(rateOf: RateOf): GroupPower;
  /** Where least powers are costly to work out: a scheme whose power is a lower bound that shedding never raises. */
  readonly floor?: Access;
  /** Sets the turns of a group whose powers are given, if the scheme has turns. */
  shareTime(group: Group): void;
  /** Undefined where each member has a sender of its own, as in uplink NOMA. */
  readonly sharing?: BudgetSharing;
  /** The share of a cancelled signal's power that imperfect SIC leaves; 0 if nothing is cancelled. */
  readonly residual: number;
  /** The share of a channel's power that every receiver meets as distortion: the error vector magnitude squared. */
  readonly distortion: number;
  /** Has `choose` give a rate to each signal with power. A signal that gets no rate loses its power. */
  setRates(group: SignalGroup, slot: Slot, choose: RateChoice): void;
  /** Sets the `sinrs` of the signals that are sent, on the true gains. A fixed order of decoding is the group's own. */
  setSinrs(group: SignalGroup, isDecodable: Judge, isOrderFixed: boolean): void;
  /** Whether one receiver decodes all members, so that a signal's fate also depends on the others' fading. */
  readonly hasOneReceiver?: boolean;
}

/** Has `choose` give each of a group's signals its rate, in place of any that it had. */
export function setGroupRates(group: SignalGroup, slot: Slot, access: Access, choose: RateChoice): void {
  for (let k = 0; k < group.size; k++) group.rates[k] = group.thresholds[k] = 0;
  access.setRates(group, slot, choose);
}

/** The SINR of a signal alone on its channel: 1 / (1 / snr + distortion), with snr = power x gain / noise. */
export function loneSinr(snr: number, distortion: number): number {
  return distortion === 0 ? snr : 1 / (1 / snr + distortion);
}

export interface AccessContext {
  link: LinkModel;
  /** The share of a cancelled signal's power that imperfect SIC leaves: `radio.sic_residual`. */
  residual: number;
  /** The square of the error vector magnitude (EVM), `radio.evm`. */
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
