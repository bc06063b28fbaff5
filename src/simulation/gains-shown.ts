import type { AttachedUser } from '../network/attached-user.js';
import type { InterferedUser, Transmissions } from '../network/interference.js';
import type { EntrySettings } from '../station/settings.js';
import { scratchOf } from '../world/radio/fading/fading.js';
import type { RowWriter } from './lazy-gains.js';
import type { ComingSlots } from './timetable.js';

/** The users' gains as a strategy sees them now. They are the same however much later they are read. */
type GainsShown = (terminals: readonly AttachedUser[], channels: number, coming: () => ComingSlots) => RowWriter;

/** Works out all rows now, for gains that cannot wait until they are read, since the users will have moved on. */
function atOnce(
  terminals: readonly AttachedUser[],
  channels: number,
  write: (terminal: AttachedUser, row: Float64Array) => void,
): RowWriter {
  const matrix = new Float64Array(terminals.length * channels);
  const rowOf = (user: number): Float64Array => matrix.subarray(user * channels, (user + 1) * channels);
  terminals.forEach((terminal, user) => write(terminal, rowOf(user)));
  return (user, gains, offset) => gains.set(rowOf(user), offset);
}

export const GAINS_SHOWN: Record<EntrySettings['sees'], GainsShown> = {
  instant(terminals, channels) {
    const readers = terminals.map(({ path }) => path.knownGains());
    return (user, gains, offset) => readers[user](gains, offset, scratchOf(channels));
  },
  mean(terminals, channels) {
    const meanGains = terminals.map(({ path }) => path.knownMeanGain);
    return (user, gains, offset) => gains.fill(meanGains[user], offset, offset + channels);
  },
  forecast(terminals, channels, coming) {
    const { first, last } = coming();
    // A scenario that asks for a forecast with no predictor is refused.
    return atOnce(terminals, channels, ({ predictor }, row) => predictor!.forecast(first, last, row));
  },
  future(terminals, channels, coming) {
    const { first, last, slot } = coming();
    const slots = Array.from({ length: (last - first) / slot + 1 }, (_, k) => first + k * slot);
    const scratch = new Float64Array(2 * channels);
    return atOnce(terminals, channels, ({ path }, row) => path.futureGains(slots, row, scratch));
  },
};

/** In a network all gains are read at the epoch, since the interference then lowers them. */
export const GAINS_SHOWN_AT_ONCE: typeof GAINS_SHOWN = {
  ...GAINS_SHOWN,
  instant: (terminals, channels) => (user, gains, offset) =>
    (terminals[user] as InterferedUser).handset.path.writeKnownGains(gains, offset, scratchOf(channels)),
};

/** The least factor by which interference lowers a gain: gains stay above 0 even if powers rise without bound. */
const LEAST_SHARE = 1e-100;

/** Multiplies each gain by noise / (noise + interference). */
export function lowerBy(gains: Float64Array, interference: readonly number[], sent: Transmissions): void {
  for (let at = 0, watts = NaN, share = NaN; at < gains.length; at++) {
    if (interference[at] !== watts) share = Math.max(LEAST_SHARE, sent.gainFactor((watts = interference[at])));
    gains[at] *= share;
  }
}

/** Divides each gain by its channel's price. */
export function divideBy(gains: Float64Array, prices: Float64Array): void {
  for (let at = 0; at < gains.length; at++) gains[at] /= prices[at % prices.length];
}
