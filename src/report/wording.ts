import { estimateOf, hasMedians, haveSettled } from '../campaign/estimates.js';
import type { PointResults, Results } from '../campaign/results.js';
import { isOwn } from '../metrics/own.js';
import type { Metric } from '../metrics/table.js';
import type { Scaling } from './numbers.js';

export { number, plusMinus } from './numbers.js';

/** How a metric is shown to people. */
export interface Measure extends Scaling {
  metric: Metric;
  title: string;
  unit: string;
  /** The unit of a difference, such as dB for a measure in dBm. */
  differenceUnit: string;
  moreIsBetter?: boolean;
}

function measure<M extends Metric>(
  metric: M,
  title: string,
  unit: string,
  scale: number = 1,
  differenceUnit: string = unit,
): Measure & { metric: M } {
  return { metric, title, unit, differenceUnit, scale };
}

export const MEAN_POWER = measure('power_mean_dbm', 'Mean power', 'dBm', 1, 'dB');
export const MEDIAN_POWER = measure('power_median_dbm', 'Median power', 'dBm', 1, 'dB');
/** The measure of power for a single instant, whose mean and median are the same. */
const POWER = { ...MEAN_POWER, title: 'Power' };
export const OUTAGE = measure('outage', 'Outage', '%', 100, 'points');
export const FAILURES = measure('failures', 'Failures', '%', 100, 'points');
export const INTERRUPTED = measure('interrupted', 'Interrupted', '%', 100, 'points');
export const CAUSES = (['unassigned', 'budget', 'channel'] as const).map((cause) =>
  measure(`outage_${cause}`, cause, '%', 100),
);
export const SWITCHING_CAUSE = measure('outage_switching', 'switching', '%', 100);
export const HANDOVERS = measure('handovers_per_s', 'Handovers', 'per s');
export const HANDOVER_FAILURES = measure('handover_failures_per_s', 'Handover failures', 'per s');
export const OVER_THERMAL = measure('interference_over_thermal_db', 'Interference over thermal', 'dB');
export const PING_PONG = measure('ping_pong', 'Ping-pongs', '%', 100);
export const SCHEDULED = measure('scheduled', 'Scheduled', '%', 100);
export const MOVES = measure('moves_per_s', 'Channel changes', 'per s');
export const THROUGHPUT: Measure = { ...measure('throughput_bps', 'Throughput', 'Mbit/s', 1e-6), moreIsBetter: true };
export const FIFTH_PERCENTILE: Measure = {
  ...measure('throughput_p5_pooled_bps', 'p5 throughput', 'kbit/s', 1e-3),
  moreIsBetter: true,
};
export const OWN_FIFTH_PERCENTILE = measure('throughput_p5_bps', 'p5 within a run', 'kbit/s', 1e-3);
export const SPECTRAL_EFFICIENCY = measure('spectral_efficiency', 'Spectral efficiency', 'bit/s/Hz');
export const ENERGY_EFFICIENCY = measure('energy_efficiency_bpj', 'Energy efficiency', 'Mbit/J', 1e-6);
export const FAIRNESS = measure('throughput_fairness', 'Throughput fairness', "Jain's index");
export const PERCEIVED = {
  ...measure('perceived_throughput_bps', 'Perceived throughput', 'Mbit/s', 1e-6),
  moreIsBetter: true,
};
export const PERCEIVED_P5 = {
  ...measure('perceived_throughput_p5_bps', 'p5 perceived throughput', 'Mbit/s', 1e-6),
  moreIsBetter: true,
};
export const DELAY = measure('delay_mean_s', 'Mean delay', 'ms', 1e3);
export const DELAY_P95 = measure('delay_p95_s', 'p95 delay', 'ms', 1e3);
export const LOSS = measure('packet_loss', 'Packet loss', '%', 100, 'points');
export const UTILISATION = measure('utilisation', 'Utilisation', '%', 100, 'points');
/** The bound is lowered by a millionth, so even a proven optimum lies 4e-6 dB above it. */
export const GAP: Measure = { ...measure('gap_db', 'Gap to the bound', 'dB'), noise: 1e-5 };

