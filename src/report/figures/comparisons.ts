import { byRank, estimateOf, populationEstimate, populationsOf } from '../../campaign/estimates.js';
import type { StrategyResults } from '../../campaign/results.js';
import type { CsvRow } from '../../campaign/store/csv.js';
import type { PopulationMetric } from '../../metrics/table.js';
import { linkMeasures, ordersUsers } from '../aim.js';
import { missingReasonInPopulation, missingReasonFor, NO_USERS, notesOn, withNotes } from '../coverage.js';
import {
  ENERGY_EFFICIENCY,
  FAILURES,
  FAIRNESS,
  FIFTH_PERCENTILE,
  GAP,
  MEAN_POWER,
  MOVES,
  OUTAGE,
  THROUGHPUT,
  type Measure,
  samplingOf,
} from '../wording.js';
import { dotChart, lineChart, MOST_DASHES } from './charts.js';
import { estimateColumns, intervalNote, pooledQuantiles, quantitative, type FigureMaker } from './figure.js';
import { hasOutage } from './outage.js';
import { linearAxis, valueAxis, withAxisNote } from './value-axis.js';

export function byStrategy(name: string, measure: Measure, caption: string): FigureMaker {
  return ({ point, style }) => {
    const estimates = point.strategies.map((strategy) => ({
      strategy: strategy.label,
      of: estimateOf(strategy, measure.metric),
    }));
    if (!estimates.some(({ of }) => of.mean)) return undefined;
    const rows = estimates
      .filter(({ of }) => of.n > 0)
      .map(({ strategy, of }) => ({ strategy, ...estimateColumns(of, measure.scale) }));
    const axis = valueAxis(rows, measure, measure.unit !== 'dBm');
    return {
      name,
      title: measure.title,
      caption: withNotes(
        withAxisNote(`${caption} ${intervalNote([point])}`, axis),
        notesOn(point.strategies, missingReasonFor(measure.metric)),
      ),
      rows,
      spec: dotChart(rows, style, axis),
    };
  };
}

export const throughput = byStrategy('throughput', THROUGHPUT, 'All that was decoded, less the parts of lost packets.');
export const powerByStrategy: FigureMaker = (subject) =>
  byStrategy('power', subject.power, 'Read it with the throughput, which more power can buy.')(subject);
export const outage: FigureMaker = (subject) =>
  byStrategy('outage', OUTAGE, `The share of the ${samplingOf(subject.point).trials} that were not served.`)(subject);
export const ratesAchieved = [
  byStrategy(
    'throughput-p5',
    FIFTH_PERCENTILE,
    "The fifth percentile of the users' mean throughputs, over all replications together.",
  ),
  byStrategy('throughput-fairness', FAIRNESS, "Over the users' mean throughputs: 1 if all are equal."),
  byStrategy('energy-efficiency', ENERGY_EFFICIENCY, 'Throughput over the power sent plus the circuit power.'),
];
export const channelChanges = byStrategy(
  'channel-changes',
  MOVES,
  'Over all users. A change costs only what station.switch_time says.',
);
export const gapToBound: FigureMaker = (subject) =>
  byStrategy(
    'gap-to-bound',
    GAP,
    `${samplingOf(subject.point).atGroupings}, on the known gains: how much more power than any grouping must need.`,
  )(subject);

/** A measure that each population has too. */
export type PopulationMeasure = Measure & { metric: PopulationMetric };

export const POPULATION_OUTAGE: PopulationMeasure = { ...OUTAGE, metric: 'outage' };
export const POPULATION_THROUGHPUT: PopulationMeasure = { ...THROUGHPUT, metric: 'throughput_bps' };
export const POPULATION_POWER: PopulationMeasure = MEAN_POWER;

/** A way to divide a run's users into parts, such as by population or by rank. */
export interface Breakdown {
  noun: string;
  /** Whether the parts are the scenario's populations, which crossings can name and a run can lack. */
  isOfPopulations?: boolean;
  /** A sentence about the parts, for a caption. */
  note?: string;
  /** A strategy's results, with these parts in place of its populations. */
  of(strategy: StrategyResults): StrategyResults;
}

