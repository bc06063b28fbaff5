import { filter, pipe, type OperatorFunction } from 'rxjs';
import { toDb } from '../common/decibels.js';
import type { UserRecord } from '../simulation/records.js';
import { Histogram } from './histogram.js';
import { fold, ratio } from './operators.js';

/** Makes a bin 0.023% wide. */
const BINS_PER_DB = 1000;

/** Over the users' mean throughputs. Each stay counts once, however long it is. */
export interface UserThroughputs {
  /** In bit/s, for each share asked for. Empty if there were no users. */
  quantiles: number[];
  /** The index of Jain, Chiu and Hawe (1984); null if nobody received anything. */
  fairness: number | null;
}

/** `slot` is the length of a slot, in s. */
export function userThroughputs(
  slot: number,
  shares: readonly number[],
): OperatorFunction<UserRecord, UserThroughputs> {
  return pipe(
    filter(({ slots }: UserRecord) => slots > 0),
    fold(
      () => ({ users: 0, sum: 0, squares: 0, histogram: new Histogram((value) => toDb(value) * BINS_PER_DB) }),
      (state, { bits, slots }) => {
        const throughput = bits / (slots * slot);
        state.users++;
        state.sum += throughput;
        state.squares += throughput ** 2;
        state.histogram.add(throughput, 1);
      },
      ({ users, sum, squares, histogram }) => {
        const index = ratio(sum ** 2, users * squares);
        return {
          quantiles: histogram.quantiles(shares).filter((value) => value !== undefined),
          // Equal throughputs must give 1 itself, which rounding in the sums would miss on either side.
          fairness: index !== null && index > 1 - 1e-10 ? 1 : index,
        };
      },
    ),
  );
}
