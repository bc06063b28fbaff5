import { InputError } from '../../common/errors.js';
import { runCampaign, type CampaignOptions, type RunCounts } from '../campaign.js';
import type { Plan } from '../plan.js';
import { readResults } from '../results.js';
import type { OutputFolder } from '../store/folder.js';
import { runNames, type Manifest, type PlannedPoint } from '../store/manifest.js';
import { clearRun } from '../store/runs.js';
import { nextStage } from './stages.js';
import { cannotGainPrecision, isWhole, widthsOf } from './widths.js';

/** The manifest for the first round, in which each point with `precision` has only its first stage of replications. */
export function firstRound(manifest: Manifest): Manifest {
  const points = manifest.points.map((point) => ({
    ...point,
    replications: point.precision?.first_stage ?? point.replications,
  }));
  return { ...manifest, points };
}

/** The point with its next stage's number of replications, judged only by its own so far, whatever else is stored. */
async function grown(point: PlannedPoint, manifest: Manifest, folder: string): Promise<PlannedPoint> {
  if (!point.precision) return point;
  // The bound is switched off, since working out the gap to it would read every run's epochs.
  const strategies = point.strategies.map((strategy) => ({ ...strategy, gives_bound: false }));
  const [results] = (await readResults(folder, { ...manifest, points: [{ ...point, strategies }] })).points;
  if (!isWhole(results) || cannotGainPrecision(results)) return point;
  const excess = Math.max(...widthsOf(results).map(({ reached, target }) => reached / target));
  return { ...point, replications: nextStage(point.replications, excess, point.precision.max_replications) };
}

/**
 * Sequential sampling: does as much of a plan as its `precision` needs, and all of a plan that has none. A round takes
 * the next stage of every point together, so that workers start, or an array queues, once a round. A resumed campaign
 * goes through the same rounds, and finds their runs stored. Returns the manifest of the last round.
 */
export async function runInRounds(
  plan: Plan,
  out: OutputFolder,
  options: CampaignOptions,
): Promise<{ manifest: Manifest; outcome: RunCounts }> {
  if (!plan.manifest.points.some(({ precision }) => precision))
    return { manifest: plan.manifest, outcome: await runCampaign(plan, out, options) };
  if (options.shard) {
    throw new InputError(
      "--shard cannot go with precision, which needs every shard's runs to decide on the next ones; " +
        'use --slurm, or a fixed number with --set precision=none --replications N',
    );
  }
  let manifest = firstRound(plan.manifest);
  out.claim(manifest);
  // The runs of later rounds are cleared too, or a resumed campaign would take old runs for new.
  if (options.fresh) for (const { name } of plan.jobs) clearRun(out.path, name, out.warn);
  const outcome: RunCounts = { reused: 0, ran: 0, failures: [] };
  const tried = new Set<string>();
  let open = manifest.points;
  for (let round = 2; ; round++) {
    const wanted = new Set(runNames(manifest));
    const jobs = plan.jobs.filter(({ name }) => wanted.has(name) && !tried.has(name));
    jobs.forEach(({ name }) => tried.add(name));
    const { reused, ran, failures } = await runCampaign({ manifest, jobs }, out, { ...options, fresh: false });
    outcome.reused += reused;
    outcome.ran += ran;
    outcome.failures = outcome.failures.concat(failures);
    const points: PlannedPoint[] = [];
    for (const point of manifest.points)
      points.push(open.includes(point) && !options.signal.aborted ? await grown(point, manifest, out.path) : point);
    open = points.filter(({ replications }, k) => replications > manifest.points[k].replications);
    if (open.length === 0 || options.signal.aborted) return { manifest, outcome };
    out.checkClaim(manifest);
    manifest = { ...manifest, points };
    const most = Math.max(...open.map(({ replications }) => replications));
    const where = points.length > 1 ? ` at ${open.length} of ${points.length} sweep points` : '';
    options.onRound?.(`Round ${round}, for precision: up to ${most} replications${where}`);
  }
}
