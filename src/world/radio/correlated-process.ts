import { normal, type Random } from '../../engine/random.js';

/**
 * A standard normal process over distance travelled (m), with Gudmundson's (1991) correlation exp(-moved / distance). It lives
 * on a fixed grid, so its values do not depend on where it is looked at. Read it forwards only.
 */
export class CorrelatedProcess {
  private index: number = 0;
  private here: number;
  private next: number;
  /** The correlation between neighbouring grid points. */
  private readonly neighbours: number;

  /** `steps` is the grid points per correlation distance. With 50, the correlation is within 0.01 between them too. */
  constructor(
    private readonly distance: number,
    private readonly random: Random,
    private readonly steps: number = 50,
  ) {
    this.neighbours = Math.exp(-1 / steps);
    this.here = normal(random);
    this.next = this.after(this.here);
  }

  at(travelled: number): number {
    const position = (travelled / this.distance) * this.steps;
    for (; this.index + 1 <= position; this.index++) {
      this.here = this.next;
      this.next = this.after(this.here);
    }
    const share = position - this.index;
    // Interpolating between two grid points lowers the variance, so the result is scaled back to variance 1.
    return (
      (this.here + share * (this.next - this.here)) / Math.sqrt(1 - 2 * share * (1 - share) * (1 - this.neighbours))
    );
  }

  private after(value: number): number {
    return this.neighbours * value + Math.sqrt(1 - this.neighbours ** 2) * normal(this.random);
  }
}
