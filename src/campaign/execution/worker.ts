import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { Writable } from 'node:stream';
import type { MessagePort } from 'node:worker_threads';
import { errorCode, messageOf, RunError, systemCause } from '../../common/errors.js';
import type { Job } from '../plan.js';
import { writeRun } from '../store/runs.js';
import { withWatchedInputs } from '../watch.js';
import { recordRun } from './record.js';

export interface Task {
  job: Job;
  folder: string;
  port: MessagePort;
}

/** What a worker says during a run. The first progress marks the run's start. */
export type Notice = { progress: number } | { spawned: number } | { exited: number } | { printed: Uint8Array };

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

// Standard output is for results, so what a plug-in prints goes to standard error. It goes as a notice, since a worker's
// own streams hold text back until the worker is idle, and lose it when the worker is stopped.
const printer = new Writable({
  write(printed: Buffer, _, done): void {
    notify?.({ printed: new Uint8Array(printed) });
    done();
  },
});
process.stdout.write = process.stderr.write = printer.write.bind(printer);

/** Does and stores one run. Returns why it failed, if it did. */
export default async function work({ job, folder, port }: Task): Promise<string | undefined> {
  let reported = -1;
  const onProgress = (progress: number): void => {
    if (progress - reported >= 0.02) notify?.({ progress: (reported = progress) });
  };
  notify = (notice): void => port.postMessage(notice);
  try {
    await writeRun(folder, job.name, (scratch) =>
      withWatchedInputs(job.inputs, () => recordRun(job, scratch, onProgress)),
    );
    return undefined;
  } catch (error) {
    return error instanceof RunError || !errorCode(error)
      ? messageOf(error)
      : `its results could not be written: ${systemCause(error)}`;
  }
}
