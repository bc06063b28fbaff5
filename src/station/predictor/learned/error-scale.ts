/** The scale factor is a mean over the errors on about this many of the latest amplitudes. */
const REMEMBERED = 1200;
/** An error this many standard deviations above the usual is taken to mean that the user has changed its speed. */
const SURPRISE = 3;
/** CALM_CHECKS errors in a row below the share CALM of the usual error mean that a disturbance has passed. */
const [CALM_CHECKS, CALM] = [8, 1 / 8];
const LEAST = 1e-3;

/** Tracks the `factor` by which the mean squared error on new reports exceeds what a fit expects. */
export class ErrorScale {
  factor: number = 1;
  /** `factor` averages `checks` checks, the fit counting as one. `scatter` is one check's variance over factor^2. */
  private checks: number = 1;
  private scatter: number;
  /** The latest unbroken run of ratios that were below CALM times the factor. */
  private readonly calm: number[] = [];

  /** Each check is a mean over this many `channels`. */
  constructor(private readonly channels: number) {
    this.scatter = 1 / channels;
  }

  /** Takes one report's squared error over that expected. Returns whether it is a surprise, which restarts the mean. */
  check(ratio: number): boolean {
    const limit = 1 + SURPRISE * Math.sqrt(this.scatter) + this.scatter;
    const excess = ratio / this.factor;
    this.scatter += ((Math.min(excess, limit) - 1) ** 2 - this.scatter) / 32;
    this.checks = excess > limit ? 1 : Math.min(this.checks + 1, REMEMBERED / this.channels);
    this.factor = Math.max(LEAST, this.factor + (ratio - this.factor) / this.checks);
    if (excess >= CALM) this.calm.length = 0;
    else if (this.calm.push(ratio) === CALM_CHECKS) {
      // Restart from the calm ratios, since a running mean would hold on to one huge error for seconds.
      this.factor = Math.max(LEAST, ...this.calm.splice(0));
      this.checks = CALM_CHECKS;
    }
    return excess > limit;
  }

  /** Makes the next checks count for more, after the weights have changed much. */
  doubt(): void {
    this.checks = Math.min(this.checks, 2);
  }
}
