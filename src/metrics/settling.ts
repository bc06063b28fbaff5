// Whether a mean of power has settled. Channel inversion under Rayleigh fading has a heavy tail, P(power > x) = A / x,
// so every factor of e from the usual power up to the limit adds A to the mean. Runs that met no fade that deep lack
// those terms, and so does their spread: the mean is too low, and its interval too tight.
import { sumSimple } from 'simple-statistics';
import type { PowerHistogram } from './histogram.js';
import { standardError, studentQuantile } from './interval.js';

/** The distribution of one run's power over its slots, in W. */
export interface PowerSpread {
  /** The power at the middles of equal parts of the slots, from least to most. */
  percentiles: readonly number[];
  /** Finer quantiles of the top 1% of the slots, from `topQuantiles`. */
  dearest?: readonly number[];
}

/** The top of the powers that a set of runs has explored. */
export interface Tail {
  /** In W: the highest power that several runs reached. */
  reach: number;
  /** A in P(power > x) = A / x, in W: what each factor of e in power adds to the mean near `reach`. */
  slope: number;
}

/** A power counts as explored once this many runs have reached it, or most of them if there are few. */
const WITNESSES = 8;
/** The share of the mean that may be missing is a quarter of the interval's width, kept within these limits. */
const TOLERANCE = { least: 0.02, most: 0.1 };

/** Quantiles of the top 1% of the slots' powers: the middle of its lower half, of the next quarter, ..., the peak. */
export function topQuantiles(histogram: PowerHistogram, slots: number): number[] | undefined {
  if (slots <= 100) return undefined;
  const halves = Array.from({ length: Math.ceil(Math.log2(slots / 100)) }, (_, k) => 1 - 0.0075 / 2 ** k);
  return histogram.quantiles([...halves, 1]);
}

/** Each power with its share of the run. */
function weighted({ percentiles, dearest = percentiles.slice(-1) }: PowerSpread): { power: number; share: number }[] {
  const part = 1 / percentiles.length;
  return [
    ...percentiles.slice(0, -1).map((power) => ({ power, share: part })),
    ...dearest.map((power, k) => ({ power, share: part / 2 ** Math.min(k + 1, dearest.length - 1) })),
  ];
}

export function peakOf({ percentiles, dearest = percentiles }: PowerSpread): number {
  return dearest.at(-1) ?? 0;
}

/** Estimates the tail of the power. Only runs are taken to be independent, since one slow fade fills many slots. */
export function tailOf(runs: readonly PowerSpread[]): Tail {
  const peaks = runs
    .map(peakOf)
    .filter((peak) => peak > 0)
    .sort((a, b) => b - a);
  if (peaks.length === 0) return { reach: 0, slope: 0 };
  const reach = peaks[Math.min(WITNESSES - 1, Math.floor(peaks.length / 2))];
  const powers = runs.flatMap(weighted);
  const meanOf = (figure: (power: number) => number): number =>
    sumSimple(powers.map(({ power, share }) => share * figure(power))) / runs.length;
  // One run cannot tell a light tail from a slow fade, so all of its power may be the tail's.
  if (peaks.length === 1) return { reach, slope: meanOf((power) => power) };
  // A fade adds to the usual power of the other users. The excess from x / 2 to x holds A ln 2 of the mean.
  const half = (reach - meanOf((power) => Math.min(power, reach))) / 2;
  const ofTopOctave = meanOf((power) => Math.min(half, Math.max(0, power - reach + half))) / Math.LN2;
  // Runs that hardly move leave no excess to go by, but spend a large share A / x of the time at x or above.
  return { reach, slope: Math.max(ofTopOctave, reach * meanOf((power) => +(power >= reach))) };
}

/**
 * Whether the fades that the runs have not met would add little to a mean. In W, `totals` has each run's mean power,
 * `parts` each run's part of it that is judged, such as a population's, and `limit` the most that one fade can need.
 */
export function hasSettled(
  { reach, slope }: Tail,
  limit: number,
  totals: readonly number[],
  parts: readonly number[] = totals,
): boolean {
  const [total, part] = [totals, parts].map((powers) => sumSimple([...powers]) / powers.length);
  if (slope === 0 || part === 0) return true;
  const share = Math.min(1, part / total);
  // A part has its share of the deep fades, and so explores less. N fades near the top give the total an error of A / sqrt(N).
  const surplus = Math.max(1, (slope / standardError(totals)) ** 2 / WITNESSES || 1);
  const unseen = share * slope * Math.log(limit / (reach * Math.min(1, share * surplus)));
  const arm = parts.length > 1 ? studentQuantile(parts.length - 1) * standardError(parts) : Infinity;
  const isSmall = unseen <= Math.min(TOLERANCE.most * part, Math.max(TOLERANCE.least * part, arm / 2));
  return isSmall && (parts === totals || hasSettled({ reach, slope }, limit, totals));
}