/** The measures whose titles make sense on their own. */
export const NAMED_MEASURES: readonly Measure[] = [
  OUTAGE,
  FAILURES,
  INTERRUPTED,
  HANDOVERS,
  HANDOVER_FAILURES,
  OVER_THERMAL,
  PING_PONG,
  SCHEDULED,
  MOVES,
  THROUGHPUT,
  FIFTH_PERCENTILE,
  OWN_FIFTH_PERCENTILE,
  SPECTRAL_EFFICIENCY,
  ENERGY_EFFICIENCY,
  FAIRNESS,
  PERCEIVED,
  PERCEIVED_P5,
  DELAY,
  DELAY_P95,
  LOSS,
  UTILISATION,
  GAP,
];

/** What a point's runs are made of, for captions and for the figures that need one kind. */
interface Sampling {
  /** Whether the samples follow each other in time. */
  isSeries: boolean;
  samples: string;
  /** The denominator of outage, where a gap is measured, and what a user's throughput is. */
  trials: string;
  atGroupings: string;
  ofUser: string;
}

const SLOTS: Sampling = {
  isSeries: true,
  samples: 'slots',
  trials: 'user-slots with a demand',
  atGroupings: 'At the epochs',
  ofUser: 'mean over its stay',
};

const DROPS: Sampling = {
  isSeries: false,
  samples: 'drops',
  trials: 'users with a demand, over all drops,',
  atGroupings: 'Over the drops',
  ofUser: 'throughput in each drop',
};

export function samplingOf({ timed }: PointResults): Sampling {
  return timed ? SLOTS : DROPS;
}

/** Whether each run of a point averages many instants. */
export function hasDrops({ drops = 1 }: PointResults): boolean {
  return drops > 1;
}

/** Which way the signals go at these points, and who then spends the power that is shown. */
export function directionOf(points: readonly PointResults[]): { direction: string; senders: string } {
  const stations = points.some(({ network }) => network) ? 'the base stations' : 'the base station';
  if (points.every(({ uplink }) => uplink)) return { direction: 'uplink', senders: 'all users together' };
  if (points.every(({ uplink }) => !uplink)) return { direction: 'downlink', senders: stations };
  return {
    direction: 'downlink and uplink',
    senders: `${stations} in the downlink, and all users together in the uplink`,
  };
}

/** The causes of outage to show. Switching is left out if no run had any such outage. */
export function causesIn(points: readonly PointResults[]): Measure[] {
  const switches = points.some(({ strategies }) =>
    strategies.some(({ runs }) => runs.some((run) => run?.figures.outage_switching)),
  );
  return switches ? [...CAUSES, SWITCHING_CAUSE] : CAUSES;
}

/** The figure of power that leads: the mean if it has settled throughout, and else the median, where there is one. */
export function powerMeasure({ points }: Pick<Results, 'points'>): Measure {
  if (points.every((point) => !point.timed && !hasDrops(point) && point.replications === 1)) return POWER;
  const strategies = points.flatMap((point) => point.strategies);
  return haveSettled(strategies) || !hasMedians(strategies) ? MEAN_POWER : MEDIAN_POWER;
}

/** The figure of power that is shown beside the one that leads. */
export function secondaryPowerMeasures(power: Measure): Measure[] {
  return power === POWER ? [] : [power === MEAN_POWER ? MEDIAN_POWER : MEAN_POWER];
}

export function nounOf({ unit, title }: Measure): string {
  return unit === 'dBm' ? 'power' : title.toLowerCase();
}

/** The scaling of a relative gain over another strategy. */
export const PERCENT: Scaling = { scale: 100 };

export function heading({ title, unit }: { title: string; unit?: string }): string {
  return unit ? `${title} (${unit})` : title;
}

const PREFIXES = ['', 'k', 'M'];

/** A measure in bits, with the prefix that suits its largest figure: 3.1 bit/s, not 0.0000031 Mbit/s. */
export function inFittingUnit(measure: Measure, points: readonly PointResults[]): Measure {
  const unprefixed = /^[kM](bit\/.*)$/.exec(measure.unit)?.[1];
  // A strategy's diagnostic is already in the unit of its label.
  if (!unprefixed || isOwn(measure.metric)) return measure;
  const largest = points
    .flatMap(({ strategies }) => strategies)
    .reduce((most, strategy) => Math.max(most, estimateOf(strategy, measure.metric).mean ?? 0), 0);
  if (largest === 0) return measure;
  const thousands = Math.min(PREFIXES.length - 1, Math.max(0, Math.floor(Math.log10(largest) / 3)));
  const unit = PREFIXES[thousands] + unprefixed;
  return { ...measure, unit, differenceUnit: unit, scale: 1000 ** -thousands };
}

/** A user's text without the characters that XML forbids and terminals obey. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}
