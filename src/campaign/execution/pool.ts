import { setMaxListeners } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { errorCode, messageOf, RunError } from '../../common/errors.js';
import { modulePath } from '../../common/package-info.js';
import type { Execution, Failure } from '../campaign.js';
import type { Job } from '../plan.js';
import { addressLimit, workersWithin } from './address-space.js';
import { kill, newGate, shut } from './children.js';
import type { Notice, Task } from './worker.js';

/** The longest delay that a timer takes, in ms. */
const LONGEST_TIMER = 2 ** 31 - 1;
/** The least time allowed for loading a run's plug-ins, however short the run's timeout is, in s. */
const TIME_TO_START = 20;
/** The address space that a worker reserves for compiled code under `ulimit -v`, in MB. */
const SMALL_CODE_RANGE = 64;

function threadsFor({ workers, jobs, onNotice }: Execution, limit: number): number {
  const wanted = Math.min(workers, jobs.length);
  const threads = Math.min(wanted, workersWithin(limit));
  if (threads < wanted) onNotice?.(`Runs go ${threads} at a time, not ${wanted}: ulimit -v leaves room for no more`);
  return threads;
}

/** Returns a signal that aborts, with the error, if a worker dies while starting. Piscina then replaces no worker. */
function watchStarts(pool: Piscina<Task, string | undefined>, threads: number): AbortSignal {
  const broken = new AbortController();
  let cause = 'it ended without a message';
  // Only errors of idle workers arrive here. If a plug-in's stray timer ended a started worker, no run is lost.
  pool.on('error', (error) => (cause = messageOf(error)));
  pool.on('workerDestroy', () =>
    // By the next tick the worker's error has been reported, and any replacement has been made.
    process.nextTick(() => {
      if (pool.threads.length < threads) broken.abort(new RunError(`a worker could not start: ${cause}`));
    }),
  );
  return broken.signal;
}

/** Does runs on this machine's worker threads. A worker that hangs or dies costs its own run, and is replaced. */
export async function runLocally(execution: Execution): Promise<Failure[]> {
  const { jobs } = execution;
  const limit = addressLimit();
  const threads = threadsFor(execution, limit);
  if (threads === 0) return [];
  // A run's live heap is small and steady, and V8 would let garbage pile up to four times its size.
  setFlagsFromString('--heap-growing-percent=50');
  const pool = new Piscina<Task, string | undefined>({
    filename: modulePath('cli/worker'),
    minThreads: threads,
    maxThreads: threads,
    // With atomics an idle worker blocks, and what a plug-in left pending would land in the next run.
    atomics: 'disabled',
    resourceLimits: { maxYoungGenerationSizeMb: 12, ...(limit < Infinity && { codeRangeSizeMb: SMALL_CODE_RANGE }) },
  });
  const broken = watchStarts(pool, threads);
  const signal = AbortSignal.any([execution.signal, broken]);
  setMaxListeners(threads + 10, signal);
  const causes = new Map<Job, string>();
  const shares = new Array<number>(threads).fill(0);
  const queue = jobs.toSorted((a, b) => a.replication - b.replication).values();
  let done = 0;
  const lane = async (index: number): Promise<void> => {
    const report = (share: number): void => {
      shares[index] = share;
      execution.onProgress(shares.reduce((sum, part) => sum + part, done));
    };
    for (const job of queue) {
      const cause = await attempt(pool, job, { ...execution, signal }, report);
      if (signal.aborted) return;
      if (cause !== undefined) causes.set(job, cause);
      done++;
      report(0);
    }
  };
  await Promise.all(shares.map((_, index) => lane(index)));
  const couldNotStart = broken.aborted && !execution.signal.aborted;
  // A worker that is stuck in a call to the system cannot be stopped, and is not waited for.
  await Promise.race([pool.destroy(), new Promise((resolve) => setTimeout(resolve, 2000).unref())]);
  if (couldNotStart) throw broken.reason;
  return jobs.filter((job) => causes.has(job)).map((job) => ({ run: job.title, cause: causes.get(job)! }));
}

/** Does one job on the pool, within its timeout. Returns why the run failed, if it did. */
async function attempt(
  pool: Piscina<Task, string | undefined>,
  job: Job,
  { folder, timeout = Infinity, signal }: Execution,
  onProgress: (share: number) => void,
): Promise<string | undefined> {
  const { port1: inbox, port2: port } = new MessageChannel();
  const stop = new AbortController();
  const gate = newGate();
  const children = new Set<number>();
  const endChildren = (): void => {
    for (let last = receiveMessageOnPort(inbox); last; last = receiveMessageOnPort(inbox)) read(last.message as Notice);
    children.forEach(kill);
    children.clear();
  };
  // This is synchronous, since the process may not get another turn of the event loop. The worker stops before its
  // programs do, or a plug-in could go on without them and store a result.
  const abort = (): void => {
    shut(gate);
    stop.abort();
    endChildren();
  };
  const arm = (seconds: number): NodeJS.Timeout | undefined =>
    seconds * 1000 < LONGEST_TIMER ? setTimeout(abort, seconds * 1000) : undefined;
  let timer = arm(Math.max(timeout, TIME_TO_START));
  let reached = 0;
  const read = (notice: Notice): void => {
    if ('spawned' in notice) children.add(notice.spawned);
    else if ('exited' in notice) children.delete(notice.exited);
    else if ('printed' in notice) process.stderr.write(notice.printed);
    else {
      if (notice.progress === 0) {
        clearTimeout(timer);
        timer = arm(timeout);
      }
      onProgress((reached = notice.progress));
    }
  };
  inbox.on('message', read);
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort);
  try {
    return await pool.run({ job, folder, port, gate }, { signal: stop.signal, transferList: [port] as never });
  } catch (error) {
    const when = `at or after t = ${+(reached * job.settings.time.duration).toPrecision(3)} s`;
    if (stop.signal.aborted) return `timed out: it was still running after ${timeout} s (--timeout), ${when}`;
    if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY') return `its worker ran out of memory ${when}`;
    return `its worker died ${when}: ${messageOf(error)}`;
  } finally {
    endChildren();
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
    inbox.close();
  }
}
