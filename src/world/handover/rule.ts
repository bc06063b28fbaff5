import type { Nanoseconds } from '../../engine/time.js';
import type { HandoverTiming } from '../../plugins/kinds.js';

/** One user at one measurement. */
export interface HandoverUser {
  /** In s. */
  time: number;
  id: string;
  /** The cell that serves it. */
  cell: number;
  /** In m/s. */
  speed: number;
  /** From each cell, through its antenna and without fading; linear. */
  meanGains: Float64Array;
}

/** One user's instance of a rule. Each method gives the cell that should serve the user from now on. */
export interface UserRule {
  measure(user: HandoverUser, now: Nanoseconds): number;
  /** For a rule that also acts between measurements: when it next would, or Infinity; and what it does then. */
  timer?: { expiry(): Nanoseconds; expire(cell: number, now: Nanoseconds): number };
}

export interface HandoverRule extends HandoverTiming {
  /** For a user who has just arrived or has lost its link, given its mean gains then. */
  forUser(meanGains: Float64Array, now: Nanoseconds): UserRule;
}
