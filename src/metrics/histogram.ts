import { dbmToWatts, toDb } from '../common/decibels.js';

/** A distribution in bins. Its size depends on the range of the values, not on their number. */
export class Histogram {
  private count: number = 0;
  /** A bin also keeps the sum of its values, so that a steady value is reported exactly. */
  private readonly bins: Map<number, { count: number; sum: number }> = new Map();

  /** `position` rises with the value, by 1 for each bin. */
  constructor(private readonly position: (value: number) => number) {}

  add(value: number, weight: number): void {
    const index = Math.round(this.position(value));
    const bin = this.bins.get(index) ?? { count: 0, sum: 0 };
    if (bin.count === 0) this.bins.set(index, bin);
    bin.count += weight;
    bin.sum += weight * value;
    this.count += weight;
  }

  /** For each share, the least value that at least this share of the values do not exceed. Empty if there are none. */
  quantiles(shares: readonly number[]): (number | undefined)[] {
    if (this.count === 0) return [];
    const bins = [...this.bins].sort(([a], [b]) => a - b).map(([, bin]) => bin);
    return shares.map((share) => {
      let below = 0;
      const bin = bins.find(({ count }) => (below += count) >= share * this.count - 1e-9);
      return bin && bin.sum / bin.count;
    });
  }
}

/** The distribution of powers in W, in bins of 0.01 dB. No power is the bin -Infinity. */
export class PowerHistogram {
  private readonly levels: Histogram = new Histogram((dbm) => dbm * 100);

  add(watts: number, weight: number): void {
    this.levels.add(toDb(watts) + 30, weight);
  }

  quantiles(shares: readonly number[]): number[] {
    const levels = this.levels.quantiles(shares);
    return shares.map((_, k) => dbmToWatts(levels[k] ?? -Infinity));
  }
}
