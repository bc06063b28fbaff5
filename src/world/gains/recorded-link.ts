import type { Nanoseconds } from '../../engine/time.js';
import type { GainReader, Handset, Path } from '../radio/path.js';
import type { RecordedUser, Recording } from './recording.js';
import { GAINS, NEXT, readSample, UNTIL, type Spool } from './spool.js';

/** One user's samples, followed forwards in time. */
class Cursor {
  readonly gains: Float64Array;
  private readonly sample: Float64Array;

  constructor(
    private readonly spool: Spool,
    public number: number,
  ) {
    this.sample = new Float64Array(GAINS + spool.channels);
    this.gains = this.sample.subarray(GAINS);
    readSample(spool, number, this.sample);
  }

  moveTo(time: Nanoseconds): void {
    const { sample } = this;
    while (time >= sample[UNTIL]) readSample(this.spool, (this.number = sample[NEXT]), sample);
  }
}

/** The recording from a time no earlier than its own start, as if the file had been cut there. */
export function startingAt(recording: Recording, start: Nanoseconds): Recording {
  const users = recording.users.map((user): RecordedUser => {
    const cursor = new Cursor(recording.spool, user.first);
    cursor.moveTo(start);
    return { ...user, arrival: Math.max(0, user.arrival + recording.start - start), first: cursor.number };
  });
  return { ...recording, users, start };
}

const NOWHERE = { x: NaN, y: NaN, speed: NaN };

/** One user and its one path, as a file gives it. The file says nothing of where the user is. */
export class RecordedHandset implements Handset, Path {
  readonly track: Handset['track'] = NOWHERE;
  readonly paths: readonly Path[] = [this];
  readonly distance: number = NaN;
  private readonly actual: Cursor;
  /** The same user, `csi.delay` behind. */
  private readonly delayed: Cursor;

  constructor(
    private readonly spool: Spool,
    { first }: RecordedUser,
    private readonly delay: Nanoseconds,
    /** The file's time at which the run starts. */
    private readonly start: Nanoseconds,
  ) {
    this.actual = new Cursor(spool, first);
    this.delayed = delay > 0 ? new Cursor(spool, first) : this.actual;
  }

  /** A file does not set the fading apart, so this is the mean over the channels, as in a snapshot. */
  get knownMeanGain(): number {
    const { gains } = this.delayed;
    return gains.reduce((sum, gain) => sum + gain, 0) / gains.length;
  }

  moveTo(time: Nanoseconds): void {
    this.actual.moveTo(this.start + time);
    this.delayed.moveTo(this.start + time - this.delay);
  }

  trueGain(channel: number): number {
    return this.actual.gains[channel];
  }

  knownGain(channel: number): number {
    return this.delayed.gains[channel];
  }

  knownGains(): GainReader {
    const known = this.delayed.gains.slice();
    return (gains, offset) => gains.set(known, offset);
  }

  futureGains(slots: readonly Nanoseconds[], out: Float64Array): void {
    const ahead = new Cursor(this.spool, this.actual.number);
    out.fill(0);
    for (const time of slots) {
      ahead.moveTo(this.start + time);
      for (let channel = 0; channel < out.length; channel++) out[channel] += 1 / ahead.gains[channel];
    }
    for (let channel = 0; channel < out.length; channel++) out[channel] = slots.length / out[channel];
  }
}
