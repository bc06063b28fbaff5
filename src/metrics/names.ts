/** The figures that each population has of its own, in the order of the columns of populations.csv. */
export const POPULATION_METRICS = [
  'users_mean',
  'power_mean_w',
  'power_mean_dbm',
  'energy_j',
  'outage',
  'outage_unassigned',
  'outage_budget',
  'outage_channel',
  'throughput_bps',
  'moves_per_s',
] as const;

export type PopulationMetric = (typeof POPULATION_METRICS)[number];

export function isOutage(metric: string): boolean {
  return metric.startsWith('outage');
}

/** Whether a figure lies between 0 and 1. */
export function isShare(metric: string): boolean {
  return isOutage(metric) || metric.endsWith('fairness') || metric === 'scheduled';
}
