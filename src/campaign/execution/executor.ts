import type { Warn } from '../../common/errors.js';
import type { Job } from '../plan.js';

export interface Failure {
  run: string;
  cause: string;
}

/** What every way of doing runs is given. */
export interface Execution {
  jobs: Job[];
  folder: string;
  /** How many runs go at once, in one process. */
  workers: number;
  /** The longest that one run may take, in s. */
  timeout?: number;
  /** Stops the work. What has finished stays stored. */
  signal: AbortSignal;
  /** Gets the number of runs done, with shares of those under way. */
  onProgress: (done: number) => void;
  /** Gets what the user should know while waiting, such as why nothing starts. */
  onNotice?: Warn;
}

/** Does the jobs, stores those that finish, and returns the others' failures. */
export type Executor = (execution: Execution) => Promise<Failure[]>;
