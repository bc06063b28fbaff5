import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { errorCode, InputError, messageOf, namingFile, RunError } from '../../common/errors.js';
import { modulePath } from '../../common/package-info.js';
import type { Execution, Executor } from '../campaign.js';
import { shareOf } from '../plan.js';
import { runFolder } from '../store/runs.js';
import { PRIVATE_FOLDER } from '../store/scratch.js';
import { givenNodeOptions } from './address-space.js';
import { failuresOf, listedJobs } from './slurm-results.js';

interface SlurmOptions {
  /** The user's options for sbatch. They are passed after nomasim's own, so that they win. */
  sbatch: string[];
  /** The most tasks in the array. */
  tasks: number;
  onSubmit(jobId: string, tasks: number, logs: string): void;
}

/** What the tasks of one array read, from order.json beside the scenario. */
export interface Order {
  folder: string;
  /** For each task, the names of its runs. */
  tasks: string[][];
  workers: number;
  timeout?: number;
}

/** Slurm's default MaxArraySize. Array indexes run from 0 to MaxArraySize - 1. */
const DEFAULT_ARRAY_SIZE = 1001;
const LONGEST_POLL_MS = 15_000;
/** A busy controller fails a query now and then; only this many in a row count as losing it. */
const FAILED_POLLS = 20;
/** The states, as squeue prints them, from which a task does not go on. */
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/;
/** The reasons for waiting, as squeue prints them, that will remain however many other jobs end. */
const STUCK = /^(Partition(Time|Node)Limit|PartitionConfig|BadConstraints|DependencyNever|Invalid|JobHeld)|Max.*PerJob/;
/**
 * The user's standing settings that are kept from Slurm's commands. A filter such as SQUEUE_PARTITION would hide the
 * job, and it would seem to have ended. With SBATCH_WAIT, sbatch would give no job to watch or cancel until the end,
 * and fail if one task did. SBATCH_ERROR would take a task's errors out of the log that we point to.
 */
const WITHHELD = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ERROR|ARRAY_INX)$)/;
/** Options of sbatch that cannot be passed on, and why. */
const REFUSED: [RegExp, string][] = [
  [/^(-a|--ar)/, 'the array is made for you; set its size with --tasks'],
  [/^(-W|--wait)$/, 'nomasim itself waits for the array'],
  [/^--wr/, 'the script is made for you'],
];

async function slurm(command: string, args: string[]): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !WITHHELD.test(name)));
  try {
    return (await promisify(execFile)(command, args, { env, maxBuffer: 1 << 26 })).stdout;
  } catch (error) {
    if (errorCode(error) === 'ENOENT')
      throw new InputError(`--slurm needs ${command}, which is not on the PATH; for another scheduler, use --shard`);
    throw new InputError(`${command} failed: ${(error as { stderr?: string }).stderr?.trim() || messageOf(error)}`);
  }
}

async function arrayLimit(): Promise<number> {
  const config = await slurm('scontrol', ['show', 'config']).catch(() => '');
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_ARRAY_SIZE);
  if (size === 0) throw new InputError('this cluster allows no job arrays; submit jobs with --shard instead');
  return Math.min(size, Number(/max_array_tasks=(\d+)/.exec(config)?.[1] ?? size));
}

function shellWord(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Does runs as a Slurm job array. The nodes must see the output folder, the scenario's files and this installation. */
export function onSlurm(scenarioText: string, options: SlurmOptions): Executor {
  for (const [pattern, why] of REFUSED) {
    const refused = options.sbatch.find((option) => pattern.test(option));
    if (refused) throw new InputError(`--sbatch=${refused}: ${why}`);
  }
  return async (execution) => {
    const { jobs, workers, timeout } = execution;
    if (jobs.length === 0) return [];
    const folder = resolve(execution.folder);
    const count = Math.min(jobs.length, options.tasks, await arrayLimit());
    const tasks = Array.from({ length: count }, (_, k) => shareOf(jobs, { index: k + 1, count }));
    mkdirSync(join(folder, PRIVATE_FOLDER), { recursive: true });
    // The runs' folder is made here, or NFS would remember that it was missing, and hide every run in it.
    mkdirSync(dirname(runFolder(folder, jobs[0].name)), { recursive: true });
    const jobFolder = mkdtempSync(join(folder, PRIVATE_FOLDER, 'slurm-'));
    const order: Order = { folder, tasks: tasks.map((own) => own.map(({ name }) => name)), workers, timeout };
    const command = [process.execPath, ...givenNodeOptions(), modulePath('cli/slurm-task'), jobFolder];
    const files = {
      'order.json': JSON.stringify(order),
      'scenario.yaml': scenarioText,
      'task.sh': `#!/bin/sh\nexec ${command.map(shellWord).join(' ')} "$SLURM_ARRAY_TASK_ID"\n`,
    };
    for (const [name, text] of Object.entries(files))
      namingFile(join(jobFolder, name), () => writeFileSync(join(jobFolder, name), text));
    const ours = [
      '--job-name=nomasim',
      `--cpus-per-task=${workers}`,
      `--output=${join(jobFolder.replaceAll('%', '%%'), 'task-%a.log')}`,
    ];
    const printed = await slurm('sbatch', [
      ...ours,
      ...options.sbatch,
      '--parsable',
      `--array=0-${count - 1}`,
      join(jobFolder, 'task.sh'),
    ]);
    // On a federation sbatch prints `id;cluster`.
    const [, id, cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(printed) ?? [];
    if (!id) throw new InputError(`sbatch gave no job id: ${printed.trim()}`);
    options.onSubmit(id, count, jobFolder);
    await waitFor(id, cluster ? [`--clusters=${cluster}`] : [], execution);
    return execution.signal.aborted ? [] : failuresOf(tasks, id, jobFolder, execution);
  };
}

function waitingNotice(id: string, reason: string): string {
  const advice = STUCK.test(reason) ? '. It cannot start as it is: change it with scontrol, or cancel with Ctrl-C' : '';
  return `Slurm job ${id} is waiting: ${reason}${advice}`;
}

async function waitFor(id: string, cluster: string[], execution: Execution): Promise<void> {
  const { jobs, folder, signal, onProgress, onNotice } = execution;
  const told = new Set(['', 'None']);
  for (let pause = 500, failed = 0; ; pause = Math.min(LONGEST_POLL_MS, pause * 1.2)) {
    await sleep(pause, undefined, { signal }).catch(() => {});
    if (signal.aborted) return void (await slurm('scancel', [...cluster, id]));
    onProgress(listedJobs(jobs, folder).length);
    try {
      const listed = await slurm('squeue', [
        ...cluster,
        '--noheader',
        '--states=all',
        '--format=%T %r',
        `--jobs=${id}`,
      ]);
      // With --clusters, a line that names the cluster comes first.
      const tasks = [...listed.matchAll(/^([A-Z_]+)(?: (.*))?$/gm)];
      if (tasks.every(([, state]) => ENDED.test(state))) return;
      for (const [, state, reason = ''] of tasks) {
        if (state !== 'PENDING' || told.has(reason)) continue;
        told.add(reason);
        onNotice?.(waitingNotice(id, reason));
      }
      failed = 0;
    } catch (error) {
      // Slurm forgets a job some minutes after it ends.
      if (/invalid job id/i.test(messageOf(error))) return;
      if (++failed >= FAILED_POLLS)
        throw new RunError(`lost sight of Slurm job ${id}, which may still be running: ${messageOf(error)}`);
    }
  }
}
