import { quantileSorted } from 'simple-statistics';
import { exponential, type StreamKey } from '../engine/random.js';
import { studentQuantile, valuesIn, type ReplicationValue } from '../metrics/interval.js';
import { EVEN, type Spacing } from './curves.js';

const RESAMPLES = 2000;
const NORMAL_QUANTILE = 1.959964;
/** An interpolation error below this fraction of the axis would not show in a plot. */
const NEGLIGIBLE_ERROR = 1 / 400;

/** A metric at one swept value, by replication. */
export interface CurvePoint {
  x: number;
  samples: readonly ReplicationValue[];
}

/** A range of positions on the swept axis. */
interface Span {
  least: number;
  most: number;
}

/** A place where a curve meets the level, between or at the points with the indexes `before` and `after`. */
interface LevelCrossing extends Span {
  before: number;
  after: number;
}

/** A value with its 95% confidence interval. An end is null if the sweep does not bound it, or with one replication. */
export interface Located {
  at: number | null;
  low: number | null;
  high: number | null;
}

export interface Crossing extends Located {
  /** `unseen`: the metric is 0 at a neighbouring point, so has no logarithm. `above`, `below`: no crossing at all. */
  kind: 'once' | 'several' | 'unseen' | 'above' | 'below' | 'too-few-points';
  /** The swept values on either side of the crossing, or of all the crossings if there are several. */
  between?: [number, number];
  /** `coarse` if the error of linear interpolation may exceed the interval; `untested` if no third point tells. */
  line?: 'close' | 'coarse' | 'untested';
  /** The smaller number of replications at the two points of `between`. */
  n: number;
  /** The range of swept values at which the curve has a value. */
  swept?: Span;
  /** Where each bootstrap resample of the curve crosses the level. */
  resamples: Span[];
}

export const NO_ESTIMATE: Located = { at: null, low: null, high: null };

export function valuesAt({ samples }: CurvePoint): number[] {
  return valuesIn(samples);
}

function levelCrossings(xs: number[], ys: number[], level: number, isLog: boolean): LevelCrossing[] {
  const scaled = (y: number): number => (isLog ? Math.log(y) : y);
  // A mean of equal shares can miss them by a rounding error.
  const sides = ys.map((y) => (Math.abs(y - level) <= 1e-12 * Math.abs(level) ? 0 : Math.sign(y - level)));
  return sides.flatMap((side, k): LevelCrossing[] => {
    if (side === 0) return [{ least: xs[k], most: xs[k], before: k, after: k }];
    if (side !== -sides[k + 1]) return [];
    const around = { before: k, after: k + 1 };
    if (isLog && (ys[k] === 0 || ys[k + 1] === 0)) return [{ least: xs[k], most: xs[k + 1], ...around }];
    const part = (scaled(level) - scaled(ys[k])) / (scaled(ys[k + 1]) - scaled(ys[k]));
    const x = xs[k] + part * (xs[k + 1] - xs[k]);
    return [{ least: x, most: x, ...around }];
  });
}

/**
 * The curve's means under random weights of the replications: the Bayesian bootstrap (Rubin, 1981). A replication has
 * the same weight at every point and for every strategy, since they share its world. Unlike drawing with replacement,
 * this leaves no point empty where points differ in their number of replications.
 */
function resampledCurves(curve: CurvePoint[], key: StreamKey): number[][] {
  const totals = curve.map(() => ({ sum: new Float64Array(RESAMPLES), weight: new Float64Array(RESAMPLES) }));
  const replications = curve.reduce((most, { samples }) => Math.max(most, samples.length), 0);
  const weights = new Float64Array(RESAMPLES);
  for (let replication = 0; replication < replications; replication++) {
    const random = key.child(replication).open();
    for (let b = 0; b < RESAMPLES; b++) weights[b] = exponential(random);
    totals.forEach(({ sum, weight }, k) => {
      const sample = curve[k].samples[replication];
      if (typeof sample !== 'number') return;
      for (let b = 0; b < RESAMPLES; b++) {
        sum[b] += weights[b] * sample;
        weight[b] += weights[b];
      }
    });
  }
  return Array.from({ length: RESAMPLES }, (_, b) => totals.map(({ sum, weight }) => sum[b] / weight[b]));
}

/**
 * The 95% percentile bootstrap interval, widened about the estimate. Plain percentiles are too narrow for few
 * replications (Hesterberg, 2015): they use the normal quantile where Student's is due, and the Bayesian bootstrap
 * gives a mean only (n - 1) / (n + 1) of its variance. An end beyond `swept` is null, as the curve is unknown there.
 */
