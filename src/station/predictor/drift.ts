import type { Nanoseconds } from '../../engine/time.js';
import type { Link } from '../../world/radio/link.js';

/** The share of a past change's square that is forgotten in each slot. */
const FORGOTTEN = 1 / 64;
/** A greater change is a jump, as when line of sight is lost, and says nothing of the next slots. */
const GREATEST = 0.1;

/**
 * The known mean gain is `csi.delay` old too. That is little beside the error of noisy reports, but with clean ones it
 * would be most of the error, and an outage target that left it out would be missed many times over.
 */
export class Drift {
  private time: Nanoseconds = NaN;
  private meanGain: number = NaN;
  private squaredChange: number = 0;

  constructor(
    private readonly link: Link,
    private readonly delay: Nanoseconds,
  ) {}

  /** The variance of a complex error that changes a unit gain as much as the mean gain has lately changed in one delay. */
  variance(): number {
    const { now, knownMeanGain } = this.link;
    if (now > this.time) {
      const change = Math.min(GREATEST, (Math.abs(knownMeanGain / this.meanGain - 1) * this.delay) / (now - this.time));
      this.squaredChange = Math.max(change ** 2, (1 - FORGOTTEN) * this.squaredChange);
    }
    this.time = now;
    this.meanGain = knownMeanGain;
    // A complex error of variance s changes a unit gain with the variance 2 s.
    return this.squaredChange / 2;
  }
}
