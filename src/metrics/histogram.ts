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
    let [at, upTo] = [0, bins[0].count];
    return shares.map((share, k) => {
      // Shares mostly rise, and then one pass serves them all.
      if (!(share >= shares[k - 1])) [at, upTo] = [0, bins[0].count];
      while (at < bins.length && !(upTo >= share * this.count - 1e-9)) upTo += bins.at(++at)?.count ?? 0;
      return at < bins.length ? bins[at].sum / bins[at].count : undefined;
    });
  }
}

/** The distribution of powers in W, in bins of 0.01 dB. A power of 0 W goes in the bin -Infinity. */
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
