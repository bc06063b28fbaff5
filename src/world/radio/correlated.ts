import { normal, type Random } from '../../engine/random.js';

/** Grid points in one correlation distance. Interpolating between them keeps the correlation within 0.01 of exact. */
const STEPS = 50;
const NEIGHBOURS = Math.exp(-1 / STEPS);

/**
 * A standard normal process over distance travelled (m), with Gudmundson's (1991) correlation exp(-moved / distance). It lives
 * on a fixed grid, so its values do not depend on where it is looked at. Read it forwards only.
 */
export class CorrelatedProcess {
  private index: number = 0;
  private here: number;
  private next: number;

  constructor(
    private readonly distance: number,
    private readonly random: Random,
  ) {
    this.here = normal(random);
    this.next = this.after(this.here);
  }

  at(travelled: number): number {
    const position = (travelled / this.distance) * STEPS;
    for (; this.index + 1 <= position; this.index++) {
      this.here = this.next;
      this.next = this.after(this.here);
    }
    const share = position - this.index;
    // A blend of two values varies less than either, so it is scaled back up.
    return (this.here + share * (this.next - this.here)) / Math.sqrt(1 - 2 * share * (1 - share) * (1 - NEIGHBOURS));
  }

  private after(value: number): number {
    return NEIGHBOURS * value + Math.sqrt(1 - NEIGHBOURS ** 2) * normal(this.random);
  }
}
