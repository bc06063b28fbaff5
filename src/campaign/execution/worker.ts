import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import type { MessagePort } from 'node:worker_threads';
import { errorCode, messageOf, RunError, systemCause } from '../../errors.js';
import type { Job } from '../plan.js';
import { writeRun } from '../store/runs.js';
import { recordRun } from './record.js';

export interface Task {
  job: Job;
  folder: string;
  port: MessagePort;
}

/** What a worker says during a run. The first progress marks the run's start. */
export type Notice = { progress: number } | { spawned: number } | { exited: number };

let notify: ((notice: Notice) => void) | undefined;

// A worker that is stopped runs no clean-up, so the main thread is told of every program that a plug-in starts.
subscribe('child_process', (message) => {
  const child = (message as { process: ChildProcess }).process;
  queueMicrotask(() => {
    const { pid } = child;
    const tell = notify;
    if (pid === undefined) return;
    tell?.({ spawned: pid });
    child.once('exit', () => tell?.({ exited: pid }));
  });
});

// Standard output is for results. What a plug-in prints goes to standard error.
process.stdout.write = process.stderr.write.bind(process.stderr);

/** Does and stores one run. Returns why it failed, if it did. */
export default async function work({ job, folder, port }: Task): Promise<string | undefined> {
  let reported = -1;
  const onProgress = (progress: number): void => {
    if (progress - reported >= 0.02) notify?.({ progress: (reported = progress) });
  };
  notify = (notice): void => port.postMessage(notice);
  try {
    await writeRun(folder, job.name, (scratch) => recordRun(job, scratch, onProgress));
    return undefined;
  } catch (error) {
    return error instanceof RunError || !errorCode(error)
      ? messageOf(error)
      : `its results could not be written: ${systemCause(error)}`;
  }
}
