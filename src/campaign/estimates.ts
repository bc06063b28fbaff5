// Estimates each metric over a campaign's stored replications, with its confidence interval.
import {
  estimate,
  pairedDifference,
  pairedGain,
  shareDifference,
  shareEstimate,
  valuesIn,
  within,
  type Estimate,
  type ReplicationValue,
  type Share,
} from '../metrics/interval.js';
import { isOwn, ownMetricsIn, ownName, OF_BUILT_INS } from '../metrics/own.js';
import { pooledLevelSamples, pooledSamples, poolOf } from '../metrics/pooled.js';
import { meanLevelSamples, ratioSamples } from '../metrics/ratios.js';
import {
  isShare,
  POOLED_P5,
  populationRow,
  rowOf,
  staysFor,
  type Metric,
  type PopulationMetric,
} from '../metrics/table.js';
import { hasIdenticalReplications, meanHasSettled, memoized } from './replications.js';
import type { RunRecord } from './store/runs.js';
import type { PointResults, RunMetric, RunResult, StrategyResults } from './results.js';

/** A run's own value of a metric, or its own 5th percentile for the pooled one. Null if the run adds nothing to it. */
export function runValue({ figures }: RunResult, metric: Metric): number | null {
  return figures[metric === POOLED_P5 ? 'throughput_p5_bps' : metric] ?? null;
}

type Runs = StrategyResults['runs'];

function pooledP5(runs: Runs): ReplicationValue[] {
  const pools = runs.map((run) => {
    const quantiles = run?.throughput_permilles_bps ?? run?.throughput_percentiles_bps;
    return quantiles?.length ? poolOf(quantiles, staysIn(run!)) : undefined;
  });
  return pooledSamples(pools, 0.05);
}

function pooledPower(share: number): (runs: Runs) => ReplicationValue[] {
  const poolIn = (run: Runs[number]): ReturnType<typeof poolOf> | undefined =>
    run?.percentiles_w.length ? { users: Math.max(1, run.slots), values: run.percentiles_w } : undefined;
  return (runs) => pooledLevelSamples(runs.map(poolIn), share);
}

/** Total bits / total energy. The mean of the runs' own ratios would be biased up by runs that met no deep fade. */
function overallEfficiency(runs: Runs): ReplicationValue[] {
  const figures = runs.map((run) => (run?.figures.energy_efficiency_bpj === null ? undefined : run?.figures));
  const sending = figures.find((own) => own?.energy_efficiency_bpj);
  // Every run has the same circuit power. It is not stored, so it is recovered as throughput / efficiency - power.
  const circuit = sending ? sending.throughput_bps! / sending.energy_efficiency_bpj! - sending.power_mean_w! : 1;
  return ratioSamples(figures.map((own) => own && { part: own.throughput_bps!, whole: own.power_mean_w! + circuit }));
}

/** The figures that are taken over all runs together, and are not the mean of the runs' own. */
const JOINT = new Map<Metric, (runs: Runs) => ReplicationValue[]>([
  [POOLED_P5, memoized(pooledP5)],
  ['power_mean_dbm', (runs) => meanLevelSamples(runs.map((run) => run?.figures.power_mean_w))],
  ['power_median_dbm', memoized(pooledPower(0.5))],
  ['power_p95_dbm', memoized(pooledPower(0.95))],
  ['energy_efficiency_bpj', overallEfficiency],
]);

/** One sample of a metric for each replication. The samples' mean is the strategy's estimate. */
export function samplesOf({ runs }: Pick<StrategyResults, 'runs'>, metric: Metric): ReplicationValue[] {
  return JOINT.get(metric)?.(runs) ?? runs.map((run) => run?.figures[metric as RunMetric]);
}

/** How many stays of users a run covers, or how many of them its figure for a metric rests on. */
export function staysIn({ populations }: RunRecord, metric?: Metric): number {
  return populations.reduce((sum, totals) => sum + (metric ? staysFor(metric, totals) : totals.users), 0);
}

