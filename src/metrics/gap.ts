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

/** Given the two runs' epochs.csv. It covers the epochs after the warm-up that count in both; null if there are none. */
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

/** A mean of differences is the difference of the means, so these sums do, as long as both runs cover the same epochs. */
export interface Levels {
  /** How many epochs count, and what tells which: a digest of the times of the others. Older runs have a number. */
  epochs: number;
  checksum: string | number;
  /** Over those, in dBW. The bound's is null unless each of them had one. */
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

/** Null unless both cover the same epochs. */
export function gapBetween(run: Levels, yardstick: Levels): number | null {
  const comparable = run.epochs > 0 && run.epochs === yardstick.epochs && run.checksum === yardstick.checksum;
  return comparable && yardstick.bound_sum !== null ? (run.ideal_sum - yardstick.bound_sum) / run.epochs : null;
}
