import type { Nanoseconds } from '../../engine/time.js';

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

/** Gives the cell that should serve one user from now on. */
export type UserRule = (user: HandoverUser, now: Nanoseconds) => number;

export interface HandoverRule {
  /** In s: between measurements, and for how long a user is not sent after a handover. */
  period: number;
  interruption: number;
  /** For one stay, given the mean gains at its arrival. */
  forUser(meanGains: Float64Array, arrival: Nanoseconds): UserRule;
}
