import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { errorCode, InputError, messageOf, RunError, shortPath } from '../../errors.js';
import { modulePath } from '../../package-info.js';
import { shareOf, type Job } from '../plan.js';
import { readRun, runFolder } from '../store/runs.js';
import { PRIVATE_FOLDER } from '../store/scratch.js';
import type { Execution, Executor, Failure } from './executor.js';

interface SlurmOptions {
  /** Passed to sbatch after ours, so that they win. */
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

/** Slurm's default. Array indexes run from 0 to one less. */
const DEFAULT_ARRAY_SIZE = 1001;
const LONGEST_POLL_MS = 15_000;
/** A busy controller fails a query now and then; only this many in a row count as losing it. */
const FAILED_POLLS = 20;
/** The states, as squeue prints them, from which a task does not go on. */
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/;

async function slurm(command: string, args: string[]): Promise<string> {
  // A user's standing filters, such as SQUEUE_PARTITION, would hide the job, and it would seem to have ended.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));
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
  const array = options.sbatch.find((option) => /^(-a|--ar)/.test(option));
  if (array) throw new InputError(`--sbatch=${array}: the array is made for you; set its size with --tasks`);
  return async (execution) => {
    const { jobs, workers, timeout } = execution;
    if (jobs.length === 0) return [];
    const folder = resolve(execution.folder);
    const count = Math.min(jobs.length, options.tasks, await arrayLimit());
    const tasks = Array.from({ length: count }, (_, k) => shareOf(jobs, { index: k + 1, count }));
    mkdirSync(join(folder, PRIVATE_FOLDER), { recursive: true });
    const desk = mkdtempSync(join(folder, PRIVATE_FOLDER, 'slurm-'));
    const order: Order = { folder, tasks: tasks.map((own) => own.map(({ name }) => name)), workers, timeout };
    const command = [process.execPath, ...process.execArgv, modulePath('campaign/execution/slurm-task'), desk];
    writeFileSync(join(desk, 'order.json'), JSON.stringify(order));
    writeFileSync(join(desk, 'scenario.yaml'), scenarioText);
    writeFileSync(
      join(desk, 'task.sh'),
      `#!/bin/sh\nexec ${command.map(shellWord).join(' ')} "$SLURM_ARRAY_TASK_ID"\n`,
    );
    const ours = [
      '--job-name=nomasim',
      `--cpus-per-task=${workers}`,
      `--output=${join(desk.replaceAll('%', '%%'), 'task-%a.log')}`,
    ];
    const printed = await slurm('sbatch', [
      ...ours,
      ...options.sbatch,
      '--parsable',
      `--array=0-${count - 1}`,
      join(desk, 'task.sh'),
    ]);
    // On a federation sbatch prints `id;cluster`.
    const [, id, cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(printed) ?? [];
    if (!id) throw new InputError(`sbatch gave no job id: ${printed.trim()}`);
    options.onSubmit(id, count, desk);
    await waitFor(id, cluster ? [`--clusters=${cluster}`] : [], execution);
    return execution.signal.aborted ? [] : tasks.flatMap((own, task) => failuresOf(own, task, id, desk, folder));
  };
}

async function waitFor(id: string, cluster: string[], { jobs, folder, signal, onProgress }: Execution): Promise<void> {
  let waiting = jobs;
  for (let pause = 500, failed = 0; ; pause = Math.min(LONGEST_POLL_MS, pause * 1.2)) {
    await sleep(pause, undefined, { signal }).catch(() => {});
    if (signal.aborted) return void (await slurm('scancel', [...cluster, id]));
    waiting = waiting.filter(({ name }) => !existsSync(runFolder(folder, name)));
    onProgress(jobs.length - waiting.length);
    try {
      const listed = await slurm('squeue', [...cluster, '--noheader', '--states=all', '--format=%T', `--jobs=${id}`]);
      // With --clusters, a line that names the cluster comes first.
      if ((listed.match(/^[A-Z_]+$/gm) ?? []).every((state) => ENDED.test(state))) return;
      failed = 0;
    } catch (error) {
      // Slurm forgets a job some minutes after it ends.
      if (/invalid job id/i.test(messageOf(error))) return;
      if (++failed >= FAILED_POLLS)
        throw new RunError(`lost sight of Slurm job ${id}, which may still be running: ${messageOf(error)}`);
    }
  }
}

/** Judged by what is stored, so that it needs no job accounting. */
function failuresOf(jobs: Job[], task: number, id: string, desk: string, folder: string): Failure[] {
  const file = join(desk, `task-${task}.json`);
  const reported = existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Failure[]) : [];
  const died = `it ended before this run did; see ${shortPath(join(desk, `task-${task}.log`))}`;
  return jobs
    .filter(({ name }) => !readRun(folder, name))
    .map(({ title }) => ({
      run: title,
      cause: `Slurm task ${id}_${task}: ${reported.find(({ run }) => run === title)?.cause ?? died}`,
    }));
}
