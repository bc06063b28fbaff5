/** The errors on about so many of the latest amplitudes make up the trust. */
const REMEMBERED = 1200;
/** An error that is so many standard deviations above the usual means that the user has changed its pace. */
const SURPRISE = 3;
/** So many errors in a row below this share of the usual mean that a disturbance has passed. */
const [CALM_CHECKS, CALM] = [8, 1 / 8];
const LEAST = 1e-3;

/** How much greater the errors on new reports are than a fit expects. */
export class ErrorScale {
  factor: number = 1;
  /** How many checks it rests on, the fit counting as one; and the variance of one check, over the factor's square. */
  private checks: number = 1;
  private scatter: number;
  /** The latest ratios, as long as all are calm. */
  private readonly calm: number[] = [];

  /** Each check is the mean over so many channels. */
  constructor(private readonly channels: number) {
    this.scatter = 1 / channels;
  }

  /** Takes one report's mean squared error over that expected. Returns whether it is a surprise, which makes the earlier ones void. */
  check(ratio: number): boolean {
    const limit = 1 + SURPRISE * Math.sqrt(this.scatter) + this.scatter;
    const excess = ratio / this.factor;
    this.scatter += ((Math.min(excess, limit) - 1) ** 2 - this.scatter) / 32;
    this.checks = excess > limit ? 1 : Math.min(this.checks + 1, REMEMBERED / this.channels);
    this.factor = Math.max(LEAST, this.factor + (ratio - this.factor) / this.checks);
    if (excess >= CALM) this.calm.length = 0;
    else if (this.calm.push(ratio) === CALM_CHECKS) {
      // A mean would hold on to one huge error for seconds.
      this.factor = Math.max(LEAST, ...this.calm.splice(0));
      this.checks = CALM_CHECKS;
    }
    return excess > limit;
  }

  /** The weights have changed much, so the next checks count for more. */
  doubt(): void {
    this.checks = Math.min(this.checks, 2);
  }
}
