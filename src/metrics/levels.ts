import type { OperatorFunction } from 'rxjs';
import { toDb } from '../common/decibels.js';
import type { EpochRecord } from '../network/records.js';
import { fold } from './operators.js';

/**
 * What the gap to the bound needs of a run that keeps no row for each epoch. A mean of differences is the difference of
 * the means, so these sums do, as long as both runs cover the same epochs.
 */
export interface Levels {
  /** How many epochs had a channel for everyone and a finite power, and a checksum of which. */
  epochs: number;
  checksum: number;
  /** Over those, in dBW. The bound's is null unless each of them had one. */
  ideal_sum: number;
  bound_sum: number | null;
}

export function powerLevels(): OperatorFunction<EpochRecord, Levels> {
  return fold(
    (): Levels => ({ epochs: 0, checksum: 0, ideal_sum: 0, bound_sum: 0 }),
    (levels, { time, users, assigned, idealPower, diagnostics: { lower_bound_w: bound } }) => {
      if (assigned < users || !(idealPower > 0 && idealPower < Infinity)) return;
      levels.epochs++;
      levels.checksum += Math.sin(1e3 * time);
      levels.ideal_sum += toDb(idealPower);
      levels.bound_sum = bound && levels.bound_sum !== null ? levels.bound_sum + toDb(bound) : null;
    },
    (levels) => levels,
  );
}

/** In dB; null unless both cover the same epochs. */
export function gapBetween(run: Levels, yardstick: Levels): number | null {
  const comparable = run.epochs > 0 && run.epochs === yardstick.epochs && run.checksum === yardstick.checksum;
  return comparable && yardstick.bound_sum !== null ? (run.ideal_sum - yardstick.bound_sum) / run.epochs : null;
}
