import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { gather, type Executor, type RunCounts } from '../../campaign/campaign.js';
import { runLocally } from '../../campaign/execution/pool.js';
import { onSlurm } from '../../campaign/execution/slurm.js';
import { planCampaign, type Shard } from '../../campaign/plan.js';
import { runInRounds } from '../../campaign/precision/rounds.js';
import type { Results } from '../../campaign/results.js';
import { runWarnings } from '../../campaign/run-warnings.js';
import { OutputFolder } from '../../campaign/store/folder.js';
import { InputError, shortPath } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { writeReport } from '../../report/report.js';
import { loadScenario, traceLines } from '../../scenario/load.js';
import type { Scenario } from '../../scenario/scenario.js';
import { overridesOf, type ScenarioFlags } from '../flags.js';
import { EXIT, note, print, printJson, warn } from '../printing.js';
import { Progress, ProgressLines } from '../progress.js';
import { printResults, resultsAsJson } from '../results-view.js';

export interface RunFlags extends ScenarioFlags {
  out?: string;
  fresh?: boolean;
  jobs?: number;
  timeout?: number;
  shard?: Shard;
  slurm?: boolean;
  partition?: string;
  time?: string;
  account?: string;
  sbatch?: string[];
  tasks?: number;
  report: boolean;
  quiet?: boolean;
  progressLines?: boolean;
  json?: boolean;
}

const MOST_FAILURES_LISTED = 50;

/** Turns a scenario's name into a folder name that is valid on any system. */
function folderName(name: string): string {
  return (
    name
      .replace(/[^\p{L}\p{N}._-]+/gu, '-')
      .replace(/^[.-]+|\.+$/g, '')
      .slice(0, 60) || 'scenario'
  );
}

function executorFor(scenario: Scenario, flags: RunFlags, local: Executor): Executor {
  if (!flags.slurm) return local;
  const named = (['partition', 'time', 'account'] as const)
    .filter((flag) => flags[flag] !== undefined)
    .map((flag) => `--${flag}=${flags[flag]}`);
  return onSlurm(scenario.text, {
    sbatch: [...named, ...(flags.sbatch ?? [])],
    tasks: flags.tasks ?? 100,
    onSubmit: (id, tasks, logs) =>
      note(`Submitted Slurm job ${id} with ${counted(tasks, 'task')}; logs in ${shortPath(logs)}`),
  });
}

function listFailures({ failures }: RunCounts): void {
  if (failures.length === 0) return;
  note(`${counted(failures.length, 'run')} failed, and will be tried again by the next start:`);
  for (const { run: title, cause } of failures.slice(0, MOST_FAILURES_LISTED)) note(`  ${title}: ${cause}`);
  if (failures.length > MOST_FAILURES_LISTED)
    note(`  ... and ${failures.length - MOST_FAILURES_LISTED} more; --json lists all`);
}

export async function run(target: string, flags: RunFlags, local: Executor = runLocally): Promise<number> {
  const stray = (['partition', 'time', 'account', 'sbatch', 'tasks'] as const).find(
    (flag) => flags[flag] !== undefined,
  );
  if (stray && !flags.slurm) throw new InputError(`--${stray} goes with --slurm`);
  const scenario = await loadScenario(target, overridesOf(flags));
  scenario.warnings.forEach(warn);
  if (!flags.quiet) traceLines(scenario).forEach((line) => note(line));
  const plan = planCampaign(scenario);
  const out = new OutputFolder(flags.out ?? join('output', folderName(scenario.name)), warn);
  const stop = new AbortController();
  // The handler removes itself, so a second Ctrl-C exits at once; but only after ending the plug-ins' programs.
  const interrupt = (): void => {
    stop.abort();
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  };
  let progress: Progress | ProgressLines | undefined;
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  const { manifest, outcome } = await runInRounds(plan, out, {
    executor: executorFor(scenario, flags, local),
    workers: flags.jobs ?? (flags.slurm ? 1 : availableParallelism()),
    timeout: flags.timeout,
    shard: flags.shard,
    fresh: flags.fresh,
    signal: stop.signal,
    onStart(missing, reused) {
      if (flags.quiet) return;
      note(`${counted(missing, 'run')} to do${reused > 0 ? `; ${reused} already stored` : ''}`);
      progress = flags.progressLines ? new ProgressLines(missing) : new Progress(missing);
    },
    onRound(message) {
      progress?.stop();
      if (!flags.quiet) note(message);
    },
    onProgress: (done) => progress?.update(done),
    onNotice(message) {
      progress?.stop();
      note(message);
    },
  }).finally(() => progress?.stop());
  process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  if (stop.signal.aborted) {
    listFailures(outcome);
    note(
      `Interrupted. ${counted(outcome.ran + outcome.reused, 'finished run')} kept; the same command${flags.fresh ? ' without --fresh' : ''} goes on from there.`,
    );
    return EXIT.interrupted;
  }
  try {
    const results = await gather(out, manifest, async (stored: Results) =>
      flags.report ? writeReport(stored, out) : undefined,
    );
    runWarnings(results).forEach(warn);
    if (flags.json) printJson({ ...resultsAsJson(results, flags.report), ...outcome });
    else {
      printResults(results, flags.report);
      print(
        `Runs:    ${outcome.ran} done now, ${outcome.reused} already stored${outcome.failures.length > 0 ? `, ${outcome.failures.length} FAILED` : ''}`,
      );
    }
  } finally {
    listFailures(outcome);
  }
  return outcome.failures.length > 0 ? EXIT.failed : EXIT.done;
}
