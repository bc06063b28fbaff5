import { bisect } from '../../common/bisect.js';
import { InputError, RunError } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import type { Random } from '../../engine/random.js';
import type { Group } from '../../noma/group.js';
import type { Direction } from '../../world/cell.js';
import type { Access } from '../access/access.js';
import type { LinkModel } from '../link/link.js';
import type { Slot } from '../slot.js';
import { lackOfLimit, type PowerLimit } from './limit.js';
import type { RankKey } from './order.js';

/** The stage that sets a slot's powers. */
export interface PowerControl {
  /**
   * Sets each group's `powers`, as means over the slot in W, and its `turns`: `sendPowers` in given.ts does both. It
   * may change a group's decoding order, and a member that it removes is shed.
   */
  allocate(slot: Slot): void;
  /** Given only if the power depends on the user alone: its power in W on each channel, when it has `channels`. */
  readonly powerOf?: (maxPower: number, meanGain: number, channels: number) => number;
  /** What groups are ranked by; by default the planned gains. In the uplink, giving it fixes the decoding order. */
  readonly order?: 'instant' | 'mean' | 'received';
  /** The key of that ranking, unless it is the noise over gain. */
  readonly rankKey?: RankKey;
  /** Whether `allocate` reads the mean gains, other than through `order: mean`. */
  readonly readsMeanGains?: boolean;
  /** Given only where it has a meaning: a signal's PCE, or the W that it adds to its group's power. */
  readonly pceOf?: (group: Group, position: number) => number;
  /** A margin on the planned gains, linear, which replaces the cell's margin. */
  readonly margin?: number;
  /** The target outage probability: the chance of not decoding that is planned for. It needs a predictor. */
  readonly outage?: number;
  /** Whether a cell that cannot serve all its users serves none, whatever their priorities. */
  readonly shedsAll?: boolean;
}

/** The properties of a power control that checks, warnings and the report go by. */
export interface PowerTraits {
  /** The only direction in which the control can be used. */
  direction: Direction;
  /** Each signal gets just the power that its QoS rate needs on the planned gain, whatever the choice of rates. */
  isLeast: boolean;
  /** The control fits the powers to the QoS rates, and sheds users who do not fit in the budget. */
  meetsQos: boolean;
  /** The powers follow from the budget or the users' limits, whatever the groups, so there is no power to save. */
  spendsBudget: boolean;
  /** The control aims at rates above the QoS rates, which only adaptive rates show. */
  raisesRates: boolean;
  /** The powers stay as they are when all gains change by one factor. */
  ignoresMargin: boolean;
  /** The powers on a channel depend on that channel's group alone. */
  isLocal: boolean;
  /** The strategy's answer must hold the powers. */
  needsPowers: boolean;
  /** The control has an option that is a power for each resource block. */
  byResourceBlock: boolean;
  /** The methods text that replaces the control's `words` under OMA, if its options then play no part. */
  wordsInTurns: string;
  /** What the methods text says that the turns are under OMA, unless they are equal. */
  wordsOfTurns: string;
}

/** What a power control is built for. Building throws an InputError if the control does not suit this context. */
export interface PowerContext {
  direction: Direction;
  access: Access;
  link: LinkModel;
  /** The bandwidth of one channel, in Hz. */
  bandwidth: number;
  /** Whether rates follow the SINR. */
  adapts: boolean;
  /** Whose power is limited, and whether that limit is finite throughout the run. */
  limit: PowerLimit;
  budgeted: boolean;
  random: Random;
  /** Is given a warning about settings that work together, but may mislead. */
  warn: Warn;
}

/** A failure whose message already names the power control and the time. */
export class PowerControlError extends RunError {}

/** Throws an InputError unless the sender has a power limit, which a control that shares it out needs. */
export function requireBudget(name: string, { budgeted, limit }: PowerContext): void {
  if (!budgeted) throw new InputError(lackOfLimit(name, limit));
}

/** Warns if rates are not adaptive, since fixed QoS rates would hide what a control that raises rates achieves. */
export function expectAdaptiveRates(name: string, context: PowerContext): void {
  if (!context.adapts)
    context.warn(
      `under ${name} power, users are still sent only their QoS rates; write "rates: adaptive" beside it to send more [target-rates]`,
    );
}

const PRECISION = 1e-13;
/** `raiseToBudget` tries no level that is beyond this factor from the first guess. */
const REACH = 1e150;

/**
 * Finds the greatest level at which `powerAt` stays within the budget, and ends with a call at that level. The power
 * must not fall as the level rises, and must fit at level 0. `guess` is above 0, and no level above `most` is tried.
 */
export function raiseToBudget(powerAt: (level: number) => number, budget: number, guess: number, most: number): void {
  const ceiling = Math.min(most, guess * REACH);
  let [low, high] = [0, Math.min(guess, ceiling)];
  while (powerAt(high) <= budget) {
    if (high === ceiling) return;
    low = high;
    high = Math.min(4 * high, ceiling);
  }
  const isNarrow = (least: number, most: number): boolean => most - least <= PRECISION * most || most <= guess / REACH;
  powerAt(bisect(low, high, (level) => powerAt(level) <= budget, isNarrow)[0]);
}