/** A run's independent trials: one for each stay, as a user's slots are correlated, or its handovers if fewer. */
function trialsIn(run: RunResult, metric: Metric): number {
  const handovers = Math.round((run.figures.handovers_per_s ?? 0) * (run.after_warmup_s ?? 0));
  return Math.min(staysIn(run, metric), rowOf(metric).ofHandovers ? handovers : Infinity);
}

/** Replications that replay one recording meet the same users, so together they have the trials of one. */
function independentTrials({ runs, fading }: StrategyResults, trials: number): number {
  return fading === 'replayed' ? trials / runs.filter(Boolean).length : trials;
}

function shares(strategy: StrategyResults, metric: Metric): Share[] {
  return strategy.runs.map((run) => ({
    value: run && runValue(run, metric),
    trials: run ? independentTrials(strategy, trialsIn(run, metric)) : 0,
  }));
}

const OF_MEAN_POWER: readonly Metric[] = ['power_mean_w', 'power_mean_dbm', 'energy_j', 'energy_efficiency_bpj'];

/** Whether a strategy's replications merely repeat one another in a metric, and so count as one sample. */
export function repeats(strategy: StrategyResults, metric: Metric): boolean {
  return (
    hasIdenticalReplications(strategy) && !(isOwn(metric) && new Set(valuesIn(samplesOf(strategy, metric))).size > 1)
  );
}

/** Whether a point's replications differ in any figure, which an interval needs. */
export function hasSamples({ replications, strategies }: PointResults): boolean {
  const ownVaries = (strategy: StrategyResults): boolean =>
    ownMetricsIn(strategy.runs.map((run) => run?.summary ?? {})).some((metric) => !repeats(strategy, metric));
  return (
    replications > 1 &&
    (!allHaveIdenticalReplications(strategies) ||
      strategies.some((one) => hasIdenticalReplications(one) && ownVaries(one)))
  );
}

/** Drops an estimate's interval if the replications do not differ, and marks whether a mean of power has settled. */
function judged(plain: Estimate, strategies: StrategyResults[], metric: Metric, part?: ReplicationValue[]): Estimate {
  return {
    ...plain,
    ...(strategies.every((one) => repeats(one, metric)) && { low: null, high: null }),
    ...(OF_MEAN_POWER.includes(metric) && { settled: strategies.every((one) => meanHasSettled(one, part)) }),
  };
}

/** The mean and its interval, clipped at 0 except for a level in dBm or a plug-in's metric, which can be negative. */
function meanEstimate(samples: ReplicationValue[], metric: Metric): Estimate {
  const plain = estimate(samples);
  if (isOwn(metric) ? !OF_BUILT_INS.includes(ownName(metric)) : rowOf(metric).unit === 'dBm') return plain;
  // Where the pooled percentile is 0, its samples lie on both sides of 0 and cancel only to a rounding error.
  const isZero = metric === POOLED_P5 && plain.mean && plain.mean < 1e-9 * plain.high!;
  return isZero ? within({ ...plain, mean: 0 }, 0, Infinity) : within(plain, Math.min(0, plain.mean ?? 0), Infinity);
}

export function estimateOf(strategy: StrategyResults, metric: Metric): Estimate {
  const plain = isShare(metric)
    ? shareEstimate(shares(strategy, metric))
    : meanEstimate(samplesOf(strategy, metric), metric);
  return judged(plain, [strategy], metric);
}

/** The paired difference, strategy - baseline. For a mean power in dBm, it is the ratio of the means in W, in dB. */
export function differenceOf(strategy: StrategyResults, baseline: StrategyResults, metric: Metric): Estimate {
  const pair = paired(strategy, baseline);
  const plain = isShare(metric)
    ? shareDifference(shares(pair[0], metric), shares(pair[1], metric))
    : pairedDifference(samplesOf(pair[0], metric), samplesOf(pair[1], metric));
  return judged(plain, pair, metric);
}

/** Both strategies without their unpaired runs, which must go first because a `JOINT` figure depends on every run. */
function paired(one: StrategyResults, other: StrategyResults): StrategyResults[] {
  const partnered = (own: StrategyResults, { runs }: StrategyResults): StrategyResults =>
    own.runs.every((_, k) => runs[k]) ? own : { ...own, runs: own.runs.map((run, k) => runs[k] && run) };
  return [partnered(one, other), partnered(other, one)];
}

