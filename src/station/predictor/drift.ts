import type { SimulatedPath } from '../../world/radio/path.js';

/** The share of a past slope's square that is forgotten in each slot in which the user has moved. */
const FORGOTTEN = 1 / 64;
/** A greater change is a jump, as when line of sight is lost, and says nothing of the next slots. */
const GREATEST = 0.1;

/**
 * The known mean gain is `csi.delay` old too. That is little beside the error of noisy reports, but with clean ones it
 * would be most of the error, and an outage target that left it out would be missed many times over. It is learnt by
 * distance and not by time, since a mean gain that has yet to show a user's motion is no sign of a steady one.
 */
export class Drift {
  private travelled: number = NaN;
  private meanGain: number = NaN;
  /** Of the mean gain's relative change in one metre. Undefined until it is known at two places. */
  private squaredSlope: number | undefined;

  constructor(private readonly path: Pick<SimulatedPath, 'track' | 'knownTrack' | 'knownMeanGain'>) {}

  /** The variance of a complex error that changes a unit gain as much as the mean gain may have since it was known. */
  variance(): number {
    const { track, knownTrack, knownMeanGain } = this.path;
    const knownTravelled = knownTrack.travelled;
    const unseen = track.travelled - knownTravelled;
    if (knownTravelled > this.travelled) {
      const slope = Math.abs(knownMeanGain / this.meanGain - 1) / (knownTravelled - this.travelled);
      this.squaredSlope = Math.max(Math.min(slope, GREATEST / unseen) ** 2, (1 - FORGOTTEN) * (this.squaredSlope ?? 0));
    }
    this.travelled = knownTravelled;
    this.meanGain = knownMeanGain;
    if (unseen === 0) return 0;
    // A complex error of variance s changes a unit gain with the variance 2 s.
    return Math.min(GREATEST ** 2, (this.squaredSlope ?? Infinity) * unseen ** 2) / 2;
  }
}
