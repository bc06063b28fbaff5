import { join } from 'node:path';
import { gapBetween, meanGap } from '../metrics/gap.js';
import {
  estimate,
  pairedDifference,
  pairedGain,
  shareDifference,
  shareEstimate,
  within,
  type Estimate,
  type Share,
} from '../metrics/interval.js';
import { ownMetricsIn } from '../metrics/own.js';
import { pooledSamples, poolOf } from '../metrics/pooled.js';
import {
  ALL_METRICS,
  isShare,
  POOLED_P5,
  populationRow,
  rowOf,
  staysFor,
  type Metric,
  type PopulationMetric,
  type Summary,
} from '../metrics/table.js';
import { powerModels } from '../station/power/models.js';
import { runName, runNames, type Manifest, type PlannedPoint, type Sending } from './store/manifest.js';
import { EPOCHS_FILE, readRun, runFolder, type RunRecord } from './store/runs.js';

export type RunMetric = Exclude<Metric, typeof POOLED_P5>;

export interface RunResult extends RunRecord {
  name: string;
  /** An own metric is null where only other runs of its entry have it, and absent where none has. */
  figures: Summary & { gap_db: number | null };
  /** Whether its entry is one that the bound applies to. */
  hasGap: boolean;
}

export interface StrategyResults
  extends Sending, Pick<PlannedPoint['strategies'][number], 'key' | 'epoch_s' | 'decision_delay_s' | 'switch_time_s'> {
  label: string;
  /** In the scenario's list, from 0. */
  position: number;
  /** By replication; undefined where the run is not stored. */
  runs: (RunResult | undefined)[];
}

export interface PointResults extends Omit<PlannedPoint, 'strategies'> {
  strategies: StrategyResults[];
}

/** A campaign as far as it is stored. */
export interface Results {
  folder: string;
  manifest: Manifest;
  /** The columns of runs.csv. */
  metrics: RunMetric[];
  points: PointResults[];
  /** Counts of distinct runs. */
  planned: number;
  stored: number;
}

/** The bound is on the least power that meets the QoS rates, which says nothing of an entry that sends other powers. */
function hasGap({ power, no_gap }: Sending & { no_gap?: true }): boolean {
  return !no_gap && !!powerModels.traitsOf(power).isLeast;
}

export async function readResults(folder: string, manifest: Manifest): Promise<Results> {
  const records = new Map(runNames(manifest).map((name) => [name, readRun(folder, name)]));
  const epochsOf = (name: string): string => join(runFolder(folder, name), EPOCHS_FILE);
  const points: PointResults[] = [];
  for (const point of manifest.points) {
    const strategies: StrategyResults[] = [];
    for (const entry of point.strategies) {
      // The bound is of the same instants.
      const yardstick = point.strategies.find(({ gives_bound, epoch_s }) => gives_bound && epoch_s === entry.epoch_s);
      const runs: StrategyResults['runs'] = [];
      const summaries = Array.from(
        { length: point.replications },
        (_, r) => records.get(runName(entry.key, r))?.summary ?? {},
      );
      const unreported = Object.fromEntries(ownMetricsIn(summaries).map((metric) => [metric, null]));
      for (let replication = 0; replication < point.replications; replication++) {
        const name = runName(entry.key, replication);
        const bounded = yardstick && runName(yardstick.key, replication);
        const record = records.get(name);
        const best = bounded ? records.get(bounded) : undefined;
        let gap_db: number | null = null;
        if (record && best && hasGap(entry)) {
          gap_db =
            record.levels && best.levels
              ? gapBetween(record.levels, best.levels)
              : await meanGap(epochsOf(name), epochsOf(bounded!));
        }
        runs.push(
          record && { ...record, name, hasGap: hasGap(entry), figures: { ...unreported, ...record.summary, gap_db } },
        );
      }
      strategies.push({ ...entry, position: strategies.length, runs });
    }
    points.push({ ...point, strategies });
  }
  const hasBound = manifest.points.some(
    ({ strategies }) => strategies.some(({ gives_bound }) => gives_bound) && strategies.some(hasGap),
  );
  const metrics = [
    ...ALL_METRICS.filter((metric) => metric !== POOLED_P5).filter((metric) => hasBound || metric !== 'gap_db'),
    ...ownMetricsIn([...records.values()].map((record) => record?.summary ?? {})),
  ];
  return {
    folder,
    manifest,
    metrics,
    points,
    planned: records.size,
    stored: [...records.values()].filter(Boolean).length,
  };
}

export function storedRuns({ points }: Results): RunResult[] {
  return points.flatMap(({ strategies }) => strategies.flatMap(({ runs }) => runs.filter((run) => run !== undefined)));
}

/** The figure of its own that a run must have, to add to a metric. */
export function ownFigure({ figures }: RunResult, metric: Metric): number | null {
  return figures[metric === POOLED_P5 ? 'throughput_p5_bps' : metric] ?? null;
}

/** Pooling sorts every user, and the tables, the verdict and the plots each ask for it. */
const pooled = new WeakMap<StrategyResults['runs'], (number | undefined)[]>();

function pooledP5(runs: StrategyResults['runs']): (number | undefined)[] {
  if (!pooled.has(runs)) {
    const pools = runs.map((run) => {
      const quantiles = run?.throughput_permilles_bps ?? run?.throughput_percentiles_bps;
      return quantiles?.length ? poolOf(quantiles, staysIn(run!)) : undefined;
    });
    pooled.set(runs, pooledSamples(pools, 0.05));
  }
  return pooled.get(runs)!;
}

