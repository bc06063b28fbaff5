// Any metric that a scenario names, as it is shown to people.
import { estimateOf, populationEstimate } from '../campaign/estimates.js';
import type { Results, StrategyResults } from '../campaign/results.js';
import { ownMetricsAsked } from '../campaign/run-warnings.js';
import type { Estimate } from '../metrics/interval.js';
import { isOwn, OF_BUILT_INS, ownName } from '../metrics/own.js';
import { isShare, rowOf, type Metric, type PopulationMetric } from '../metrics/table.js';
import type { NamedMetric } from '../scenario/scenario.js';
import { missingReasonInPopulation, missingReasonFor, notesOn, type MissingReason } from './coverage.js';
import { labelOf, spelt, uncapitalised } from './figures/key-titles.js';
import { inFittingUnit, NAMED_MEASURES, plusMinus, type Measure } from './wording.js';

const MOST_SHOWN = 12;
/** Scaling that shows even tiny values, since a gain or a power in W may be of any size. */
const UNSCALED = { scale: 1, noise: Number.MIN_VALUE };

/** The measure for a metric's name, in a fixed unit that does not depend on the size of the figures. */
export function measureOf(results: Results, name: string): Measure {
  const metric = name as Metric;
  const named = NAMED_MEASURES.find((measure) => measure.metric === metric);
  if (named) return named;
  if (isOwn(metric)) {
    const { words = metric, unit = '' } = labelOf(results.manifest, metric) ?? {};
    return { metric, title: words, unit, differenceUnit: unit, ...UNSCALED };
  }
  const { noun = metric, unit = '' } = rowOf(metric);
  const title = spelt([noun.replace(/^the /, '')]);
  if (isShare(metric) && metric !== 'fairness')
    return { metric, title, unit: '%', differenceUnit: 'points', scale: 100 };
  return {
    metric,
    title,
    unit,
    differenceUnit: unit,
    ...(unit === 'dBm' ? { scale: 1, differenceUnit: 'dB' } : UNSCALED),
  };
}

/** A metric of the cell or of a population: its measure, and each strategy's figure. */
export class MetricView {
  /** The measure for tables, in the unit that suits the figures. */
  readonly measure: Measure;
  /** The measure for CSV files, in a unit that is always the same. */
  readonly fixedMeasure: Measure;
  readonly lack: MissingReason;

  constructor(
    results: Results,
    readonly named: NamedMetric,
  ) {
    const { metric, population } = named;
    const measure = measureOf(results, metric);
    this.fixedMeasure = population === undefined ? measure : { ...measure, title: `${measure.title} of ${population}` };
    this.measure = inFittingUnit(this.fixedMeasure, results.points);
    this.lack =
      population === undefined
        ? missingReasonFor(metric as Metric)
        : missingReasonInPopulation(population, metric as PopulationMetric);
  }

  estimate(strategy: StrategyResults): Estimate {
    const { metric, population } = this.named;
    return population === undefined
      ? estimateOf(strategy, metric as Metric)
      : populationEstimate(strategy, population, metric as PopulationMetric);
  }

  has(strategy: StrategyResults): boolean {
    return this.estimate(strategy).n > 0;
  }

  /** A strategy's figure as a table's cell, with a * if `notes` has a note on it. */
  cell(strategy: StrategyResults): string {
    return plusMinus(this.estimate(strategy), this.measure) + (this.notes([strategy], '').length > 0 ? ' *' : '');
  }

  /** Notes on the runs that these strategies' figures leave out. `where` names a sweep point, or is empty. */
  notes(strategies: StrategyResults[], where: string): string[] {
    return notesOn(strategies, this.lack, uncapitalised(this.measure.title) + (where && `, at ${where}`));
  }
}

/** The strategies' own metrics that the report shows: those that the scenario names, then any others of plug-ins. */
export function ownMeasures(results: Results): Measure[] {
  const reported = results.metrics.filter(isOwn);
  const asked = ownMetricsAsked(results).filter((metric) => reported.includes(metric));
  const others = reported.filter((metric) => !OF_BUILT_INS.includes(ownName(metric))).slice(0, MOST_SHOWN);
  return [...new Set([...asked, ...others])].map((metric) => measureOf(results, metric));
}
