import type { WatchedInput } from '../../common/file-digest.js';
import type { Nanoseconds } from '../../engine/time.js';
import type { Spool } from './spool.js';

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
  values: 'power gains' | 'amplitudes' | 'complex amplitudes';
  /** Of the power gains above 0, in dB. */
  level: { least: number; median: number; greatest: number };
  /** How many of its gains are 0. */
  zeros: number;
}