/** The relative paired difference, (strategy - baseline) / baseline. */
export function gainOver(strategy: StrategyResults, baseline: StrategyResults, metric: Metric): Estimate {
  const pair = paired(strategy, baseline);
  return judged(pairedGain(samplesOf(pair[0], metric), samplesOf(pair[1], metric)), pair, metric);
}

/** The mean of a part of the power, such as one cell's, in dBm. `watts` is by replication. */
export function partialPower(strategy: StrategyResults, watts: ReplicationValue[]): Estimate {
  return judged(estimate(meanLevelSamples(watts)), [strategy], 'power_mean_dbm', watts);
}

/** Estimates a proportion, such as outage, over a subset of the users, such as one cell's. */
export function partialShare(strategy: StrategyResults, samples: Share[]): Estimate {
  const independent = samples.map(({ value, trials }) => ({ value, trials: independentTrials(strategy, trials) }));
  return judged(shareEstimate(independent), [strategy], 'outage');
}

/** The populations in a strategy's stored runs, in the scenario's order. */
export function populationsOf({ runs }: StrategyResults): string[] {
  return [...new Set(runs.flatMap((run) => run?.populations.map(({ population }) => population) ?? []))];
}

/** A population's own figure in each replication. Each stay of one of its users is a trial. */
function populationFigures({ runs }: StrategyResults, population: string, metric: PopulationMetric): Share[] {
  return runs.map((run) => {
    const totals = run?.populations.find((other) => other.population === population);
    if (!run || !totals) return { value: undefined, trials: 0 };
    return { value: populationRow(totals, run)[metric], trials: staysFor(metric, totals) };
  });
}

/** One sample of a population's metric for each replication. The samples' mean is the population's estimate. */
export function populationSamples(
  strategy: StrategyResults,
  population: string,
  metric: PopulationMetric,
): ReplicationValue[] {
  return metric === 'power_mean_dbm'
    ? meanLevelSamples(populationSamples(strategy, population, 'power_mean_w'))
    : populationFigures(strategy, population, metric).map(({ value }) => value);
}

export function populationEstimate(strategy: StrategyResults, population: string, metric: PopulationMetric): Estimate {
  if (isShare(metric)) return partialShare(strategy, populationFigures(strategy, population, metric));
  const plain = meanEstimate(populationSamples(strategy, population, metric), metric);
  const watts = OF_MEAN_POWER.includes(metric) ? populationSamples(strategy, population, 'power_mean_w') : undefined;
  return judged(plain, [strategy], metric, watts);
}

export function haveSettled(strategies: readonly StrategyResults[]): boolean {
  return strategies.every((strategy) => meanHasSettled(strategy));
}

/** Whether every strategy that sent anything has a median power in dBm. A mostly silent strategy has none. */
export function hasMedians(strategies: readonly StrategyResults[]): boolean {
  const has = (strategy: StrategyResults, metric: Metric): boolean => valuesIn(samplesOf(strategy, metric)).length > 0;
  return strategies.every((strategy) => has(strategy, 'power_median_dbm') || !has(strategy, 'power_mean_dbm'));
}

/** Whether each of these strategies that has stored runs has several, all identical. */
export function allHaveIdenticalReplications(strategies: readonly StrategyResults[]): boolean {
  const run = strategies.filter(({ runs }) => runs.some(Boolean));
  return run.length > 0 && run.every(hasIdenticalReplications);
}

const NOBODY = { slots: 0, counted: 0, outages: { unassigned: 0, budget: 0, channel: 0 }, energy: 0, bits: 0 };

/** A strategy's runs with the ranks within a group posing as populations, so that the same estimators serve both. */
export function byRank(strategy: StrategyResults, prefix: string = ''): StrategyResults {
  const ranked = (run: RunResult): RunResult => {
    const { ranks = [] } = run;
    const counted = ranks.reduce((sum, rank) => sum + rank.counted, 0);
    // A user's slots are not independent, so a rank's trials are the run's stays times its share of counted slots.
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
