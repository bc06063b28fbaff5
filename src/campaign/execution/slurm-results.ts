// What the tasks of an array have stored, as seen through a shared file system. NFS remembers for up to a minute that
// a name was missing (nfs(5), `lookupcache` and `acdirmax`), and each run was looked for before it was submitted.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { shortPath } from '../../common/errors.js';
import type { Execution, Failure } from '../campaign.js';
import type { Job } from '../plan.js';
import { readRun, runFolder } from '../store/runs.js';

/** What a task leaves in task-N.json as it ends. */
export interface TaskReport {
  /** The names of the task's runs that the task itself saw stored. */
  stored: string[];
  failures: Failure[];
}

const LOOK_PERIOD_MS = 500;
/** The most times to look for hidden runs: two minutes at `LOOK_PERIOD_MS`. */
const MOST_LOOKS = 240;

/** The jobs that have a folder. A listing is used since NFS caches a look-up by name, even one that fails. */
export function listedJobs(jobs: Job[], folder: string): Job[] {
  const runs = dirname(runFolder(folder, jobs[0].name));
  const listed = new Set(existsSync(runs) ? readdirSync(runs) : []);
  return jobs.filter(({ name }) => listed.has(basename(runFolder(folder, name))));
}

function reportOf(jobFolder: string, task: number): TaskReport {
  const file = join(jobFolder, `task-${task}.json`);
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as TaskReport) : { stored: [], failures: [] };
}

/** Waits until the runs that are known to be stored can be read here. A task that was killed has left no report. */
async function waitToSee(stored: Set<string>, { jobs, folder, signal, onNotice }: Execution): Promise<void> {
  const listed = new Set(listedJobs(jobs, folder));
  const isHidden = (job: Job): boolean =>
    stored.has(job.name) ? !readRun(folder, job.name) : listed.has(job) && !existsSync(runFolder(folder, job.name));
  let hidden = jobs.filter(isHidden);
  if (hidden.length > 0) onNotice?.('Waiting for the file system to show the finished runs');
  for (let look = 0; look < MOST_LOOKS && hidden.length > 0 && !signal.aborted; look++) {
    await sleep(LOOK_PERIOD_MS);
    hidden = hidden.filter(isHidden);
  }
}

/** The failures of an array that has ended. They are judged by what is stored, so no job accounting is needed. */
export async function failuresOf(
  tasks: Job[][],
  id: string,
  jobFolder: string,
  execution: Execution,
): Promise<Failure[]> {
  const reports = tasks.map((_, task) => reportOf(jobFolder, task));
  const stored = new Set(reports.flatMap((report) => report.stored));
  await waitToSee(stored, execution);
  if (execution.signal.aborted) return [];
  const causeOf = ({ name, title }: Job, task: number): string =>
    stored.has(name)
      ? 'it stored this run, but the file system does not show it on this machine'
      : (reports[task].failures.find(({ run }) => run === title)?.cause ??
        `it ended before this run did; see ${shortPath(join(jobFolder, `task-${task}.log`))}`);
  return tasks.flatMap((own, task) =>
    own
      .filter(({ name }) => !readRun(execution.folder, name))
      .map((job) => ({ run: job.title, cause: `Slurm task ${id}_${task}: ${causeOf(job, task)}` })),
  );
}
