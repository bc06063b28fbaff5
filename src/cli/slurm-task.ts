// One task of a Slurm array. Its arguments are the folder that slurm.ts prepared, and the task's index.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../common/errors.js';
import { offerApi } from '../plugins/api.js';
import { loadScenario } from '../scenario/load.js';
import { planCampaign } from '../campaign/plan.js';
import { readRun } from '../campaign/store/runs.js';
import { withinAddressLimit } from '../campaign/execution/address-space.js';
import { runLocally } from '../campaign/execution/pool.js';
import type { TaskReport } from '../campaign/execution/slurm-results.js';
import type { Order } from '../campaign/execution/slurm.js';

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

offerApi(() => import('../exports.js'));
process.exit(
  await withinAddressLimit(() => runTask(process.argv[2], Number(process.argv[3]))).catch((error: unknown) => {
    console.error(messageOf(error));
    return 1;
  }),
);
