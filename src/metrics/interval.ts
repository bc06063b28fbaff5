import { createRequire } from 'node:module';
import { mean, sampleStandardDeviation } from 'simple-statistics';

interface StudentT {
  inv(probability: number, degreesOfFreedom: number): number;
}

let studentT: StudentT | undefined;

/** A mean over replications with its 95% Student-t interval. One sample has no interval, and none has no mean. */
export interface Estimate {
  n: number;
  mean: number | null;
  low: number | null;
  high: number | null;
}

/** Samples without a value are left out. */
export function estimate(samples: readonly (number | null | undefined)[]): Estimate {
  const values = samples.filter((sample) => typeof sample === 'number');
  const n = values.length;
  if (n < 2) return { n, mean: values[0] ?? null, low: null, high: null };
  const middle = values.every((value) => value === values[0]) ? values[0] : mean(values);
  // Scaled, since the square of a crowded cell's power can overflow.
  const scale = values.reduce((most, value) => Math.max(most, Math.abs(value - middle)), 0) || 1;
  const deviation = scale * sampleStandardDeviation(values.map((value) => (value - middle) / scale));
  studentT ??= (createRequire(import.meta.url)('jstat') as { studentt: StudentT }).studentt;
  const reach = (studentT.inv(0.975, n - 1) * deviation) / Math.sqrt(n);
  return { n, mean: middle, low: middle - reach, high: middle + reach };
}

/** The mean of `samples[k] - baseline[k]`, over the replications in which both have a value. */
export function pairedDifference(
  samples: readonly (number | null | undefined)[],
  baseline: readonly (number | null | undefined)[],
): Estimate {
  return estimate(
    samples.map((sample, k) => {
      const other = baseline[k];
      return typeof sample === 'number' && typeof other === 'number' ? sample - other : null;
    }),
  );
}

/** Whether the interval of a difference leaves out 0. */
export function isClear({ low, high }: Estimate): boolean {
  return low !== null && high !== null && (low > 0 || high < 0);
}
