import type { Outcome } from '../strategies/contract.js';

/** Adds up the slots of one epoch, for the cell or for one user. */
export class OutcomeTally {
  private seconds: number = 0;
  private energy: number = 0;
  private bits: number = 0;
  private userSeconds: number = 0;
  private missedSeconds: number = 0;

  /** A slot of `duration` s, in which `missed` of the `users` who count were in outage. */
  add(duration: number, power: number, throughput: number, users: number, missed: number): void {
    this.seconds += duration;
    this.energy += power * duration;
    this.bits += throughput * duration;
    this.userSeconds += users * duration;
    this.missedSeconds += missed * duration;
  }

  /** Ends the epoch, and starts the next. Null if no slot began in it. */
  close(): Outcome | null {
    const { seconds, energy, bits, userSeconds, missedSeconds } = this;
    this.seconds = this.energy = this.bits = this.userSeconds = this.missedSeconds = 0;
    if (seconds === 0) return null;
    const outage = userSeconds > 0 ? missedSeconds / userSeconds : 0;
    return { power: energy / seconds, outage, throughput: bits / seconds, duration: seconds };
  }
}
