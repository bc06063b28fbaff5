import { filter, pipe, type OperatorFunction } from 'rxjs';
import { toDb } from '../common/decibels.js';
import type { UserRecord } from '../network/records.js';
import { Histogram } from './histogram.js';
import { fold, JainIndex } from './operators.js';

/** Makes a bin 0.023% wide. */
const BINS_PER_DB = 1000;

/** Over the users' mean throughputs. Each stay counts once, however long it is. */
export interface UserThroughputs {
  stays: number;
  /** In bit/s. Empty if there were no users. */
  quantiles(shares: readonly number[]): number[];
  /** Jain's index; null if nobody received anything. */
  fairness: number | null;
}

/** `slot` is the length of a slot, in s. */
export function userThroughputs(slot: number): OperatorFunction<UserRecord, UserThroughputs> {
  return pipe(
    filter(({ slots }: UserRecord) => slots > 0),
    fold(
      () => ({ index: new JainIndex(), histogram: new Histogram((value) => toDb(value) * BINS_PER_DB) }),
      (state, { bits, slots }) => {
        const throughput = bits / (slots * slot);
        state.index.add(throughput);
        state.histogram.add(throughput, 1);
      },
      ({ index, histogram }) => ({
        stays: index.count,
        quantiles: (shares) => histogram.quantiles(shares).filter((value) => value !== undefined),
        fairness: index.value(),
      }),
    ),
  );
}
