/** Between the distances at which the gain is worked out in full, in m. */
const SPACING = 1 / 4;
/** The series is used within this share of such a distance. It is then good to 1e-12 for exponents up to 10. */
const REACH = 1 / 250;

/**
 * One moving user's gain under a power law. A logarithm and an exponential in every slot would take a tenth of a run, so
 * it is the gain at the nearest round distance times the binomial series of (1 + x)^-exponent. The result depends only
 * on the distance, not on which were asked for before.
 */
export class PowerLawGain {
  private anchor: number = NaN;
  private anchorGain: number = NaN;

  constructor(
    private readonly gainAt: (distance: number) => number,
    private readonly exponent: number,
  ) {}

  at(distance: number): number {
    const anchor = SPACING * Math.floor(distance / SPACING + 0.5);
    const x = (distance - anchor) / anchor;
    if (Math.abs(x) > REACH) return this.gainAt(distance);
    if (anchor !== this.anchor) {
      this.anchor = anchor;
      this.anchorGain = this.gainAt(anchor);
    }
    const n = this.exponent;
    const tail = 1 - (n + 3) * (1 / 4) * x * (1 - (n + 4) * (1 / 5) * x * (1 - (n + 5) * (1 / 6) * x));
    return this.anchorGain * (1 - n * x * (1 - (n + 1) * (1 / 2) * x * (1 - (n + 2) * (1 / 3) * x * tail)));
  }
}
