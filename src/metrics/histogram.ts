import { dbmToWatts, toDb } from '../common/decibels.js';

const BINS_PER_DB = 100;

/** The distribution of powers, in bins of 0.01 dB. Its size depends on their range, not on their number. */
export class PowerHistogram {
  private count: number = 0;
  /** A bin also keeps the sum of its levels, so that a steady power is reported exactly. No power is the bin -Infinity. */
  private readonly bins: Map<number, { count: number; dbmSum: number }> = new Map();

  add(watts: number, weight: number): void {
    const dbm = toDb(watts) + 30;
    const index = Math.round(dbm * BINS_PER_DB);
    const bin = this.bins.get(index) ?? { count: 0, dbmSum: 0 };
    if (bin.count === 0) this.bins.set(index, bin);
    bin.count += weight;
    bin.dbmSum += weight * dbm;
    this.count += weight;
  }

  /** For each share, in W, the least power that at least this share of the values do not exceed. */
  quantiles(shares: readonly number[]): number[] {
    const bins = [...this.bins].sort(([a], [b]) => a - b).map(([, bin]) => bin);
    return shares.map((share) => {
      let below = 0;
      const bin = bins.find(({ count }) => (below += count) >= share * this.count - 1e-9);
      return bin ? dbmToWatts(bin.dbmSum / bin.count) : 0;
    });
  }
}
