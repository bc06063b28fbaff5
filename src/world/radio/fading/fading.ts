import type { RandomTable, StreamKey } from '../../../engine/random.js';
import type { Nanoseconds } from '../../../engine/time.js';

/** Added to every fading power gain, so that noise over gain stays finite in a perfect null. */
export const DEEPEST_FADE = 1e-30;

/** A user's distance travelled and the time, which are all that its fading depends on. */
export interface Moment {
  /** In m. */
  travelled: number;
  time: Nanoseconds;
}

/** One user's complex fading amplitudes, of mean power 1. They are written as pairs of a real and an imaginary part. */
export interface Fading {
  /** One channel's amplitude. Quickest when called again and again for the same channel at even steps. */
  one(moment: Moment, channel: number, out: Float64Array): void;
  /** Every channel's amplitude. No later value depends on whether this was called. */
  all(moment: Moment, out: Float64Array): void;
  /** Writes each channel's power gain from `offset` on. A model has this if it beats `all` followed by `gainOf`. */
  gains?(moment: Moment, meanGain: number, channels: number, out: Float64Array, offset: number): void;
}

export interface FadingModel {
  /** Equal keys give equal fading. `still` says that the user will never move. */
  forUser(key: StreamKey, still: boolean): Fading;
  /** How the fading depends on its past. Undefined where gains do not fade. */
  memory?: {
    /** The time between independent draws of the scattered paths; Infinity if they change with distance alone. */
    redrawnEvery: Nanoseconds;
    /** The share of the power in a direct path. */
    direct: number;
  };
  /** The RMS delay spread in s, where the model has one. */
  delaySpread?: number;
  /** Why no predictor can be used, and what to write instead. */
  unpredictable?: string;
}

/** Builds a fading from its `one`, for a model that saves nothing by doing all channels at once. */
export function channelByChannel(one: Fading['one']): Fading {
  const pair = new Float64Array(2);
  return {
    one,
    all(moment, out) {
      for (let channel = 0; 2 * channel < out.length; channel++) {
        one(moment, channel, pair);
        out[2 * channel] = pair[0];
        out[2 * channel + 1] = pair[1];
      }
    },
  };
}

/** A fading whose amplitudes are those of another, changed in place. */
export function altered(fading: Fading, alter: (amplitudes: Float64Array, moment: Moment) => void): Fading {
  return {
    one(moment, channel, out) {
      fading.one(moment, channel, out);
      alter(out, moment);
    },
    all(moment, out) {
      fading.all(moment, out);
      alter(out, moment);
    },
  };
}

/** Caches a fading on all channels at each moment, for a caller that asks for most channels one by one. */
export function cachedOnAllChannels(fading: Fading, channels: number): Fading {
  const [row, of] = [new Float64Array(2 * channels), { time: NaN, travelled: NaN }];
  const rowAt = (moment: Moment): Float64Array => {
    if (moment.time === of.time && moment.travelled === of.travelled) return row;
    of.time = moment.time;
    of.travelled = moment.travelled;
    fading.all(moment, row);
    return row;
  };
  return {
    one(moment, channel, out) {
      out[0] = rowAt(moment)[2 * channel];
      out[1] = row[2 * channel + 1];
    },
    all: (moment, out) => out.set(rowAt(moment)),
  };
}

let scratch = new Float64Array(0);

/** A shared buffer for one complex amplitude per channel. Its contents last only until the next call. */
export function scratchOf(channels: number): Float64Array {
  return scratch.length === 2 * channels ? scratch : (scratch = new Float64Array(2 * channels));
}

/** The power gain meanGain |h|², where h is the complex amplitude at the index `at`. */
export function gainOf(meanGain: number, amplitudes: Float64Array, at: number): number {
  return meanGain * (amplitudes[at] * amplitudes[at] + amplitudes[at + 1] * amplitudes[at + 1] + DEEPEST_FADE);
}

const POINTS = 1024;
const COSINES = Float64Array.from({ length: POINTS }, (_, k) => Math.cos((2 * Math.PI * k) / POINTS));
const SINES = Float64Array.from({ length: POINTS }, (_, k) => Math.sin((2 * Math.PI * k) / POINTS));

/**
 * Writes the cosine and sine of an angle in whole turns to `out[at]` and `out[at + 1]`. A table and a short series are
 * good to 1e-14, at a fraction of the cost of Math.cos and Math.sin.
 */
export function phasor(turns: number, out: Float64Array, at: number): void {
  const scaled = (turns - Math.floor(turns)) * POINTS;
  const point = (scaled + 0.5) | 0;
  const rest = (scaled - point) * ((2 * Math.PI) / POINTS);
  const square = rest * rest;
  const cos = 1 - square * (1 / 2 - square * (1 / 24));
  const sin = rest * (1 - square * (1 / 6));
  const k = point & (POINTS - 1);
  out[at] = COSINES[k] * cos - SINES[k] * sin;
  out[at + 1] = SINES[k] * cos + COSINES[k] * sin;
}

/** Writes a CN(0, 1) draw to `out[0]` and `out[1]`. The table, a row's hash and the channel decide its value. */
export function complexGaussian(table: RandomTable, rowHash: number, channel: number, out: Float64Array): void {
  const size = Math.sqrt(-Math.log(table.inRow(rowHash, 2 * channel)));
  phasor(table.inRow(rowHash, 2 * channel + 1), out, 0);
  out[0] *= size;
  out[1] *= size;
}
