/**
 * Counts the search's work, so that it stops at the same point on any machine. The unit is one label of the pricing
 * step; the weights make the other steps count about as much as they take.
 */
export class Work {
  done: number = 0;

  /** Past `limit`, even the solve of an LP is cut short. */
  constructor(private readonly limit: number) {}

  get spent(): boolean {
    return this.done > this.limit;
  }

  labels(count: number): void {
    this.done += count;
  }

  /** One call of HiGHS, on a model with this many rows. */
  simplex(iterations: number, rows: number): void {
    this.done += (iterations + 100) * rows * 30;
  }
}