function intervalOf(seen: Span, resamples: Span[], n: number, swept: Span): Pick<Located, 'low' | 'high'> {
  if (n < 2) return { low: null, high: null };
  const widening = (studentQuantile(n - 1) / NORMAL_QUANTILE) * Math.sqrt((n + 1) / (n - 1));
  const reach = (distances: number[]): number =>
    widening * Math.max(0, quantileSorted([...Float64Array.from(distances).sort()], 0.975));
  const low = seen.least - reach(resamples.map(({ least }) => seen.least - least));
  const high = seen.most + reach(resamples.map(({ most }) => most - seen.most));
  const rounding = 1e-9 * (swept.most - swept.least);
  return {
    low: low >= swept.least - rounding ? Math.max(low, swept.least) : null,
    high: high <= swept.most + rounding ? Math.min(high, swept.most) : null,
  };
}

/**
 * The error of linear interpolation at a crossing, as a distance along the axis. It is estimated from the gap between
 * the line and a parabola through the next point on either side. Undefined if there is no such point.
 */
function lineError(xs: number[], ys: number[], { least: x, before, after }: LevelCrossing): number | undefined {
  if (before === after) return 0;
  const slope = (from: number, to: number): number => (ys[to] - ys[from]) / (xs[to] - xs[from]);
  const bends = [before - 1, after + 1]
    .filter((third) => Number.isFinite(ys[third]))
    .map((third) => Math.abs((slope(after, third) - slope(before, after)) / (xs[third] - xs[before])));
  if (bends.length === 0) return undefined;
  return (Math.max(...bends) * (x - xs[before]) * (xs[after] - x)) / Math.abs(slope(before, after));
}

/**
 * Where the mean of a curve, sorted by `x`, first crosses a level, with a bootstrap interval seeded by `key`. The curve
 * is interpolated linearly on an axis with this `spacing`, and on the logarithm of the metric if `isLog`.
 */
export function findCrossing(
  points: CurvePoint[],
  level: number,
  isLog: boolean,
  key: StreamKey,
  spacing: Spacing = EVEN,
): Crossing {
  const curve = points.filter((point) => valuesAt(point).length > 0);
  const none = { ...NO_ESTIMATE, n: 0, resamples: [] };
  if (curve.length < 2) return { ...none, kind: 'too-few-points' };
  const xs = curve.map(({ x }) => spacing.place(x));
  const means = curve.map(valuesAt).map((values) => values.reduce((sum, value) => sum + value) / values.length);
  const found = levelCrossings(xs, means, level, isLog);
  if (found.length === 0) return { ...none, kind: means[0] > level ? 'above' : 'below' };

  const [first, last] = [found[0], found.at(-1)!];
  const between: [number, number] = [curve[first.before].x, curve[last.after].x];
  const n = Math.min(...[first.before, last.after].map((k) => valuesAt(curve[k]).length));
  const isSeveral = found.length > 1;
  if (first.least < first.most) return { ...none, kind: isSeveral ? 'several' : 'unseen', between, n };

  const swept = { least: xs[0], most: xs.at(-1)! };
  const rises = means.at(-1)! > means[0];
  const resamples = resampledCurves(curve, key).map((ys): Span => {
    const all = levelCrossings(xs, ys, level, isLog);
    if (all.length > 0) return { least: all[0].least, most: all.at(-1)!.most };
    if (isSeveral) return { least: -Infinity, most: Infinity };
    return ys[0] < level === rises ? { least: swept.most, most: Infinity } : { least: -Infinity, most: swept.least };
  });
  const { low, high } = intervalOf({ least: first.least, most: last.most }, resamples, n, swept);
  const error = lineError(xs, isLog ? means.map(Math.log) : means, first);
  const reach = n < 2 ? 0 : ((high ?? swept.most) - (low ?? swept.least)) / 2;
  const allowed = Math.max(NEGLIGIBLE_ERROR * (swept.most - swept.least), reach);
  // A swept value is returned exactly, with no rounding error from the spacing, and an infinite end stays infinite.
  const valueAt = (place: number): number =>
    Number.isFinite(place) ? (curve[xs.indexOf(place)]?.x ?? spacing.valueAt(place)) : place;
  return {
    kind: isSeveral ? 'several' : 'once',
    at: valueAt(first.least),
    low: low === null ? null : valueAt(low),
    high: high === null ? null : valueAt(high),
    between,
    line: error === undefined ? 'untested' : error > allowed ? 'coarse' : 'close',
    n,
    swept: { least: curve[0].x, most: curve.at(-1)!.x },
    resamples: resamples.map(({ least, most }) => ({ least: valueAt(least), most: valueAt(most) })),
  };
}

function spanLess(own: Span, other: Span): Span {
  return { least: own.least - other.most, most: own.most - other.least };
}

/** The paired difference `own` - `baseline`. Each curve must cross once, and both must use the same bootstrap key. */
export function crossingDifference(own: Crossing, baseline: Crossing): Located {
  if (own.kind !== 'once' || baseline.kind !== 'once') return NO_ESTIMATE;
  const at = own.at! - baseline.at!;
  const resamples = own.resamples.map((span, b) => spanLess(span, baseline.resamples[b]));
  const n = Math.min(own.n, baseline.n);
  return { at, ...intervalOf({ least: at, most: at }, resamples, n, spanLess(own.swept!, baseline.swept!)) };
}
