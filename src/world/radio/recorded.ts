import { randomBytes, randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import type { WatchedInput } from '../../common/digest.js';
import { InputError, RunError, systemCause } from '../../common/errors.js';
import { LONGEST } from '../../common/limits.js';
import type { Nanoseconds } from '../../engine/time.js';
import { filePath, quantity } from '../../input/fields.js';
import { ReportTimes, type ReportFeed } from './csi.js';
import type { GainReader, Handset, Path } from './path.js';

/**
 * A temporary file of samples, read by position. It loses its name as soon as it is open, so the system removes it
 * however the process ends. Worker threads share the descriptor, and another process makes its own spool.
 */
export interface Spool {
  descriptor: number;
  /** The file's first bytes, which tell it from a later file with the same descriptor. */
  mark: string;
  channels: number;
  /** Whether its samples hold the phases too. */
  complex: boolean;
}

/** A sample is an array of doubles: when the user's next sample starts, that sample's number, the power gains, and any complex amplitudes. */
export const UNTIL = 0;
export const NEXT = 1;
export const GAINS = 2;

export function sampleLength({ channels, complex }: Spool): number {
  return GAINS + (complex ? 3 : 1) * channels;
}

const MARK_BYTES = 16;
const unused = new FinalizationRegistry<number>(closeSync);

function writing<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
    throw new InputError(
      `the gains cannot be copied to ${tmpdir()}: ${systemCause(error)}; set ${variable} to a folder with room`,
    );
  }
}

function writeAt({ descriptor }: Spool, data: NodeJS.ArrayBufferView, position: number): void {
  for (let done = 0; done < data.byteLength;)
    done += writing(() => writeSync(descriptor, data, done, data.byteLength - done, position + done));
}

export function openSpool(channels: number, complex: boolean = false): Spool {
  const file = join(tmpdir(), `nomasim-gains-${randomUUID()}`);
  const mark = randomBytes(MARK_BYTES);
  const spool = {
    descriptor: writing(() => openSync(file, 'wx+', 0o600)),
    mark: mark.toString('hex'),
    channels,
    complex,
  };
  unused.register(spool, spool.descriptor, spool);
  unlinkSync(file);
  writeAt(spool, mark, 0);
  return spool;
}

export function closeSpool(spool: Spool): void {
  if (unused.unregister(spool)) closeSync(spool.descriptor);
}

export function checkSpool({ descriptor, mark }: Spool): void {
  const found = Buffer.alloc(MARK_BYTES);
  readSync(descriptor, found, 0, MARK_BYTES, 0);
  if (found.toString('hex') !== mark) throw new RunError('the recorded gains are closed; load the scenario again');
}

export function writeSample(spool: Spool, number: number, sample: Float64Array): void {
  writeAt(spool, sample, MARK_BYTES + number * sample.byteLength);
}

/** Reads as much of a sample as `sample` has room for. */
function readSample(spool: Spool, number: number, sample: Float64Array): void {
  const position = MARK_BYTES + number * sampleLength(spool) * sample.BYTES_PER_ELEMENT;
  if (readSync(spool.descriptor, sample, 0, sample.byteLength, position) < sample.byteLength)
    throw new RunError('the temporary copy of the recorded gains is cut short');
}

export const gainsSchema = z.strictObject({
  file: filePath().describe('A `.npy` array of time x user x channel, or a CSV of `time,id,g0,...`.'),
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

export type GainsSettings = z.output<typeof gainsSchema>;

export interface RecordedUser {
  name: string | number;
  /** The run's time at which it arrives. */
  arrival: Nanoseconds;
  /** The file's time of its last sample. */
  last: Nanoseconds;
  /** The number in the spool of the sample that holds when it arrives. */
  first: number;
}

/** A checked file of gains, in a form that can be sent to a worker. The gains themselves stay on disk. */
export interface Recording {
  input: WatchedInput;
  spool: Spool;
  /** In order of arrival. */
  users: RecordedUser[];
  /** The file's times at which the run starts, and at which the last sample stops holding. */
  start: Nanoseconds;
  end: Nanoseconds;
  /** The shortest time between two samples of a user; Infinity if none has two. */
  step: Nanoseconds;
  longestStep: Nanoseconds;
  values: 'power gains' | 'amplitudes' | 'complex amplitudes';
  /** Of the power gains above 0, in dB. */
  level: { least: number; median: number; greatest: number };
  /** How many of its gains are 0. */
  zeros: number;
}

/** One user's samples, followed forwards in time. */
class Cursor {
  readonly gains: Float64Array;
  /** Empty unless they are wanted. */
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
  readonly path: Path = this;
  readonly place: Path['place'] = NOWHERE;
  readonly cell: number = 0;
  readonly distance: number = NaN;
  private readonly actual: Cursor;
  /** The same user, `csi.delay` behind. */
  private readonly delayed: Cursor;
  private time: Nanoseconds = NaN;

  constructor(
    private readonly spool: Spool,
    private readonly user: RecordedUser,
    private readonly delay: Nanoseconds,
    /** The file's time at which the run starts. */
    private readonly start: Nanoseconds,
  ) {
    const { first } = user;
    this.actual = new Cursor(spool, first);
    this.delayed = delay > 0 ? new Cursor(spool, first) : this.actual;
  }

  /** A file does not set the fading apart, so this is the mean over the channels, as in a snapshot. */
  get knownMeanGain(): number {
    const { gains } = this.delayed;
    return gains.reduce((sum, gain) => sum + gain, 0) / gains.length;
  }

  moveTo(time: Nanoseconds): void {
    this.time = time;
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

  feed(period: Nanoseconds, kept: number): ReportFeed {
    if (!this.spool.complex) throw new RunError('a predictor needs complex recorded gains; write "predictor: none"');
    const times = new ReportTimes(this.user.arrival, { period, delay: this.delay, kept });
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
