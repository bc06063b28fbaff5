/** The share of the remembered squared slope that is forgotten at each new point on the user's way. */
const FORGOTTEN = 1 / 64;
/** A greater relative change of mean gain is a jump, as when line of sight is lost, and predicts nothing. */
const GREATEST = 0.1;

/**
 * Estimates how far the mean gain has drifted since the last report. The drift is small beside the error of noisy
 * reports, but with clean ones it is most of the error, and an outage target that left it out would be missed many
 * times over. Drift is best learnt by distance, since a mean gain that has yet to show a user's motion is no sign of a
 * steady one. A predictor that is not told the distance goes by time.
 */
export class Drift {
  private known: number = NaN;
  private meanGain: number = NaN;
  /** The square of the mean gain's relative change per unit of way. Undefined until it is known at two points. */
  private squaredSlope: number | undefined;

  /**
   * The variance of a complex error that would change a unit gain as much as the mean gain may have drifted. `along` is
   * the user's present point on its way, a distance or a time, and `known` is where it had `meanGain`.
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
