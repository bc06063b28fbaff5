import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import type { Member } from './member.js';
import type { Broadcast } from './records.js';

/** Reports every user in the first slot at or after each multiple of a period. */
export class Tracks {
  private due: Nanoseconds = 0;
  private readonly period: Nanoseconds;

  constructor(
    seconds: number,
    private readonly out: Broadcast,
  ) {
    this.period = toNanoseconds(seconds);
  }

  /** Called after each slot. */
  note(now: Nanoseconds, members: readonly Member[]): void {
    if (now < this.due) return;
    this.due = (Math.floor(now / this.period) + 1) * this.period;
    for (const member of members) {
      const { id, channel, power, rate, decodedRate, outage } = member;
      const { x, y } = member.user.handset.track;
      const gain = channel < 0 ? null : member.trueGain();
      this.out.tracks$.next({ time: toSeconds(now), id, x, y, channel, gain, power, rate, decodedRate, outage });
    }
  }
}
