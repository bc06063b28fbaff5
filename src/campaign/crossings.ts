import { StreamKey } from '../engine/random.js';
import { valuesIn } from '../metrics/interval.js';
import { isOutage, rowOf, type Metric, type PopulationMetric } from '../metrics/table.js';
import type { CrossingLevel, SweptKey, SweptValue } from '../scenario/scenario.js';
import { inWords } from '../scenario/sweep/titles.js';
import {
  crossingDifference,
  findCrossing,
  NO_ESTIMATE,
  valuesAt,
  type Crossing,
  type CurvePoint,
  type Located,
} from './curve-crossing.js';
import { curveKeys, withCurveLabels, sweptAxis } from './curves.js';
import { estimateOf, populationEstimate, populationSamples, repeats, samplesOf } from './estimates.js';
import type { PointResults, Results } from './results.js';

export interface StrategyCrossing extends Located {
  label: string;
  /** This crossing minus the first strategy's, paired by replication. Absent for the first strategy. */
  difference?: Located;
  /** Why a number is missing, or should be read with care; empty if neither. */
  note: string;
}

/** Where the strategies cross one level, at one combination of the other swept keys. */
export interface CrossingGroup extends CrossingLevel {
  /** The other swept keys' values, by path. A key that only follows the first, as N = 2G does, is left out. */
  others: Record<string, SweptValue>;
  strategies: StrategyCrossing[];
}

/** The points of each curve, in order along the first swept key. */
function curvesOf(results: Results): { others: CrossingGroup['others']; points: PointResults[] }[] {
  const { manifest, points } = withCurveLabels(results, 0);
  const onAxis = points.filter(({ values }) => typeof values[0] === 'number');
  const keys = curveKeys({ ...results, points: onAxis }, 0);
  const curves = new Map<string, ReturnType<typeof curvesOf>[number]>();
  for (const point of onAxis) {
    const others = Object.fromEntries(keys.map((key) => [manifest.sweep[key].path, point.values[key]]));
    const id = JSON.stringify(others);
    if (!curves.has(id)) curves.set(id, { others, points: [] });
    curves.get(id)!.points.push(point);
  }
  for (const curve of curves.values()) curve.points.sort((a, b) => Number(a.values[0]) - Number(b.values[0]));
  return [...curves.values()];
}

interface JudgedPoint extends CurvePoint {
  settled?: boolean;
  /** Whether the point's replications are identical, and so count as one sample. */
  isRepeated?: boolean;
}

function curveOf(points: PointResults[], label: string, { metric, population }: CrossingLevel): JudgedPoint[] {
  return points.map(({ values, strategies }) => {
    const [x, strategy] = [Number(values[0]), strategies.find((other) => other.label === label)];
    if (!strategy) return { x, samples: [] };
    const [samples, { settled }] =
      population === undefined
        ? [samplesOf(strategy, metric as Metric), estimateOf(strategy, metric as Metric)]
        : [
            populationSamples(strategy, population, metric as PopulationMetric),
            populationEstimate(strategy, population, metric as PopulationMetric),
          ];
    const isRepeated = repeats(strategy, metric as Metric);
    return { x, samples: isRepeated ? valuesIn(samples).slice(0, 1) : samples, settled, isRepeated };
  });
}

/** The swept values at which the mean power has not settled, of those that decide where the curve crosses. */
function unsettledAt({ between }: Crossing, curve: JudgedPoint[]): number[] {
  const deciding = curve.filter(({ x }) => !between || (x >= between[0] && x <= between[1]));
  return deciding.filter(({ settled }) => settled === false).map(({ x }) => x);
}

function noteOn({ kind, between, line, n, at, low, high }: Crossing, curve: JudgedPoint[], key: SweptKey): string {
  const xs = curve.filter((point) => valuesAt(point).length > 0).map(({ x }) => x);
  const gaps = curve.filter(({ x }) => !xs.includes(x) && (!between || (x > between[0] && x < between[1])));
  const lacks = gaps.length > 0 ? [`there is no value at ${gaps.map(({ x }) => inWords(x, key)).join(', ')}`] : [];
  if (kind === 'too-few-points') return 'fewer than two points have a value';
  const [start, end] = (between ?? [xs[0], xs.at(-1)!]).map((x) => inWords(x, key));
  if (!between) return [`the curve stays ${kind} the level from ${start} to ${end}`, ...lacks].join('; ');
  const notes = [];
  if (kind === 'unseen') notes.push(`the curve passes the level between ${start} and ${end}`);
  if (kind === 'several') notes.push(`the curve meets the level more than once between ${start} and ${end}`);
  if (at === null) {
    const zero = curve.find(
      (point) => point.x >= between[0] && valuesAt(point).length > 0 && !valuesAt(point).some(Boolean),
    )!;
    notes.push(`the figure is 0 at ${inWords(zero.x, key)}, so simulate more or use a finer step`);
  } else {
    if (kind === 'several') notes.push('this is the first, and the interval spans them all');
    const isRepeated = curve.some((point) => point.isRepeated && between.includes(point.x));
    if (n < 2)
      notes.push(`${isRepeated ? 'replications that do not differ give' : 'one replication gives'} no interval`);
    else if (low === null || high === null) notes.push('the interval reaches beyond the sweep');
    if (kind === 'once' && line !== 'close') {
      const doubt = line === 'coarse' ? 'the curve bends' : 'no third point shows that the curve is straight';
      notes.push(`the step from ${start} to ${end} ${line === 'coarse' ? 'is' : 'may be'} too coarse, since ${doubt}`);
    }
  }
  return [...notes, ...lacks].join('; ');
}

/** Whether a metric is interpolated on its logarithm, to match the plots: outage on a log axis, and power in dBm. */
function isOnLogScale(metric: string): boolean {
  return isOutage(metric) || rowOf(metric).unit === 'W';
}

/** The crossings that the scenario's `report` asks for, from the stored runs. */
export function crossingsOf(results: Results): CrossingGroup[] {
  const { report, sweep } = results.manifest;
  if (!report?.crossings.length) return [];
  const { spacing } = sweptAxis(results, 0);
  return curvesOf(results).flatMap(({ others, points }) => {
    const labels = [...new Set(points.flatMap(({ strategies }) => strategies.map(({ label }) => label)))];
    const key = StreamKey.root(points[0].seed, 0).child('crossings');
    return report.crossings.map((wanted) => {
      const curves = labels.map((label) => curveOf(points, label, wanted));
      const found = curves.map((curve) => findCrossing(curve, wanted.level, isOnLogScale(wanted.metric), key, spacing));
      const unsettled = found.map((crossing, k) => unsettledAt(crossing, curves[k]).map((x) => inWords(x, sweep[0])));
      const strategies = found.map((crossing, k): StrategyCrossing => {
        const isCompared = unsettled[0].length + unsettled[k].length === 0;
        const difference = k === 0 ? undefined : isCompared ? crossingDifference(crossing, found[0]) : NO_ESTIMATE;
        if (unsettled[k].length > 0) {
          const note = `the mean power has not settled at ${unsettled[k].join(', ')}, so simulate more or cross power_median_dbm`;
          return { label: labels[k], ...NO_ESTIMATE, difference, note };
        }
        const { at, low, high } = crossing;
        return { label: labels[k], at, low, high, difference, note: noteOn(crossing, curves[k], sweep[0]) };
      });
      return { ...wanted, others, strategies };
    });
  });
}