export const BY_POPULATION: Breakdown = { noun: 'population', isOfPopulations: true, of: (strategy) => strategy };
const RANK_NOTE: string = 'Rank 1 is the strongest user of its group, as the power control ranks them.';
export const BY_RANK: Breakdown = { noun: 'rank', note: RANK_NOTE, of: (strategy) => byRank(strategy, 'rank ') };

export function figureByPopulation(
  name: string,
  measure: PopulationMeasure,
  caption: string,
  by: Breakdown = BY_POPULATION,
): FigureMaker {
  return ({ point, style }) => {
    const strategies = point.strategies.map((strategy) => by.of(strategy));
    const names = [...new Set(strategies.flatMap(populationsOf))];
    const rows = strategies.flatMap((strategy) =>
      names.flatMap((population) => {
        const values = populationEstimate(strategy, population, measure.metric);
        return values.n > 0
          ? [{ strategy: strategy.label, [by.noun]: population, ...estimateColumns(values, measure.scale) }]
          : [];
      }),
    );
    if (new Set(rows.map((row: CsvRow) => row[by.noun])).size < 2 || !rows.some(({ mean }: CsvRow) => mean))
      return undefined;
    const notes = names.flatMap((population) =>
      by.isOfPopulations ? notesOn(strategies, missingReasonInPopulation(population, measure.metric), population) : [],
    );
    const axis = valueAxis(rows, measure, measure.unit !== 'dBm');
    return {
      name,
      title: `${measure.title} by ${by.noun}`,
      caption: withNotes(withAxisNote(`${caption} ${intervalNote([point])}`, axis), notes),
      rows,
      spec: dotChart(rows, style, axis, by.noun),
    };
  };
}

export const outageByPopulation: FigureMaker = (subject) => {
  const caption = `The share of each population's ${samplingOf(subject.point).trials} that were not served.`;
  return hasOutage(subject.point)
    ? figureByPopulation('outage-by-population', POPULATION_OUTAGE, caption)(subject)
    : undefined;
};
export const failuresByPopulation: FigureMaker = (subject) =>
  linkMeasures({ points: [subject.point] }).includes(FAILURES)
    ? figureByPopulation(
        'failures-by-population',
        FAILURES,
        "The share of each population's transport blocks that were not decoded.",
      )(subject)
    : undefined;
export const powerByPopulation = figureByPopulation(
  'power-by-population',
  POPULATION_POWER,
  "The power of the signals of each population's users.",
);

/** Whether to plot by rank: only for split powers, as in studies of ordered users, and up to `MOST_DASHES` ranks. */
export function showsRanks(strategies: readonly StrategyResults[]): boolean {
  return strategies.every(
    (entry) => ordersUsers(entry) && entry.runs.every((run) => (run?.ranks?.length ?? 0) <= MOST_DASHES),
  );
}

export const RANK_FIGURES: FigureMaker[] = [
  figureByPopulation('outage-by-rank', POPULATION_OUTAGE, RANK_NOTE, BY_RANK),
  figureByPopulation('throughput-by-rank', POPULATION_THROUGHPUT, `Over all groups. ${RANK_NOTE}`, BY_RANK),
];

export const throughputDistribution: FigureMaker = ({ point, style }) => {
  const rows = point.strategies.flatMap(({ label, runs }) =>
    pooledQuantiles(runs.flatMap((run) => run?.throughput_percentiles_bps ?? [])).map(({ value, percent }) => ({
      strategy: label,
      throughput_kbps: value / 1e3,
      share_percent: percent,
    })),
  );
  if (new Set(rows.map(({ throughput_kbps }) => throughput_kbps)).size < 2) return undefined;
  const x = linearAxis('throughput_kbps', rows, { title: 'Throughput of a user', unit: 'kbit/s' }, { zero: true });
  const y = quantitative('share_percent', 'Share of users at or below (%)', { domain: [0, 100] });
  return {
    name: 'throughput-distribution',
    title: "Distribution of users' throughput",
    caption: withNotes(
      `Each user's ${samplingOf(point).ofUser}; every replication weighs the same. Further right is better.`,
      notesOn(point.strategies, (run) => (run.throughput_percentiles_bps?.length ? undefined : NO_USERS)),
    ),
    rows,
    spec: lineChart(rows, style, { encoding: x }, { encoding: y }, { sparse: true }),
  };
};
