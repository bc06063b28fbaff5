// Where packets come and go, the last slot's interference says little of the next. So a user plans on at least a floor: the
// level above which the interference jumps in only the share `failures` of its reports. It learns that from every report,
// far sooner than a margin can from failures. Interference that stays, or changes slowly, leaves the floor at 0.
import { fromDb } from '../../common/decibels.js';

/** A rise in noise plus interference by this factor, from one report to the next, counts as a jump. */
const JUMP = fromDb(1);
/** The floor's step in dB: the first, and the least, to which it falls as jumps are seen. */
const [FIRST_STEP, LEAST_STEP] = [30, 0.5];

export class InterferenceFloor {
  /** The least noise plus interference that is planned on, as a multiple of the noise. */
  private level: number = 1;
  /** The same on each channel, as of the last report. */
  private readonly last: Float64Array;
  private jumps: number = 0;

  constructor(
    channels: number,
    private readonly failures: number,
    /** The noise on one channel, in W. */
    private readonly noise: number,
  ) {
    this.last = new Float64Array(channels).fill(Infinity);
  }

  /** Takes in a report of each channel's interference, in W. */
  learn(interference: readonly number[]): void {
    const { last, failures, noise } = this;
    let jumped = 0;
    for (let channel = 0; channel < last.length; channel++) {
      const level = 1 + interference[channel] / noise;
      if (level > this.level && level > JUMP * last[channel]) jumped++;
      last[channel] = level;
    }
    const share = jumped / last.length;
    const step = Math.max(LEAST_STEP, FIRST_STEP / (1 + (this.jumps += share)));
    this.level = Math.max(1, this.level * fromDb(step * (share - failures)));
  }

  /** The factor by which the floor lowers a gain that already allows for this `interference`, in W. */
  gainFactor(interference: number): number {
    return Math.min(1, (1 + interference / this.noise) / this.level);
  }
}