/** By replication. Their mean is the strategy's figure. */
export function samplesOf({ runs }: Pick<StrategyResults, 'runs'>, metric: Metric): (number | null | undefined)[] {
  return metric === POOLED_P5 ? pooledP5(runs) : runs.map((run) => run?.figures[metric]);
}

/** How many stays of users a run covers, or how many of them its figure for a metric rests on. */
export function staysIn({ populations }: RunRecord, metric?: Metric): number {
  return populations.reduce((sum, totals) => sum + (metric ? staysFor(metric, totals) : totals.users), 0);
}

/** A stay is one trial, since the slots of one user are not independent. There may be fewer handovers than that. */
function trialsIn(run: RunResult, metric: Metric): number {
  const handovers = Math.round((run.figures.handovers_per_s ?? 0) * (run.after_warmup_s ?? 0));
  return Math.min(staysIn(run, metric), rowOf(metric).ofHandovers ? handovers : Infinity);
}

function shares({ runs }: StrategyResults, metric: Metric): Share[] {
  return runs.map((run) => ({ value: run && ownFigure(run, metric), trials: run ? trialsIn(run, metric) : 0 }));
}

export function estimateOf(strategy: StrategyResults, metric: Metric): Estimate {
  if (isShare(metric)) return shareEstimate(shares(strategy, metric));
  const plain = estimate(samplesOf(strategy, metric));
  if (metric !== POOLED_P5) return plain;
  // Samples on both sides of a percentile of 0 cancel only to a rounding error.
  return within(plain.mean && plain.mean < 1e-9 * plain.high! ? { ...plain, mean: 0 } : plain, 0, Infinity);
}

/** The strategy less the baseline, paired by replication. */
export function differenceOf(strategy: StrategyResults, baseline: StrategyResults, metric: Metric): Estimate {
  if (isShare(metric)) return shareDifference(shares(strategy, metric), shares(baseline, metric));
  return pairedDifference(pairedSamples(strategy, baseline, metric), pairedSamples(baseline, strategy, metric));
}

/** A pooled figure depends on all its runs, so those with no partner must go first. */
function pairedSamples(
  { runs }: StrategyResults,
  other: StrategyResults,
  metric: Metric,
): ReturnType<typeof samplesOf> {
  const isPaired = runs.every((_, k) => other.runs[k]);
  return samplesOf({ runs: isPaired ? runs : runs.map((run, k) => other.runs[k] && run) }, metric);
}

/** The same as a share of the baseline. */
export function gainOver(strategy: StrategyResults, baseline: StrategyResults, metric: Metric): Estimate {
  return pairedGain(pairedSamples(strategy, baseline, metric), pairedSamples(baseline, strategy, metric));
}

/** The populations in a strategy's stored runs, in the scenario's order. */
export function populationsOf({ runs }: StrategyResults): string[] {
  return [...new Set(runs.flatMap((run) => run?.populations.map(({ population }) => population) ?? []))];
}

/** A population's figure in each replication. Each stay of one of its users is a trial. */
export function populationSamples({ runs }: StrategyResults, population: string, metric: PopulationMetric): Share[] {
  return runs.map((run) => {
    const totals = run?.populations.find((other) => other.population === population);
    if (!run || !totals) return { value: undefined, trials: 0 };
    return { value: populationRow(totals, run)[metric], trials: staysFor(metric, totals) };
  });
}

export function populationEstimate(strategy: StrategyResults, population: string, metric: PopulationMetric): Estimate {
  const samples = populationSamples(strategy, population, metric);
  return isShare(metric) ? shareEstimate(samples) : estimate(samples.map(({ value }) => value));
}

const NOBODY = { slots: 0, counted: 0, outages: { unassigned: 0, budget: 0, channel: 0 }, energy: 0, bits: 0 };

/** A strategy's runs with the ranks within a group in place of the populations, so that both get their figures alike. */
export function byRank(strategy: StrategyResults, prefix: string = ''): StrategyResults {
  const ranked = (run: RunResult): RunResult => {
    const { ranks = [] } = run;
    const counted = ranks.reduce((sum, rank) => sum + rank.counted, 0);
    // A user's slots are not independent, so a rank has its share of the stays for trials.
    const trialsOf = (own: number): number => own && Math.max(1, Math.round((staysIn(run, 'outage') * own) / counted));
    const populations = ranks.map(({ rank, ...totals }) => {
      const users = Math.min(trialsOf(totals.counted), Math.ceil(totals.counted));
      return { population: `${prefix}${rank}`, users, moves: 0, ...totals };
    });
    return { ...run, populations };
  };
  const deepest = strategy.runs.reduce((most, run) => Math.max(most, run?.ranks?.length ?? 0), 0);
  // Where a run had no group that large, the rank had no throughput, and that counts in its mean.
  const filled = (run: RunResult): RunResult => ({
    ...run,
    ranks: run.ranks && Array.from({ length: deepest }, (_, k) => run.ranks![k] ?? { ...NOBODY, rank: k + 1 }),
  });
  return { ...strategy, runs: strategy.runs.map((run) => run && ranked(filled(run))) };
}
