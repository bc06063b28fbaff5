/** The share of a past slope's square that is forgotten in each slot in which the user has gone on. */
const FORGOTTEN = 1 / 64;
/** A greater change is a jump, as when line of sight is lost, and says nothing of the next slots. */
const GREATEST = 0.1;

/**
 * The known mean gain is as old as the last report too. That is little beside the error of noisy reports, but with clean ones it
 * would be most of the error, and an outage target that left it out would be missed many times over. It is best learnt by
 * distance, since a mean gain that has yet to show a user's motion is no sign of a steady one; a predictor that is not told the distance goes by time.
 */
export class Drift {
  private known: number = NaN;
  private meanGain: number = NaN;
  /** Of the mean gain's relative change in one unit of the way. Undefined until it is known at two points. */
  private squaredSlope: number | undefined;

  /**
   * The variance of a complex error that changes a unit gain as much as the mean gain may have since it was known. The user is now
   * so far along its way, and was `known` far when it had `meanGain`.
   */
  variance(along: number, known: number, meanGain: number): number {
    const unseen = along - known;
    if (known > this.known) {
      const slope = Math.abs(meanGain / this.meanGain - 1) / (known - this.known);
      this.squaredSlope = Math.max(Math.min(slope, GREATEST / unseen) ** 2, (1 - FORGOTTEN) * (this.squaredSlope ?? 0));
    }
    this.known = known;
    this.meanGain = meanGain;
    if (unseen === 0) return 0;
    // A complex error of variance s changes a unit gain with the variance 2 s.
    return Math.min(GREATEST ** 2, (this.squaredSlope ?? Infinity) * unseen ** 2) / 2;
  }
}
