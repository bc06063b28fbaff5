import { widenAll } from '../common/arrays.js';
import { ROUNDING } from './link/link.js';

/** A user as its station knows it. */
export interface Terminal {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  /** The most power in W of all the user's signals together. Infinity in the downlink, where the cell has the limit. */
  readonly maxPower: number;
  /** The user's row in the UserTable. */
  readonly seat: number;
}

/** How a slot went for a user: it was served, or is in outage for one of four causes. */
export const SERVED = 0;
export const UNASSIGNED = 1;
export const BUDGET = 2;
export const CHANNEL = 3;
export const SWITCHING = 4;
export const OUTAGE_CAUSES = [undefined, 'unassigned', 'budget', 'channel', 'switching'] as const;

/** What each user needs, and how its last slot went. A user keeps its seat here whichever station serves it. */
export class UserTable {
  /** It changes whenever `silent` may have. */
  version: number = 0;
  /** `needs` is the QoS rate in bit/s/Hz, and `targets` its SINR on one channel: Infinity if beyond the link. */
  needs: Float64Array = new Float64Array(0);
  targets: Float64Array = new Float64Array(0);
  /** The user's own margin, linear, on top of the station's. */
  margins: Float64Array = new Float64Array(0);
  /** The rate in bit/s/Hz that would empty the user's queue in this slot; Infinity with a full buffer. */
  backlogs: Float64Array = new Float64Array(0);
  /** The rate that the user needs in this slot, in bit/s/Hz: min(need, backlog). */
  demands: Float64Array = new Float64Array(0);
  /** `grants` counts the user's grants, and `pauses` is the share of the slot that its pause takes. */
  grants: Int32Array = new Int32Array(0);
  pauses: Float64Array = new Float64Array(0);
  /** 1 if the user is not to be sent, since it has no data or is paused for the whole slot. */
  silent: Uint8Array = new Uint8Array(0);
  /** The user's entry in `causes` if it is sent nothing. Each slot starts from this value. */
  unsent: Uint8Array = new Uint8Array(0);

  /** The last slot's mean power in W (`powers`), decoded bit/s/Hz (`rates`) and index in OUTAGE_CAUSES (`causes`). */
  powers: Float64Array = new Float64Array(0);
  rates: Float64Array = new Float64Array(0);
  causes: Uint8Array = new Uint8Array(0);
  /** The user was sent `signals` transport blocks in the last slot, of which `failures` were not decoded. */
  signals: Int32Array = new Int32Array(0);
  failures: Int32Array = new Int32Array(0);
  /** The failures that count against the user: its own, or under one receiver all in a group where it failed first. */
  causedFailures: Int32Array = new Int32Array(0);
  /** The user's distance from its station's site, in m. */
  distances: Float64Array = new Float64Array(0);

  /** Makes a row ready for a user who has just joined a station. */
  open(seat: number): void {
    if (seat >= this.needs.length) widenAll(this, 2 * seat + 2);
    this.grants[seat] = this.pauses[seat] = 0;
    this.backlogs[seat] = Infinity;
  }

  setBacklog(seat: number, rate: number): void {
    this.backlogs[seat] = rate;
    this.review(seat);
  }

  /** A paused user keeps its grants. */
  setPause(seat: number, share: number): void {
    this.pauses[seat] = share;
    this.review(seat);
  }

  /** Call this after any change to a row. An unsent user with a demand is paused, has no channel, or was shed. */
  review(seat: number): void {
    this.version++;
    const isPaused = this.pauses[seat] === 1;
    const lack = isPaused ? SWITCHING : this.grants[seat] > 0 ? BUDGET : UNASSIGNED;
    this.demands[seat] = Math.min(this.needs[seat], this.backlogs[seat]);
    this.silent[seat] = this.backlogs[seat] > 0 ? +isPaused : 1;
    this.unsent[seat] = this.demands[seat] === 0 ? SERVED : lack;
  }

  /** Resets the last slot's results, before any station receives the next slot. */
  clear(): void {
    this.powers.fill(0);
    this.rates.fill(0);
    this.signals.fill(0);
    this.failures.fill(0);
    this.causedFailures.fill(0);
    this.causes.set(this.unsent);
  }

  /** Whether the user has a demand in this slot: a QoS rate, and data. Only such a slot counts in outage. */
  counts(seat: number): boolean {
    return this.demands[seat] > 0;
  }

  /** The share of the user's slot in outage. A pause costs nothing if the rest of the slot empties the queue. */
  missed(seat: number): number {
    if (!this.counts(seat)) return 0;
    if (this.causes[seat] !== SERVED) return 1;
    return this.pauses[seat] > 0 && this.rates[seat] * ROUNDING < this.backlogs[seat] ? this.pauses[seat] : 0;
  }

  /** Adds a user's outage to `counts`, laid out as OUTAGE_CAUSES from `at` on. The part in a pause is `switching`. */
  addOutage(seat: number, counts: number[] | Float64Array, at: number, weight: number): void {
    counts[at + SWITCHING] += weight * this.pauses[seat];
    if (this.causes[seat] !== SERVED) counts[at + this.causes[seat]] += weight * (1 - this.pauses[seat]);
  }
}
