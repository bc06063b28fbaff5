import type { Nanoseconds } from '../engine/time.js';
import type { AttachedUser } from './attached-user.js';

/** The users who cannot be sent for now, after a change of channel or of cell, or a lost link. */
export class Pauses {
  private readonly paused: Set<AttachedUser> = new Set();

  constructor(private readonly slot: Nanoseconds) {}

  /** Pauses a user from the next slot on, as the slot under way has been sent. An earlier pause is never shortened. */
  begin(terminal: AttachedUser, now: Nanoseconds, length: Nanoseconds): void {
    if (length === 0) return;
    terminal.resumes = Math.max(terminal.resumes, Math.ceil(now / this.slot) * this.slot + length);
    this.paused.add(terminal);
  }

  /** Drops the pause of a user who leaves its station. */
  forget(terminal: AttachedUser): void {
    this.paused.delete(terminal);
  }

  /** Notes the share of this slot that each user's pause takes. */
  beforeSlot(now: Nanoseconds, length: Nanoseconds): void {
    for (const terminal of this.paused) {
      const share = Math.min(1, Math.max(0, terminal.resumes - now) / length);
      terminal.station.table.setPause(terminal.seat, share);
      if (share === 0) this.paused.delete(terminal);
    }
  }

  /** Scales power and rate by the unpaused share of the slot, since a partly paused user was planned as any other. */
  afterReception(): void {
    for (const { station, seat } of this.paused) {
      const { pauses, powers, rates } = station.table;
      station.power = Math.max(0, station.power - pauses[seat] * powers[seat]);
      powers[seat] *= 1 - pauses[seat];
      rates[seat] *= 1 - pauses[seat];
    }
  }
}
