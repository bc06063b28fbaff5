import { bisect } from '../../common/bisect.js';
import { InputError, RunError } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import type { Random } from '../../engine/random.js';
import type { Direction } from '../../world/cell.js';
import type { Access } from '../access/access.js';
import type { LinkModel } from '../link.js';
import type { Slot } from '../slot.js';
import type { Terminal } from '../users.js';

/** For messages: the power control that spends what there is, the line that says how much that is, and what to say where it is missing. */
export const ADVICE: Record<Direction, { power: string; limit: string; lack: string }> = {
  downlink: {
    power: 'ftpa',
    limit: 'write "cell: { power_budget: 46 dBm }"',
    lack: 'shares out the budget, so it needs one at all times',
  },
  uplink: {
    power: 'full',
    limit: 'write "max_power: 23 dBm" for each population',
    lack: "goes by the users' limits, so it needs each to have one",
  },
};

/** What a user's power may rest on, besides its channel. */
export type Sender = Pick<Terminal, 'maxPower' | 'meanGain'>;

/** The stage that sets a slot's powers. */
export interface PowerControl {
  /**
   * Sets each group's `powers`, as means over the slot in W, and its `turns`: `sendPowers` in given.ts does both. It may
   * change a group's decoding order, and a member that it removes is shed.
   */
  allocate(slot: Slot): void;
  /** If it follows from the user alone: the power on each of so many channels, in W. */
  readonly powerOf?: (user: Sender, channels: number) => number;
  /** What it ranks a group by; without one, the planned gains. In the uplink, one that is given also fixes the order of decoding. */
  readonly order?: 'instant' | 'mean' | 'received';
  /** Linear, in place of the cell's. */
  readonly margin?: number;
  /** The chance of not decoding that it plans for. It needs a predictor. */
  readonly outage?: number;
  /** Whether a cell that cannot serve all its users serves none, whatever their priorities. */
  readonly shedsAll?: boolean;
}

/** What checks, warnings and the report go by. */
export interface PowerTraits {
  /** The only one in which it has a meaning. */
  direction: Direction;
  /** Each signal gets just the power that its QoS rate needs on the planned gain, whatever the choice of rates. */
  isLeast: boolean;
  /** It fits the powers to the QoS rates, and sheds users who do not fit in the budget. */
  meetsQos: boolean;
  /** Its powers follow from the budget or the users' limits, whatever the groups, so there is no power to save. */
  spendsBudget: boolean;
  /** Its aim is a rate above the QoS rates, which only adaptive rates show. */
  raisesRates: boolean;
  /** Its powers stay as they are when all gains change by one factor. */
  ignoresMargin: boolean;
  /** What it sends on a channel depends on that channel's group alone. */
  isLocal: boolean;
  /** The strategy's answer must hold the powers. */
  needsPowers: boolean;
  /** Its option is a power for each resource block. */
  byResourceBlock: boolean;
  /** In place of its words where users take turns, if its options then play no part. */
  wordsInTurns: string;
}

/** What a power control is built for. Building throws an InputError where the two do not go together. */
export interface PowerContext {
  direction: Direction;
  access: Access;
  link: LinkModel;
  /** Of one channel, in Hz. */
  bandwidth: number;
  /** Whether rates follow the SINR. */
  adapts: boolean;
  /** Whether whoever sends has a limit throughout. */
  budgeted: boolean;
  random: Random;
  /** Hears of a combination that works, but may mislead. */
  warn: Warn;
}

/** A failure whose message already names the power control and the time. */
export class PowerControlError extends RunError {}

export function lackOfLimit(name: string, direction: Direction): string {
  return `${name} ${ADVICE[direction].lack}; ${ADVICE[direction].limit}`;
}

/** For a control that shares the budget out. */
export function requireBudget(name: string, { budgeted, direction }: PowerContext): void {
  if (!budgeted) throw new InputError(lackOfLimit(name, direction));
}

/** For a control whose aim is a rate, which QoS rates would hide. */
export function expectAdaptiveRates(name: string, context: PowerContext): void {
  if (!context.adapts)
    context.warn(
      `under ${name} power, users are still sent only their QoS rates; write "rates: adaptive" beside it to send more [target-rates]`,
    );
}

const PRECISION = 1e-13;
/** Values beyond this factor from the first guess are not tried. */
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
