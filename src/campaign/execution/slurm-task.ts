// One task of a Slurm array. Its arguments are the folder that slurm.ts prepared, and the task's index.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../common/errors.js';
import { loadScenario } from '../../scenario/load.js';
import { planCampaign } from '../plan.js';
import { readRun } from '../store/runs.js';
import { withinAddressLimit } from './address-space.js';
import { runLocally } from './pool.js';
import type { TaskReport } from './slurm-results.js';
import type { Order } from './slurm.js';

async function runTask(jobFolder: string, task: number): Promise<number> {
  const { folder, tasks, workers, timeout } = JSON.parse(readFileSync(join(jobFolder, 'order.json'), 'utf8')) as Order;
  const names = new Set(tasks[task]);
  const own = planCampaign(await loadScenario(join(jobFolder, 'scenario.yaml'))).jobs.filter(({ name }) =>
    names.has(name),
  );
  if (own.length < names.size)
    throw new Error('a plug-in, a trace or nomasim itself has changed since the job was submitted');
  const stop = new AbortController();
  process.once('SIGTERM', () => stop.abort());
  const jobs = own.filter(({ name }) => !readRun(folder, name));
  const failures = await runLocally({
    jobs,
    folder,
    workers,
    timeout,
    signal: stop.signal,
    onProgress: () => {},
    onNotice: console.error,
  });
  const file = join(jobFolder, `task-${task}.json`);
  const stored = [...names].filter((name) => readRun(folder, name));
  writeFileSync(`${file}.part`, JSON.stringify({ stored, failures } satisfies TaskReport));
  renameSync(`${file}.part`, file);
  for (const { run, cause } of failures) console.error(`${run}: ${cause}`);
  return failures.length > 0 || stop.signal.aborted ? 1 : 0;
}

process.exit(
  await withinAddressLimit(() => runTask(process.argv[2], Number(process.argv[3]))).catch((error: unknown) => {
    console.error(messageOf(error));
    return 1;
  }),
);
