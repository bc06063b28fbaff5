import { z } from 'zod';
import type { WatchedInput } from '../../common/digest.js';
import { RunError } from '../../common/errors.js';
import { LONGEST } from '../../common/limits.js';
import type { Nanoseconds } from '../../engine/time.js';
import { filePath, quantity } from '../../input/fields.js';
import { knownTimeAt, lags, ReportTimes, type CsiTiming, type ReportFeed } from './csi.js';
import type { GainReader, Handset, Path } from './path.js';
import { GAINS, NEXT, readSample, sampleLength, UNTIL, type Spool } from './spool.js';

export const gainsSchema = z.strictObject({
  file: z
    .union([filePath(), z.array(filePath()).min(1)])
    .describe(
      'A `.npy` array of time x user x channel, or a CSV of `time,id,g0,...`. A list has a file for each replication.',
    ),
  period: quantity('time', { min: 1e-9, max: LONGEST })
    .optional()
    .describe('Between the samples. A `.npy` file needs it; a CSV has its own times.'),
  start: quantity('time', { min: -LONGEST, max: LONGEST })
    .optional()
    .describe("The file's time that becomes 0. Default: 0."),
  values: z
    .enum(['power', 'amplitude'])
    .optional()
    .describe(
      'What real values are; an amplitude, such as `abs(h)`, is squared. Default: power. Complex values are amplitudes.',
    ),
  hold_last: z
    .boolean()
    .optional()
    .describe('Whether a user whose rows in a CSV stop early keeps its last gains. Default: such a file is refused.'),
});

/** A population's `gains`, with one of their files. */
export type GainsSettings = z.output<typeof gainsSchema> & { file: string };

/** Stands for a gain of 0, so that noise over gain stays finite. */
export const LEAST_GAIN = 1e-30;

export interface RecordedUser {
  name: string | number;
  /** When the user arrives, in the run's time. */
  arrival: Nanoseconds;
  /** When the user's last sample begins, in the file's time. */
  last: Nanoseconds;
  /** The number, in the spool, of the sample that holds when the user arrives. */
  first: number;
  /** When the sample `first` begins, in the file's time. */
  since: Nanoseconds;
  /** The integral over time, in ns, of the user's mean gain over the channels, from `since` to the recording's end. */
  gainIntegral: number;
}

/** A checked file of gains, in a form that can be sent to a worker. The gains themselves stay on disk. */
export interface Recording {
  input: WatchedInput;
  spool: Spool;
  /** In order of arrival. */
  users: RecordedUser[];
  /** In the file's time: the run begins at `start`, and the last sample stops holding at `end`. */
  start: Nanoseconds;
  end: Nanoseconds;
  /** The shortest time between two samples of a user; Infinity if none has two. */
  step: Nanoseconds;
  longestStep: Nanoseconds;
  values: 'power gains' | 'amplitudes' | 'complex amplitudes';
  /** The range and the median of the power gains above 0, in dB. */
  level: { least: number; median: number; greatest: number };
  zeros: number;
}

/** The recordings of one population. */
export interface RecordedGains {
  /** One recording for each replication, in order, or a single one for them all. */
  files: Recording[];
  perReplication: boolean;
  /** What stands for the files in a run's key. */
  key: unknown;
}

/** A replication's recording. A scenario may not outnumber its list of files; only an agent's episodes cycle it. */
export function recordingFor({ files }: RecordedGains, replication: number): Recording {
  return files[replication % files.length];
}

export function channelMean(gains: Float64Array): number {
  return gains.reduce((sum, gain) => sum + gain, 0) / gains.length;
}

/** One user's samples, followed forwards in time. */
class Cursor {
  readonly gains: Float64Array;
  /** The complex amplitudes; empty unless the cursor was made `withAmplitudes`. */
  readonly amplitudes: Float64Array;
  private readonly sample: Float64Array;

  constructor(
    private readonly spool: Spool,
    public number: number,
    withAmplitudes: boolean = false,
  ) {
    this.sample = new Float64Array(withAmplitudes ? sampleLength(spool) : GAINS + spool.channels);
    this.gains = this.sample.subarray(GAINS, GAINS + spool.channels);
    this.amplitudes = this.sample.subarray(GAINS + spool.channels);
    readSample(spool, number, this.sample);
  }

  /** The file's time at which the present sample stops holding. */
  get until(): Nanoseconds {
    return this.sample[UNTIL];
  }

  moveTo(time: Nanoseconds): void {
    const { sample } = this;
    while (time >= sample[UNTIL]) readSample(this.spool, (this.number = sample[NEXT]), sample);
  }
}

/** The recording as if its file had been cut at `start`, which must be no earlier than the recording's own start. */
export function startingAt(recording: Recording, start: Nanoseconds): Recording {
  const users = recording.users.map((user): RecordedUser => {
    const cursor = new Cursor(recording.spool, user.first);
    let { since, gainIntegral } = user;
    while (start >= cursor.until) {
      gainIntegral -= channelMean(cursor.gains) * (cursor.until - since);
      cursor.moveTo((since = cursor.until));
    }
    const arrival = Math.max(0, user.arrival + recording.start - start);
    return { ...user, arrival, first: cursor.number, since, gainIntegral };
  });
  return { ...recording, users, start };
}

const NO_ESTIMATE = { x: NaN, y: NaN, speed: NaN };

/** One user and its one path, as a file gives it. The file says nothing of where the user is. */
export class RecordedHandset implements Handset, Path {
  readonly track: Handset['track'] = NO_ESTIMATE;
  readonly path: Path = this;
  readonly place: Path['place'] = NO_ESTIMATE;
  readonly cell: number = 0;
  readonly distance: number = NaN;
  /** The mean gain over channels and time, from arrival to the file's end, as a file does not set fading apart. */
  readonly knownMeanGain: number;
  private readonly spool: Spool;
  /** The file's time at which the run starts. */
  private readonly start: Nanoseconds;
  private readonly actual: Cursor;
  /** The cursor at the sample that the user's last CSI report holds. */
  private readonly delayed: Cursor;
  private time: Nanoseconds = NaN;

  constructor(
    { spool, start, end }: Recording,
    private readonly user: RecordedUser,
    private readonly csi: CsiTiming,
  ) {
    const { first, arrival, since, gainIntegral } = user;
    this.spool = spool;
    this.start = start;
    this.actual = new Cursor(spool, first);
    this.delayed = lags(csi) ? new Cursor(spool, first) : this.actual;
    const from = start + arrival;
    const before = channelMean(this.actual.gains) * (from - since);
    this.knownMeanGain = Math.max(LEAST_GAIN, (gainIntegral - before) / (end - from));
  }

  moveTo(time: Nanoseconds): void {
    this.time = time;
    this.actual.moveTo(this.start + time);
    this.delayed.moveTo(this.start + knownTimeAt(this.csi, time, this.user.arrival));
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

  feed(period: Nanoseconds, kept: number): ReportFeed {
    if (!this.spool.complex) throw new RunError('a predictor needs complex recorded gains; write "predictor: none"');
    const times = new ReportTimes(this.user.arrival, { period, delay: this.csi.delay, kept });
    const cursor = new Cursor(this.spool, this.user.first, true);
    return {
      now: () => this.time,
      newest: () => times.newestAt(this.time),
      timeOf: (report) => times.timeOf(report),
      read: (report, out) => {
        cursor.moveTo(this.start + times.timeOf(report));
        out.set(cursor.amplitudes);
      },
    };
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
