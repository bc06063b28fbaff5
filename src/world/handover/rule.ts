import type { Nanoseconds } from '../../engine/time.js';
import type { HandoverTiming } from '../../plugins/kinds.js';

/** One user at one measurement. */
export interface HandoverUser {
  /** The time of the measurement, in s. */
  time: number;
  id: string;
  /** The serving cell. */
  cell: number;
  /** In m/s. */
  speed: number;
  /** The linear gain from each cell, with the antenna pattern and without fading. */
  meanGains: Float64Array;
}

/** One user's instance of a rule. Each method gives the cell that should serve the user from now on. */
export interface UserRule {
  measure(user: HandoverUser, now: Nanoseconds): number;
  /** For a rule that acts between measurements: `expiry` gives the next such time, or Infinity; `expire` acts. */
  timer?: { expiry(): Nanoseconds; expire(cell: number, now: Nanoseconds): number };
}

export interface HandoverRule extends HandoverTiming {
  /** Starts the rule for a user who has just arrived or has lost its link, given its mean gains at that time. */
  forUser(meanGains: Float64Array, now: Nanoseconds): UserRule;
}
