import {
  differenceOf,
  allHaveIdenticalReplications,
  estimateOf,
  runValue,
  populationSamples,
  samplesOf,
  staysIn,
} from '../campaign/estimates.js';
import type { PointResults, RunResult, StrategyResults } from '../campaign/results.js';
import { memoized } from '../campaign/replications.js';
import { listed } from '../common/words.js';
import { valuesIn, type Estimate } from '../metrics/interval.js';
import { isOwn } from '../metrics/own.js';
import { populationRow, rowOf, staysFor, type Metric, type PopulationMetric } from '../metrics/table.js';
import type { Measure } from './wording.js';

/** Why a stored run adds nothing to a figure, in words that follow a count; undefined if it does add. */
export type MissingReason = (run: RunResult, strategy: StrategyResults) => string | undefined;

export const NO_USERS = 'with no users';
export const ALL_IDLE = 'with no demand';
export const NO_PACKETS = 'with no packet';
export const NONE_DELIVERED = 'with no packet delivered';
export const NO_POWER = 'at 0 W';

export const DO_NOT_DIFFER = 'the replications do not differ';

const MOST_NOTES_IN_A_CAPTION = 8;

export function missingReasonFor(metric: Metric): MissingReason {
  const hasLevel = memoized((strategy: StrategyResults) => valuesIn(samplesOf(strategy, metric)).length > 0);
  return (run, strategy) => {
    // A level in dBm is taken over all runs together, those at 0 W too.
    if (rowOf(metric).unit === 'dBm' ? hasLevel(strategy) : typeof runValue(run, metric) === 'number') return undefined;
    if (isOwn(metric)) return metric in run.figures ? 'in which it was never reported' : undefined;
    // In a sweep, a point whose users have no packets does not count as lacking the packets' figures.
    if (rowOf(metric).ofPackets && run.figures.packets_offered === null) return undefined;
    if (staysIn(run) === 0) return NO_USERS;
    // An entry whose users never have to pause does not count as lacking the switching outage.
    if (metric === 'outage_switching' && run.figures.outage !== null) return undefined;
    if (rowOf(metric).ofPackets) return run.figures.packets_offered ? NONE_DELIVERED : NO_PACKETS;
    if (metric === 'failures') return 'with no signal';
    if (staysIn(run, metric) === 0) return ALL_IDLE;
    if (rowOf(metric).ofHandovers) return 'with no handover';
    if (metric === 'gap_db')
      return run.hasGap ? 'with no epoch to hold against the bound' : 'to which the bound does not apply';
    if (rowOf(metric).unit !== 'dBm' || run.figures.power_mean_w === null) return 'with no value';
    if (strategy.runs.every((other) => !other?.figures.power_mean_w)) return NO_POWER;
    const slots = metric === 'power_median_dbm' ? 'half of the slots or more' : 'nearly all slots';
    return `at 0 W in ${slots}${strategy.runs.length > 1 ? ' between them' : ''}`;
  };
}

export function missingReasonInPopulation(population: string, metric: PopulationMetric): MissingReason {
  const hasLevel = memoized(
    (strategy: StrategyResults) => valuesIn(populationSamples(strategy, population, metric)).length > 0,
  );
  return (run, strategy) => {
    const totals = run.populations.find((other) => other.population === population);
    if (totals && (rowOf(metric).unit === 'dBm' ? hasLevel(strategy) : populationRow(totals, run)[metric] !== null))
      return undefined;
    if (!totals?.users) return NO_USERS;
    if (rowOf(metric).ofPackets) return totals.packets && (totals.packets.offered > 0 ? NONE_DELIVERED : NO_PACKETS);
    return staysFor(metric, totals) > 0 ? NO_POWER : ALL_IDLE;
  };
}

/** For a figure that every stored run adds to. */
export const NO_LACK: MissingReason = () => undefined;

/** For each replication, why it is left out of a figure that needs all of these strategies; undefined if it counts. */
export function reasonsOf(strategies: StrategyResults[], lack: MissingReason): (string | undefined)[] {
  const length = strategies.reduce((most, { runs }) => Math.max(most, runs.length), 0);
  const absence = (runs: StrategyResults['runs'], k: number): string =>
    k < runs.length ? 'not stored' : 'that only some needed';
  return Array.from({ length }, (_, k) =>
    strategies.map((one) => (one.runs[k] ? lack(one.runs[k], one) : absence(one.runs, k))).find(Boolean),
  );
}

/** Says how many runs count, such as "6 of 10 runs (3 at 0 W, 1 not stored)"; undefined if all do. */
export function coverage(reasons: (string | undefined)[]): string | undefined {
  const left = reasons.filter((reason) => reason !== undefined);
  if (left.length === 0) return undefined;
  const counts = [...new Set(left)].map((reason) => `${left.filter((other) => other === reason).length} ${reason}`);
  return `${reasons.length - left.length} of ${reasons.length} runs (${counts.join(', ')})`;
}

