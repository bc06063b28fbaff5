import { resolve } from 'node:path';
import { InputError, shortPath } from '../errors.js';
import type { Execution, Executor, Failure } from './execution/executor.js';
import { shareOf, type Plan, type Shard } from './plan.js';
import { readResults, type Results } from './results.js';
import { csvText } from './store/csv.js';
import { TABLES, type OutputFolder } from './store/folder.js';
import { readManifest, runNames, type Manifest } from './store/manifest.js';
import { copyRun, readRun } from './store/runs.js';
import { sweepScratch } from './store/scratch.js';
import { tablesOf } from './tables.js';

interface CampaignOptions extends Omit<Execution, 'jobs' | 'folder'> {
  shard?: Shard;
  executor: Executor;
  /** Told how many runs there are to do, and how many are stored already, before the work begins. */
  onStart(missing: number, reused: number): void;
}

export interface Outcome {
  reused: number;
  ran: number;
  failures: Failure[];
}

/** Does the runs of a plan that its folder lacks. */
export async function runCampaign(
  { manifest, jobs: all }: Plan,
  out: OutputFolder,
  options: CampaignOptions,
): Promise<Outcome> {
  const own = options.shard ? shareOf(all, options.shard) : all;
  out.claim(manifest);
  const jobs = own.filter(({ name }) => !readRun(out.path, name));
  if (jobs.length > 0) out.removeReport();
  options.onStart(jobs.length, own.length - jobs.length);
  try {
    const failures = await options.executor({ ...options, jobs, folder: out.path });
    return {
      reused: own.length - jobs.length,
      ran: jobs.filter(({ name }) => readRun(out.path, name)).length,
      failures,
    };
  } finally {
    sweepScratch(out.path);
  }
}

/**
 * Writes the tables, and whatever `writeMore` makes, from the stored runs. If other shards stored runs meanwhile it
 * does so again only once all are in, so whichever shard writes last writes everything, and none waits for another.
 */
export async function gather(
  out: OutputFolder,
  manifest: Manifest,
  writeMore: (results: Results) => Promise<void>,
): Promise<Results> {
  for (;;) {
    const results = await readResults(out.path, manifest);
    const tables = tablesOf(results);
    for (const name of TABLES) out.write(name, csvText(tables[name].columns, tables[name].rows));
    await writeMore(results);
    if (results.stored === results.planned) return results;
    if (!runNames(manifest).every((name) => readRun(out.path, name))) return results;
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
  out.claim(manifest);
  const sources = folders.filter((folder) => resolve(folder) !== resolve(out.path));
  for (const name of runNames(manifest)) {
    const source = sources.find((folder) => readRun(folder, name));
    if (source !== undefined && !readRun(out.path, name)) copyRun(source, out.path, name);
  }
  return manifest;
}
