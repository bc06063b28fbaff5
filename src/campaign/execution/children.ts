// Tracks the programs that a run's plug-ins start. A worker that is stopped runs no clean-up, so the main thread ends
// them, and must know of each before it stops the worker.
import { ChildProcess } from 'node:child_process';

/** A lock that a run's worker shares with the main thread, and holds from starting a program to reporting its id. */
export type Gate = Int32Array;

export type ChildNotice = { spawned: number } | { exited: number };

const [OPEN, HELD, SHUT] = [0, 1, 2];
/** How long to wait for a program whose start hangs in a system call, in ms. */
const LONGEST_START = 5000;

export function newGate(): Gate {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

/** Lets no more programs start, and blocks until the worker has reported any program that is starting. */
export function shut(gate: Gate): void {
  if (Atomics.or(gate, 0, SHUT) === HELD) Atomics.wait(gate, 0, HELD | SHUT, LONGEST_START);
}

/**
 * Makes every child process of this thread start through the present run's gate. Node's own diagnostics channel fires
 * before there is a process id, and a deferred check would never run if the plug-in went on computing.
 */
export function watchChildren(presentRun: () => { gate: Gate; notify(notice: ChildNotice): void } | undefined): void {
  const prototype = ChildProcess.prototype as ChildProcess & {
    spawn: (this: ChildProcess, options: unknown) => unknown;
  };
  const { spawn } = prototype;
  prototype.spawn = function (options): unknown {
    const run = presentRun();
    if (!run) return spawn.call(this, options);
    if (Atomics.compareExchange(run.gate, 0, OPEN, HELD) !== OPEN) throw new Error('the run has been stopped');
    try {
      return spawn.call(this, options);
    } finally {
      const { pid } = this;
      if (pid !== undefined) {
        run.notify({ spawned: pid });
        this.once('exit', () => run.notify({ exited: pid }));
      }
      Atomics.and(run.gate, 0, ~HELD);
      Atomics.notify(run.gate, 0);
    }
  };
}

/** Ends a program that a plug-in left running, with its process group if it leads one. */
export function kill(pid: number): void {
  for (const target of [-pid, pid]) {
    try {
      process.kill(target, 'SIGKILL');
    } catch {
      // The process has already ended, or leads no group.
    }
  }
}
