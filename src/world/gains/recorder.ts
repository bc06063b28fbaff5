import { InputError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import type { RecordedUser } from './recording.js';
import { closeSpool, GAINS, NEXT, openSpool, UNTIL, writeSample, type Spool } from './spool.js';

/** Stands for a gain of 0, so that noise over gain stays finite. */
export const LEAST_GAIN = 1e-30;

/** A user's latest sample, which is written once the next is known. */
interface Pending {
  user: RecordedUser;
  number: number;
  sample: Float64Array;
  /** The time since the sample before it; 0 for the first. */
  step: Nanoseconds;
}

/** Why a value cannot be a power gain, if it cannot. */
export function faultOfGain(gain: number): string | undefined {
  if (!Number.isFinite(gain)) return `is ${gain}; write 0 where there is no signal`;
  if (gain < 0) return `is ${gain}, which looks like dB; give linear power gains, 10^(dB / 10), or complex amplitudes`;
  return undefined;
}

/** Takes any reader's samples into a spool. It holds one sample for each user, however long the file. */
export class Recorder {
  step: Nanoseconds = Infinity;
  zeros: number = 0;
  greatestGain: number = 0;
  private sum: number = 0;
  private samples: number = 0;
  private spool?: Spool;
  private readonly pending: Map<string | number, Pending> = new Map();

  /** Over all samples and channels. */
  get meanGain(): number {
    return this.sum / (this.samples * (this.spool?.channels ?? 0));
  }

  /** The last time, plus the step that led to it; undefined if that was a user's only sample. */
  get end(): Nanoseconds | undefined {
    const all = [...this.pending.values()];
    const last = Math.max(...all.map(({ user }) => user.last));
    const steps = all.filter(({ user, step }) => user.last === last && step > 0).map(({ step }) => step);
    return steps.length > 0 ? last + Math.min(...steps) : undefined;
  }

  add(name: string | number, time: Nanoseconds, gains: Float64Array): void {
    const spool = (this.spool ??= openSpool(gains.length));
    const held = this.pending.get(name);
    if (held) this.follow(spool, held, time);
    const { sample } = held ?? this.admit(name, time, gains.length);
    for (let channel = 0; channel < gains.length; channel++) {
      if (gains[channel] === 0) this.zeros++;
      this.sum += gains[channel];
      this.greatestGain = Math.max(this.greatestGain, gains[channel]);
      sample[GAINS + channel] = Math.max(LEAST_GAIN, gains[channel]);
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

  discard(): void {
    if (this.spool) closeSpool(this.spool);
  }

  private admit(name: string | number, time: Nanoseconds, channels: number): Pending {
    if (this.pending.size >= LIMITS.users) throw new InputError(`the file is ${overLimit('users', 'users')}`);
    const user = { name, arrival: time, last: time, first: this.samples };
    const held = { user, number: this.samples, sample: new Float64Array(GAINS + channels), step: 0 };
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
    user.last = time;
    this.step = Math.min(this.step, held.step);
  }
}
