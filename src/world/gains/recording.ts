import type { WatchedInput } from '../../common/file-digest.js';
import type { Nanoseconds } from '../../engine/time.js';
import type { Spool } from './spool.js';

export interface RecordedUser {
  name: string | number;
  /** The times of its first and last samples. */
  arrival: Nanoseconds;
  last: Nanoseconds;
  /** The number of its first sample in the spool. */
  first: number;
}

/** A checked file of gains, in a form that can be sent to a worker. The gains themselves stay on disk. */
export interface Recording {
  input: WatchedInput;
  spool: Spool;
  /** In order of arrival. */
  users: RecordedUser[];
  /** When the last sample stops holding. */
  end: Nanoseconds;
  /** The shortest time between two samples of a user; Infinity if none has two. */
  step: Nanoseconds;
  values: 'power gains' | 'amplitudes' | 'complex amplitudes';
  /** Of the power gains above 0, in dB. */
  level: { least: number; median: number; greatest: number };
  /** How many of its gains are 0. */
  zeros: number;
}
