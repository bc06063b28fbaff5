import type { Nanoseconds } from '../engine/time.js';
import type { AttachedUser } from './attached-user.js';

/** The users who cannot be sent for now, after a change of channel or of cell, or a lost link. */
export class Pauses {
  private readonly paused: Set<AttachedUser> = new Set();

  constructor(private readonly slot: Nanoseconds) {}

  /** A slot under way has been sent already, so the pause runs from the next one. It does not shorten an earlier pause. */
  begin(terminal: AttachedUser, now: Nanoseconds, length: Nanoseconds): void {
    if (length === 0) return;
    terminal.resumes = Math.max(terminal.resumes, Math.ceil(now / this.slot) * this.slot + length);
    this.paused.add(terminal);
  }

  /** For a user who leaves its station. */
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

  /** A user whose pause ends within the slot was planned for as any other, and its signals last only for the rest. */
  afterReception(): void {
    for (const { station, seat } of this.paused) {
      const { pauses, powers, rates } = station.table;
      station.power = Math.max(0, station.power - pauses[seat] * powers[seat]);
      powers[seat] *= 1 - pauses[seat];
      rates[seat] *= 1 - pauses[seat];
    }
  }
}
