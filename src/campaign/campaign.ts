import { resolve } from 'node:path';
import { errorCode, InputError, shortPath } from '../common/errors.js';
import { shareOf, type Job, type Plan, type Shard } from './plan.js';
import { readResults, type Results } from './results.js';
import { csvText } from './store/csv.js';
import { changeFinder, mixedData } from './store/data-files.js';
import { TABLES, type OutputFolder } from './store/folder.js';
import { readManifest, runNames, type Manifest } from './store/manifest.js';
import { clearRun, copyRun, readRun, runFolder, storedAt } from './store/runs.js';
import { sweepScratch } from './store/scratch.js';
import { tablesOf } from './tables.js';
import { edited } from './watch.js';

export interface Failure {
  run: string;
  cause: string;
}

/** The jobs and settings that every `Executor` is given. */
export interface Execution {
  jobs: Job[];
  folder: string;
  /** How many runs one process does at the same time. */
  workers: number;
  /** The longest that one run may take, in s. */
  timeout?: number;
  /** Stops the work. What has finished stays stored. */
  signal: AbortSignal;
  /** Called with the number of runs done, which includes the finished fraction of each run under way. */
  onProgress: (done: number) => void;
  /** Called with a message that the user should see while waiting, such as why nothing starts. */
  onNotice?: (message: string) => void;
}

/** Does the jobs, stores those that finish, and returns the others' failures. */
export type Executor = (execution: Execution) => Promise<Failure[]>;

export interface CampaignOptions extends Omit<Execution, 'jobs' | 'folder'> {
  shard?: Shard;
  /** Whether stored runs are done again. A shard redoes only its own. */
  fresh?: boolean;
  executor: Executor;
  /** Called before the work begins, with the number of runs to do and the number already stored. */
  onStart(missing: number, reused: number): void;
  /** Called with the reason for another round of sequential sampling, before that round's `onStart`. */
  onRound?(message: string): void;
}

export interface RunCounts {
  reused: number;
  ran: number;
  failures: Failure[];
}

/** Removes each run whose data file was edited while the campaign ran, and returns its job with that file. */
function clearEdited(jobs: Job[], out: OutputFolder): { job: Job; file: string }[] {
  const changesOf = changeFinder(out.path);
  return jobs.flatMap((job) => {
    const edit = changesOf(job).find(({ isEdit }) => isEdit);
    if (edit) clearRun(out.path, job.name, out.warn);
    return edit ? { job, file: edit.file } : [];
  });
}

/** Does the runs of a plan that its folder lacks. */
export async function runCampaign(
  { manifest, jobs: all }: Plan,
  out: OutputFolder,
  options: CampaignOptions,
): Promise<RunCounts> {
  const own = options.shard ? shareOf(all, options.shard) : all;
  out.claim(manifest);
  // Other shards' outdated runs are cleared too, or the tables would mix runs on old and new data.
  const changesOf = changeFinder(out.path);
  for (const job of all) if (changesOf(job).length > 0) clearRun(out.path, job.name, out.warn);
  const jobs = own.filter(({ name }) => options.fresh || !readRun(out.path, name));
  // Runs are cleared first, so that one that then fails leaves no old figures, and every executor finds it missing.
  for (const { name } of jobs) clearRun(out.path, name, out.warn);
  if (jobs.length > 0) out.removeReport();
  options.onStart(jobs.length, own.length - jobs.length);
  try {
    const failures = await options.executor({ ...options, jobs, folder: out.path });
    const outdated = jobs.length > 0 ? clearEdited(own, out) : [];
    return {
      reused: own.length - new Set([...jobs, ...outdated.map(({ job }) => job)]).size,
      ran: jobs.filter(({ name }) => readRun(out.path, name)).length,
      failures: [...failures, ...outdated.map(({ job, file }) => ({ run: job.title, cause: edited(file).message }))],
    };
  } finally {
    sweepScratch(out.path);
  }
}

/**
 * Writes the tables, and whatever `writeMore` makes, from the stored runs. If other shards stored runs meanwhile and
 * all runs are now in, it writes again. So the last shard to write covers every run, and none waits for another.
 */
export async function gather(
  out: OutputFolder,
  manifest: Manifest,
  writeMore: (results: Results) => Promise<void>,
): Promise<Results> {
  const names = runNames(manifest);
  const state = (): string => names.map((name) => storedAt(out.path, name)).join();
  for (;;) {
    const before = state();
    out.checkClaim(manifest);
    try {
      const results = await readResults(out.path, manifest);
      const tables = tablesOf(results);
      for (const name of TABLES) out.write(name, csvText(tables[name].columns, tables[name].rows));
      await writeMore(results);
      if (state() === before || !names.every((name) => readRun(out.path, name))) return results;
    } catch (error) {
      // A shard with --fresh may have cleared a run that was being read.
      if (errorCode(error) !== 'ENOENT' || state() === before) throw error;
    }
  }
}

/** Brings the runs of several folders of one campaign into one. They may differ in their number of replications. */
export function mergeFolders(folders: string[], out: OutputFolder): Manifest {
  const manifests = folders.map(readManifest);
  const shape = ({ points }: Manifest): string =>
    JSON.stringify(points.map(({ values, strategies }) => [values, strategies]));
  const other = manifests.findIndex((manifest) => shape(manifest) !== shape(manifests[0]));
  if (other >= 0) {
    throw new InputError(
      `it holds another scenario, or another version's runs, than ${shortPath(folders[0])}, so the two cannot be merged`,
      { file: folders[other] },
    );
  }
  const manifest = manifests.reduce((most, next) => (runNames(next).length > runNames(most).length ? next : most));
  const mixed = folders.length > 1 && mixedData(folders, runNames(manifest));
  if (mixed)
    throw new InputError(
      `the runs were made with different versions of ${mixed}, so the folders cannot be merged; run each shard again`,
    );
  out.claim(manifest);
  const sources = folders.filter((folder) => resolve(folder) !== resolve(out.path));
  for (const name of runNames(manifest)) {
    if (readRun(out.path, name)) continue;
    const source = sources.find((folder) => readRun(folder, name));
    if (source !== undefined) {
      clearRun(out.path, name, out.warn);
      copyRun(source, out.path, name);
      continue;
    }
    const spoilt = folders.find((folder) => storedAt(folder, name) !== undefined);
    if (spoilt !== undefined)
      out.warn(
        `${shortPath(runFolder(spoilt, name))} was edited or damaged, and is left out; run the scenario again [missing-runs]`,
      );
  }
  return manifest;
}
