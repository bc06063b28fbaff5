import type { Metric, Results } from '../campaign/results.js';
import type { Estimate } from '../metrics/interval.js';

/** How a metric is shown to people. */
export interface Measure {
  metric: Metric;
  title: string;
  unit: string;
  /** Of a difference. */
  differenceUnit: string;
  /** Turns the metric's own unit into `unit`. */
  scale: number;
  /** Values nearer to 0 than this, in `unit`, are shown as 0. */
  noise?: number;
  moreIsBetter?: boolean;
}

function measure(
  metric: Metric,
  title: string,
  unit: string,
  scale: number = 1,
  differenceUnit: string = unit,
): Measure {
  return { metric, title, unit, differenceUnit, scale };
}

export const OUTAGE = measure('outage', 'Outage', '%', 100, 'points');
export const CAUSES = (['unassigned', 'budget', 'channel'] as const).map((cause) =>
  measure(`outage_${cause}`, cause, '%', 100),
);
export const MOVES = measure('moves_per_s', 'Channel changes', 'per s');
export const THROUGHPUT: Measure = { ...measure('throughput_bps', 'Throughput', 'Mbit/s', 1e-6), moreIsBetter: true };
export const FIFTH_PERCENTILE: Measure = {
  ...measure('throughput_p5_bps', 'p5 throughput', 'kbit/s', 1e-3),
  moreIsBetter: true,
};
export const SPECTRAL_EFFICIENCY = measure('spectral_efficiency', 'Spectral efficiency', 'bit/s/Hz');
export const ENERGY_EFFICIENCY = measure('energy_efficiency_bpj', 'Energy efficiency', 'Mbit/J', 1e-6);
export const FAIRNESS = measure('throughput_fairness', 'Throughput fairness', "Jain's index");
/** The bound is lowered by a millionth, so even a proven optimum lies 4e-6 dB above it. */
export const GAP: Measure = { ...measure('gap_db', 'Gap to the bound', 'dB'), noise: 1e-5 };

/** Without a budget, power under Rayleigh fading has no finite mean, so the headline is then the median over time. */
export function powerMeasure({ points }: Results): Measure {
  if (points.every(({ timed }) => !timed)) return measure('power_mean_dbm', 'Power', 'dBm', 1, 'dB');
  const budgeted = points.every((point) => point.budgeted);
  return budgeted
    ? measure('power_mean_dbm', 'Mean power', 'dBm', 1, 'dB')
    : measure('power_median_dbm', 'Median power', 'dBm', 1, 'dB');
}

/** What a sentence calls a measure. */
export function nounOf({ unit, title }: Measure): string {
  return unit === 'dBm' ? 'power' : title.toLowerCase();
}

export function heading({ title, unit }: Measure): string {
  return `${title} (${unit})`;
}

/** From this size on, a value is shown without decimals. */
const WHOLE = 1000;

/** Two decimals, or two digits where that would round a value away. */
export function number(value: number): string {
  const size = Math.abs(value);
  if (size >= WHOLE) return value.toFixed(0);
  if (size >= 0.095 || size < 1e-9) return (size < 1e-9 ? 0 : value).toFixed(2);
  return size >= 1e-4 ? value.toPrecision(2) : value.toExponential(1);
}

/** The mean and, where there is one, half the width of its interval; or both ends, if it is lopsided. */
export function plusMinus(
  { mean, low, high }: Estimate,
  { scale, noise = 0 }: Pick<Measure, 'scale' | 'noise'>,
): string {
  if (mean === null) return '-';
  const shown = (value: number): string => number(Math.abs(value * scale) < noise ? 0 : value * scale);
  if (high === null) return shown(mean);
  if (low !== null && Math.abs(high - mean - (mean - low)) > 1e-9 * Math.max(Math.abs(low), Math.abs(high)))
    return `${shown(mean)} (${shown(low)} to ${shown(high)})`;
  const half = (high - mean) * scale;
  // Beside a mean that is shown whole, decimals of a wide interval would only be noise.
  return `${shown(mean)} ± ${Math.abs(mean * scale) >= WHOLE && half >= 10 ? half.toFixed(0) : shown(high - mean)}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** A user's text without the characters that XML forbids and terminals obey. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}
