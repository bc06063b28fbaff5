import { widenAll } from '../noma/group.js';
import { ROUNDING } from './link.js';

/** A user as its station knows it. */
export interface Terminal {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  /** In W: the most that its signals may have together. Infinity in the downlink, where the cell has the limit. */
  readonly maxPower: number;
  /** Its row in the UserTable. */
  readonly seat: number;
  /** The known gain without fading. */
  readonly meanGain: number;
  /** The same, lowered by the interference on a channel as that would be without fading. `order: mean` ranks by it. */
  meanGainOn(channel: number): number;
  /** The gain that the station plans on, and the gain that decides. */
  plannedGain(channel: number): number;
  trueGain(channel: number): number;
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
  /** Its QoS rate in bit/s/Hz, and the SINR that this needs on one channel: Infinity if the link cannot carry it. */
  needs: Float64Array = new Float64Array(0);
  targets: Float64Array = new Float64Array(0);
  /** Linear: its own margin, on top of the station's. */
  margins: Float64Array = new Float64Array(0);
  /** The rate that would empty its queue in this slot, which is Infinity without packets; and so what it needs now. */
  backlogs: Float64Array = new Float64Array(0);
  demands: Float64Array = new Float64Array(0);
  /** How many grants it has; the share of the slot that its pause takes; and whether it is not to be sent, for that or for lack of data. */
  grants: Int32Array = new Int32Array(0);
  pauses: Float64Array = new Float64Array(0);
  silent: Uint8Array = new Uint8Array(0);
  /** Its cause if it is sent nothing, from which each slot starts. */
  unsent: Uint8Array = new Uint8Array(0);

  /** The mean power of its signals in W, the rate that was decoded, and an index into OUTAGE_CAUSES. */
  powers: Float64Array = new Float64Array(0);
  rates: Float64Array = new Float64Array(0);
  causes: Uint8Array = new Uint8Array(0);
  /** How many signals it had, and how many of them were not decoded. */
  signals: Int32Array = new Int32Array(0);
  failures: Int32Array = new Int32Array(0);
  /** The failures that its own brought about: those, and the signals that they spoilt. */
  causedFailures: Int32Array = new Int32Array(0);
  /** From its station's site, in m. */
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

  /** After any change to a row. A user that needs a rate and is sent nothing is paused, has no channel, or was shed from it. */
  review(seat: number): void {
    const isPaused = this.pauses[seat] === 1;
    const lack = isPaused ? SWITCHING : this.grants[seat] > 0 ? BUDGET : UNASSIGNED;
    this.demands[seat] = Math.min(this.needs[seat], this.backlogs[seat]);
    this.silent[seat] = this.backlogs[seat] > 0 ? +isPaused : 1;
    this.unsent[seat] = this.demands[seat] === 0 ? SERVED : lack;
  }

  /** Before any station receives a slot. */
  clear(): void {
    this.powers.fill(0);
    this.rates.fill(0);
    this.signals.fill(0);
    this.failures.fill(0);
    this.causedFailures.fill(0);
    this.causes.set(this.unsent);
  }

  /** Whether it has a demand in this slot: a QoS rate, and data. Only such a slot counts in outage. */
  counts(seat: number): boolean {
    return this.demands[seat] > 0;
  }

  /** The share of its slot that is in outage. A pause costs nothing if the rest of the slot empties the queue. */
  missed(seat: number): number {
    if (!this.counts(seat)) return 0;
    if (this.causes[seat] !== SERVED) return 1;
    return this.pauses[seat] > 0 && this.rates[seat] * ROUNDING < this.backlogs[seat] ? this.pauses[seat] : 0;
  }

  /** Adds a slot with some outage to counts that go by OUTAGE_CAUSES from `at` on. The part in a pause is `switching`. */
  addOutage(seat: number, counts: number[] | Float64Array, at: number, weight: number): void {
    counts[at + SWITCHING] += weight * this.pauses[seat];
    if (this.causes[seat] !== SERVED) counts[at + this.causes[seat]] += weight * (1 - this.pauses[seat]);
  }
}
