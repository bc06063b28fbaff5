import { Writable } from 'node:stream';
import type { MessagePort } from 'node:worker_threads';
import type { Job } from '../plan.js';
import { watchChildren, type ChildNotice, type Gate } from './children.js';
import { storeRun } from './store-run.js';

export interface Task {
  job: Job;
  folder: string;
  port: MessagePort;
  gate: Gate;
}

/** What a worker says during a run. The first progress marks the run's start. */
export type Notice = { progress: number } | { printed: Uint8Array } | ChildNotice;

let run: { gate: Gate; notify(notice: Notice): void } | undefined;

watchChildren(() => run);

// Standard output is for results, so what a plug-in prints goes to standard error. It is sent as a notice, since a
// worker's own streams hold text back until the worker is idle, and lose it when the worker is stopped.
const printer = new Writable({
  write(printed: Buffer, _, done): void {
    run?.notify({ printed: new Uint8Array(printed) });
    done();
  },
});
process.stdout.write = process.stderr.write = printer.write.bind(printer);

/** Does and stores one run. Returns why it failed, if it did. */
export default function work({ job, folder, port, gate }: Task): Promise<string | undefined> {
  let reported = -1;
  const onProgress = (progress: number): void => {
    if (progress - reported >= 0.02) run?.notify({ progress: (reported = progress) });
  };
  run = { gate, notify: (notice): void => port.postMessage(notice) };
  return storeRun(job, folder, onProgress);
}
