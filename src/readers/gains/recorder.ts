import { toDb } from '../../common/decibels.js';
import { InputError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import { channelMean, LEAST_GAIN, type GainsSettings, type RecordedUser } from '../../world/radio/recorded.js';
import {
  closeSpool,
  GAINS,
  NEXT,
  openSpool,
  sampleLength,
  UNTIL,
  writeSample,
  type Spool,
} from '../../world/radio/spool.js';

/** The histogram of levels spans -SPAN_DB to +SPAN_DB, which reaches down to `LEAST_GAIN`. */
const SPAN_DB = 300;
const BINS_PER_DB = 100;

/** A user's latest sample, which is written once the next is known. */
interface Pending {
  user: RecordedUser;
  number: number;
  sample: Float64Array;
  /** The time since the sample before it; 0 for the first. */
  step: Nanoseconds;
}

/** A file's value as a power gain: |h|² for an amplitude, and otherwise the value itself. `name` is for messages. */
export function powerGain(
  real: number,
  imaginary: number | undefined,
  { values }: GainsSettings,
  name: () => string,
): number {
  const gain = imaginary !== undefined || values === 'amplitude' ? real ** 2 + (imaginary ?? 0) ** 2 : real;
  if (!Number.isFinite(gain)) throw new InputError(`${name()} is ${gain}; write 0 where there is no signal`);
  if (real >= 0 || imaginary !== undefined) return gain;
  throw new InputError(
    real > -1
      ? `${name()} is ${real}, but no power or magnitude is negative; if it is the real part of an amplitude, give the complex value`
      : `${name()} is ${real}, which looks like dB; give ${linearGains('10^(dB / 10)', values)}`,
  );
}

/** The words that tell the user to give linear gains in place of levels in dB. */
export function linearGains(formula: string, values: GainsSettings['values']): string {
  return `linear power gains, ${formula}${values === 'amplitude' ? ', and remove "values"' : ''}`;
}

/** Statistics of a file's non-zero gains. A histogram gives their median in constant memory. */
export class GainLevels {
  count: number = 0;
  sum: number = 0;
  least: number = Infinity;
  greatest: number = 0;
  private readonly bins: Float64Array = new Float64Array(2 * SPAN_DB * BINS_PER_DB + 1);

  add(gain: number): void {
    this.count++;
    this.sum += gain;
    this.least = Math.min(this.least, gain);
    this.greatest = Math.max(this.greatest, gain);
    this.bins[Math.min(this.bins.length - 1, Math.round((toDb(gain) + SPAN_DB) * BINS_PER_DB))]++;
  }

  get medianDb(): number {
    const atRank = (rank: number): number => {
      let below = 0;
      return this.bins.findIndex((count) => (below += count) > rank) / BINS_PER_DB - SPAN_DB;
    };
    return (atRank(Math.floor((this.count - 1) / 2)) + atRank(Math.floor(this.count / 2))) / 2;
  }
}

/** Takes any reader's samples into a spool. It holds one sample for each user, however long the file. */
export class Recorder {
  step: Nanoseconds = Infinity;
  longestStep: Nanoseconds = 0;
  zeros: number = 0;
  readonly levels: GainLevels = new GainLevels();
  /** Where the file has its greatest gain, in words for a message. */
  peak: string = '';
  private samples: number = 0;
  private spool?: Spool;
  private readonly pending: Map<string | number, Pending> = new Map();

  /** The mean linear gain over all samples and channels, zeros included. */
  get meanGain(): number {
    return this.levels.sum / (this.levels.count + this.zeros);
  }

  /** The file's last time plus the step before it; undefined if each user with that time has only one sample. */
  get end(): Nanoseconds | undefined {
    const all = [...this.pending.values()];
    const last = Math.max(...all.map(({ user }) => user.last));
    const steps = all.filter(({ user, step }) => user.last === last && step > 0).map(({ step }) => step);
    return steps.length > 0 ? last + Math.min(...steps) : undefined;
  }

  /** `placeOf` locates a channel's gain, as in "at [3, 1, 0]". `amplitudes` are kept if the first sample has them. */
  add(
    name: string | number,
    time: Nanoseconds,
    gains: Float64Array,
    placeOf: (channel: number) => string,
    amplitudes?: Float64Array,
  ): void {
    const spool = (this.spool ??= openSpool(gains.length, !!amplitudes));
    const held = this.pending.get(name);
    if (held) this.follow(spool, held, time);
    const { sample } = held ?? this.admit(name, time, spool);
    if (spool.complex && amplitudes) sample.set(amplitudes, GAINS + gains.length);
    for (let channel = 0; channel < gains.length; channel++) {
      const gain = (sample[GAINS + channel] = Math.max(LEAST_GAIN, gains[channel]));
      if (gain > this.levels.greatest) this.peak = placeOf(channel);
      if (gains[channel] === 0) this.zeros++;
      else this.levels.add(gain);
    }
    this.samples++;
  }

  finish(): { spool: Spool; users: RecordedUser[] } {
    const { spool } = this;
    if (!spool) throw new InputError('the file holds no gains');
    for (const { number, sample } of this.pending.values()) {
      sample[UNTIL] = Infinity;
      writeSample(spool, number, sample);
    }
    return { spool, users: [...this.pending.values()].map(({ user }) => user).sort((a, b) => a.arrival - b.arrival) };
  }

  /** Counts each user's last sample, which holds until the `end`, in its mean gain. */
  holdUntil(end: Nanoseconds): void {
    for (const held of this.pending.values()) held.user.gainIntegral += this.meanOf(held) * (end - held.user.last);
  }

  discard(): void {
    if (this.spool) closeSpool(this.spool);
  }

  private meanOf({ sample }: Pending): number {
    return channelMean(sample.subarray(GAINS, GAINS + this.spool!.channels));
  }

  private admit(name: string | number, time: Nanoseconds, spool: Spool): Pending {
    if (this.pending.size >= LIMITS.users) throw new InputError(`the file is ${overLimit('users', 'users')}`);
    if ((this.pending.size + 1) * spool.channels > LIMITS.recordedGains)
      throw new InputError(`the file is ${overLimit('recordedGains', 'users x channels')}`);
    const user = { name, arrival: time, last: time, first: this.samples, since: time, gainIntegral: 0 };
    const held = { user, number: this.samples, sample: new Float64Array(sampleLength(spool)), step: 0 };
    this.pending.set(name, held);
    return held;
  }

  private follow(spool: Spool, held: Pending, time: Nanoseconds): void {
    const { user, sample } = held;
    if (time <= user.last) {
      const cause =
        time === user.last
          ? 'twice; keep one row for each time and user, with a column for each channel'
          : `after ${toSeconds(user.last)} s; sort the rows by time`;
      throw new InputError(`${quote(String(user.name))} has the time ${toSeconds(time)} s ${cause}`);
    }
    sample[UNTIL] = time;
    sample[NEXT] = this.samples;
    writeSample(spool, held.number, sample);
    held.number = this.samples;
    held.step = time - user.last;
    user.gainIntegral += this.meanOf(held) * held.step;
    user.last = time;
    this.step = Math.min(this.step, held.step);
    this.longestStep = Math.max(this.longestStep, held.step);
  }
}
