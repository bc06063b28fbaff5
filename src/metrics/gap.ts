// The gap to the bound: the mean over the epochs, in dB, of a run's ideal power over the lower bound of the yardstick's run
// in the same world. It comes from the two runs' rows of epochs; or, for drops, which keep no rows, from their sums.
import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { parse } from 'csv-parse';
import type { OperatorFunction } from 'rxjs';
import { toDb } from '../common/decibels.js';
import type { EpochRecord } from '../network/records.js';
import { fold, ratio } from './operators.js';

/** An epoch counts if everyone had a channel, and the power has a value in dB. */
function counts(users: number, assigned: number, power: number): boolean {
  return assigned === users && power > 0 && power < Infinity;
}

type EpochRow = Record<'warmup' | 'users' | 'assigned' | 'ideal_power_w' | 'lower_bound_w', string>;

function rowsIn(file: string): AsyncIterableIterator<EpochRow> {
  return pipeline(createReadStream(file), parse({ columns: true }), () => {})[
    Symbol.asyncIterator
  ]() as AsyncIterableIterator<EpochRow>;
}

/** The gap in dB from two runs' epochs.csv, over the epochs after the warm-up that count in both; null if none do. */
export async function meanGap(run: string, yardstick: string): Promise<number | null> {
  const bounds = rowsIn(yardstick);
  let [sum, count] = [0, 0];
  for await (const own of rowsIn(run)) {
    const best = (await bounds.next()).value as EpochRow | undefined;
    // Under a longer decision delay, the last answers never take effect.
    if (!best) break;
    const excess = +own.ideal_power_w / +best.lower_bound_w;
    if (own.warmup === '1' || ![own, best].every(({ users, assigned }) => counts(+users, +assigned, excess))) continue;
    sum += toDb(excess);
    count++;
  }
  await bounds.return?.();
  return ratio(sum, count);
}

/** Sums from which the gap follows if both runs cover the same epochs, since mean(a - b) = mean(a) - mean(b). */
export interface Levels {
  /** `epochs` is how many count; `checksum` is a digest of the other epochs' times, or in older runs a number. */
  epochs: number;
  checksum: string | number;
  /** Sums over the counted epochs of the ideal power and the bound, in dBW. `bound_sum` is null if one lacks it. */
  ideal_sum: number;
  bound_sum: number | null;
}

export function powerLevels(): OperatorFunction<EpochRecord, Levels> {
  return fold(
    (): Omit<Levels, 'checksum'> & { others: Hash } => ({
      epochs: 0,
      others: createHash('sha256'),
      ideal_sum: 0,
      bound_sum: 0,
    }),
    (levels, { time, users, assigned, idealPower, diagnostics: { lower_bound_w: bound } }) => {
      if (!counts(users, assigned, idealPower)) return void levels.others.update(`${time},`);
      levels.epochs++;
      levels.ideal_sum += toDb(idealPower);
      levels.bound_sum = bound && levels.bound_sum !== null ? levels.bound_sum + toDb(bound) : null;
    },
    ({ epochs, others, ideal_sum, bound_sum }) => ({ epochs, checksum: others.digest('hex'), ideal_sum, bound_sum }),
  );
}

/** The gap to the bound in dB, from two runs' sums; null unless both cover the same epochs. */
export function gapBetween(run: Levels, yardstick: Levels): number | null {
  const comparable = run.epochs > 0 && run.epochs === yardstick.epochs && run.checksum === yardstick.checksum;
  return comparable && yardstick.bound_sum !== null ? (run.ideal_sum - yardstick.bound_sum) / run.epochs : null;
}
