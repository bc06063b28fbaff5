import { createRequire } from 'node:module';
import { mean, sampleCovariance, sampleStandardDeviation, sampleVariance } from 'simple-statistics';

interface StudentT {
  inv(probability: number, degreesOfFreedom: number): number;
}

let studentT: StudentT | undefined;

/** How many standard errors a 95% interval reaches to each side. */
export function studentQuantile(degreesOfFreedom: number): number {
  studentT ??= (createRequire(import.meta.url)('jstat') as { studentt: StudentT }).studentt;
  return studentT.inv(0.975, degreesOfFreedom);
}

/** A mean over replications with its 95% Student-t confidence interval. The interval needs n > 1, the mean n > 0. */
export interface Estimate {
  n: number;
  mean: number | null;
  low: number | null;
  high: number | null;
  /** Set only for a figure that rests on a mean of power. If false, the interval does not hold; see settling.ts. */
  settled?: boolean;
}

export const NOT_SETTLED = 'not settled';

/** One replication's value, if it has one. */
export type ReplicationValue = number | null | undefined;

export function valuesIn(samples: readonly ReplicationValue[]): number[] {
  return samples.filter((sample) => typeof sample === 'number');
}

function meanOf(values: readonly number[]): number {
  return values.every((value) => value === values[0]) ? values[0] : mean([...values]);
}

function deviationOf(values: readonly number[]): number {
  const middle = meanOf(values);
  // Scaled, since the square of a crowded cell's power can overflow.
  const scale = values.reduce((most, value) => Math.max(most, Math.abs(value - middle)), 0) || 1;
  return scale * sampleStandardDeviation(values.map((value) => (value - middle) / scale));
}

/** The standard error of the mean of these values; NaN for fewer than two. */
export function standardError(values: readonly number[]): number {
  return values.length < 2 ? NaN : deviationOf(values) / Math.sqrt(values.length);
}

/** The mean of the samples with its 95% confidence interval. Samples without a value are left out. */
export function estimate(samples: readonly ReplicationValue[]): Estimate {
  const values = valuesIn(samples);
  const n = values.length;
  if (n < 2) return { n, mean: values[0] ?? null, low: null, high: null };
  const [middle, reach] = [meanOf(values), (studentQuantile(n - 1) * deviationOf(values)) / Math.sqrt(n)];
  return { n, mean: middle, low: middle - reach, high: middle + reach };
}

/** The mean of `samples[k] - baseline[k]`, over the replications in which both have a value. */
export function pairedDifference(
  samples: readonly ReplicationValue[],
  baseline: readonly ReplicationValue[],
): Estimate {
  return estimate(
    samples.map((sample, k) => {
      const other = baseline[k];
      return typeof sample === 'number' && typeof other === 'number' ? sample - other : null;
    }),
  );
}

/**
 * mean(samples) / mean(baseline) - 1, over the replications in which both have a value. The interval is Fieller's
 * (1954), which excludes 0 exactly where the paired difference's does. There is no interval where the baseline's mean
 * may be 0. The interval is cut at -1, since no rate or delay is below 0.
 */
export function pairedGain(samples: readonly ReplicationValue[], baseline: readonly ReplicationValue[]): Estimate {
  const isPaired = (_: unknown, k: number): boolean => [samples, baseline].every((of) => typeof of[k] === 'number');
  const [own, other] = [samples, baseline].map((of) => of.filter(isPaired) as number[]);
  const n = own.length;
  const base = n > 0 ? mean(other) : 0;
  if (!(base > 0)) return { n, mean: null, low: null, high: null };
  const ratio = mean(own) / base;
  const alone = { n, mean: ratio - 1, low: null, high: null };
  if (n < 2) return alone;
  const [residuals, bases] = [
    own.map((value, k) => (value - ratio * other[k]) / base),
    other.map((value) => value / base),
  ];
  const weight = studentQuantile(n - 1) ** 2 / n;
  const [certainty, lean] = [1 - weight * sampleVariance(bases), weight * sampleCovariance(residuals, bases)];
  // A pooled percentile's interval may end at 0 but for rounding.
  if (!(certainty > 1e-9)) return alone;
  const reach = Math.sqrt(lean ** 2 + certainty * weight * sampleVariance(residuals));
  const low = Math.max(0, ratio - (lean + reach) / certainty);
  return { ...alone, low: low - 1, high: ratio - 1 - (lean - reach) / certainty };
}

/** Whether the interval of a difference holds, and leaves out 0. */
export function isClear({ low, high, settled = true }: Estimate): boolean {
  return settled && low !== null && high !== null && (low > 0 || high < 0);
}

export function within({ n, mean: middle, low, high }: Estimate, least: number, most: number): Estimate {
  const cut = (value: number | null): number | null => (value === null ? null : Math.min(most, Math.max(least, value)));
  return { n, mean: cut(middle), low: cut(low), high: cut(high) };
}

/** A share in one replication, and how many independent trials it covers. */
export interface Share {
  value: ReplicationValue;
  trials: number;
}

function valuesOf(shares: readonly Share[]): Share['value'][] {
  return shares.map(({ value }) => value);
}

function isAtAnEnd({ mean: middle, high }: Estimate): boolean {
  return high !== null && (middle === 0 || middle === 1);
}

/**
 * Like `estimate`, within 0 to 1. A share that is always 0 or always 1 has no spread to go by, so it gets the exact
 * one-sided 95% bound for no event in so many trials (Hanley and Lippman-Hand, 1983).
 */
export function shareEstimate(shares: readonly Share[]): Estimate {
  const plain = within(estimate(valuesOf(shares)), 0, 1);
  if (!isAtAnEnd(plain)) return plain;
  const trials = shares.reduce((sum, share) => sum + (typeof share.value === 'number' ? share.trials : 0), 0);
  const reach = 1 - 0.05 ** (1 / trials);
  return plain.mean === 0 ? { ...plain, low: 0, high: reach } : { ...plain, low: 1 - reach, high: 1 };
}

/** Like `pairedDifference`, within -1 to 1. If both shares are always 0 or 1, it spans what their bounds allow. */
export function shareDifference(shares: readonly Share[], baseline: readonly Share[]): Estimate {
  const plain = within(pairedDifference(valuesOf(shares), valuesOf(baseline)), -1, 1);
  const isPaired = (_: Share, k: number): boolean => [shares, baseline].every((of) => typeof of[k]?.value === 'number');
  const [own, other] = [shares, baseline].map((of) => shareEstimate(of.filter(isPaired)));
  return isAtAnEnd(own) && isAtAnEnd(other)
    ? { ...plain, low: own.low! - other.high!, high: own.high! - other.low! }
    : plain;
}
