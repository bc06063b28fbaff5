import { estimate, shareEstimate, type Estimate, type Share } from '../metrics/interval.js';
import { isShare, populationRow, staysFor, type PopulationMetric } from '../metrics/table.js';
import type { StrategyResults } from './results.js';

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
