import { toNanoseconds, type Nanoseconds } from '../engine/time.js';
import type { Attached } from '../network/network.js';
import type { EntrySettings } from '../station/settings.js';
import type { RowWriter } from './lazy-gains.js';
import type { RunSettings } from './settings.js';

/** The members' gains as a strategy sees them now. They are the same however much later they are read. */
type GainsShown = (terminals: readonly Attached[], settings: RunSettings, now: Nanoseconds) => RowWriter;

/** The first and last slot before the next regular epoch; or the next slot, if there is none. */
function comingSlots(
  { time }: RunSettings,
  now: Nanoseconds,
): { first: Nanoseconds; last: Nanoseconds; slot: Nanoseconds } {
  const [slot, epoch] = [time.slot, time.epoch].map(toNanoseconds);
  const first = Math.ceil(now / slot) * slot;
  const nextEpoch = (Math.floor(now / epoch) + 1) * epoch;
  return { first, last: Math.max(first, (Math.ceil(nextEpoch / slot) - 1) * slot), slot };
}

/** For gains that cannot wait until they are read, since the users will have moved on. */
function atOnce(
  terminals: readonly Attached[],
  channels: number,
  write: (terminal: Attached, row: Float64Array) => void,
): RowWriter {
  const matrix = new Float64Array(terminals.length * channels);
  const rowOf = (user: number): Float64Array => matrix.subarray(user * channels, (user + 1) * channels);
  terminals.forEach((terminal, user) => write(terminal, rowOf(user)));
  return (user, gains, offset) => gains.set(rowOf(user), offset);
}

export const GAINS_SHOWN: Record<EntrySettings['sees'], GainsShown> = {
  instant(terminals, { cell }) {
    const readers = terminals.map(({ path }) => path.knownGains());
    const scratch = new Float64Array(2 * cell.channels);
    return (user, gains, offset) => readers[user](gains, offset, scratch);
  },
  mean(terminals, { cell }) {
    const meanGains = terminals.map(({ meanGain }) => meanGain);
    return (user, gains, offset) => gains.fill(meanGains[user], offset, offset + cell.channels);
  },
  forecast(terminals, settings, now) {
    const { first, last } = comingSlots(settings, now);
    // A scenario that asks for a forecast with no predictor is refused.
    return atOnce(terminals, settings.cell.channels, ({ predictor }, row) => predictor!.forecast(first, last, row));
  },
  future(terminals, settings, now) {
    const { first, last, slot } = comingSlots(settings, now);
    const slots = Array.from({ length: (last - first) / slot + 1 }, (_, k) => first + k * slot);
    const scratch = new Float64Array(2 * settings.cell.channels);
    return atOnce(terminals, settings.cell.channels, ({ path }, row) => path.futureGains(slots, row, scratch));
  },
};