/** Such as " over 6 of 10 runs (4 at 0 W)", to follow a figure; empty if it rests on all runs. */
export function over(strategies: StrategyResults[], metric: Metric): string {
  const runs = coverage(reasonsOf(strategies, missingReasonFor(metric)));
  return runs ? ` over ${runs}` : '';
}

/** Each note once, after the labels of the strategies that have it. */
function sharedNotes(strategies: StrategyResults[], notesOf: (strategy: StrategyResults) => string[]): string[] {
  const notes = strategies.map(notesOf);
  return [...new Set(notes.flat())].map((note) => {
    const labels = strategies.filter((_, k) => notes[k].includes(note)).map(({ label }) => label);
    return (labels.length > 2 && labels.length === strategies.length ? 'Every strategy' : listed(labels)) + note;
  });
}

/** A sentence for the strategies whose figures leave the same runs out. `what` follows their labels. */
export function notesOn(strategies: StrategyResults[], lack: MissingReason, what: string = ''): string[] {
  return sharedNotes(strategies, (strategy) => {
    const runs = coverage(reasonsOf([strategy], lack));
    return runs ? [`${what && `, ${what}`}: ${runs}.`] : [];
  });
}

/** Sentences on the runs that several measures leave out. Measures that rest on the same runs share a sentence. */
export function notesOnMeasures(strategies: StrategyResults[], measures: Measure[]): string[] {
  return sharedNotes(strategies, (strategy) => {
    const runs = measures.map(({ metric }) => coverage(reasonsOf([strategy], missingReasonFor(metric))));
    return [...new Set(runs)].filter(Boolean).map((shared) => {
      const titles = measures.filter((_, k) => runs[k] === shared).map(({ title }) => title.toLowerCase());
      return `, ${titles.join(', ')}: ${shared}.`;
    });
  });
}

/** The " *" that follows a table's cell if its figure leaves runs out; otherwise empty. */
export function noteMark(strategy: StrategyResults, { metric }: Measure): string {
  return over([strategy], metric) && ' *';
}

export function withNotes(caption: string, notes: string[]): string {
  if (notes.length === 0) return caption;
  const more = notes.length - MOST_NOTES_IN_A_CAPTION;
  const rest = more > 0 ? [`And ${more} more: see n in the figure's CSV.`] : [];
  return [caption, 'Not all runs count.', ...notes.slice(0, MOST_NOTES_IN_A_CAPTION), ...rest].join(' ');
}

interface Ranking {
  /** The strategies, best first, each with only the runs that all of them have. Empty if they cannot be ranked. */
  order: StrategyResults[];
  /** The strategies that have a value in some run, with all their runs. */
  entrants: StrategyResults[];
  /** For each replication, why the ranking leaves it out; undefined if it counts. */
  reasons: (string | undefined)[];
  /** Why there is no ranking, if the cause is not missing runs. */
  obstacle?: string;
}

/** Whether a difference is 0 but for rounding, which is coarser in a figure as large as a throughput in bit/s. */
export function isTie({ mean }: Estimate, { metric }: Measure): boolean {
  return mean !== null && Math.abs(mean) < (rowOf(metric).unit === 'bit/s' ? 1e-6 : 1e-12);
}

/** Ranks a point's strategies on the runs common to all, since means over different runs are of different worlds. */
export function rank({ strategies }: PointResults, measure: Measure): Ranking {
  const { metric } = measure;
  const sign = measure.moreIsBetter ? -1 : 1;
  const entrants = strategies.filter((strategy) => estimateOf(strategy, metric).n > 0);
  const reasons = entrants.length > 0 ? reasonsOf(entrants, missingReasonFor(metric)) : [];
  if (reasons.every(Boolean)) return { order: [], entrants, reasons };
  if (allHaveIdenticalReplications(entrants)) return { order: [], entrants, reasons, obstacle: DO_NOT_DIFFER };
  if (entrants.some((strategy) => estimateOf(strategy, metric).settled === false))
    return { order: [], entrants, reasons, obstacle: 'the mean has not settled, and the median is 0 W for some entry' };
  const sorted = entrants
    .map((whole) => {
      const common = reasons.some(Boolean)
        ? { ...whole, runs: whole.runs.map((run, k) => (reasons[k] ? undefined : run)) }
        : whole;
      return { whole, common, mean: estimateOf(common, metric).mean! };
    })
    .sort((a, b) => sign * (a.mean - b.mean));
  // The tables' paired differences may use more runs than all have in common, and must not contradict the order.
  const isContradicted = sorted.slice(1).some(({ whole }) => {
    const difference = differenceOf(sorted[0].whole, whole, metric);
    return sign * difference.mean! > 0 && !isTie(difference, measure);
  });
  return { order: isContradicted ? [] : sorted.map(({ common }) => common), entrants, reasons };
}
