// Which of a sweep's points lie on one curve. The plots and the crossings must agree on that.
import { looseName } from '../input/suggest.js';
import type { Results } from './results.js';

/** The keys that only say how long to simulate. */
const EFFORTS = ['drops', 'replications'];

/** The results with each key but the axis holding what its curves are told apart by. */
export function seenAlong(results: Results, axis: number): Results {
  const { manifest, points } = results;
  const spellings = manifest.sweep.map(({ spellings }, key) => (key === axis ? undefined : spellings));
  return {
    ...results,
    manifest: { ...manifest, sweep: manifest.sweep.map((key, k) => (spellings[k] ? { path: key.path } : key)) },
    points: points.map((point, at) => ({
      ...point,
      values: point.values.map((value, key) => spellings[key]?.[at] ?? value),
    })),
  };
}

/**
 * The keys whose values are fixed along each curve. A key that goes one to one with the axis, as N = 2G does, is not
 * among them. Nor are more drops where outage is rare, unless they alone tell two points apart.
 */
export function curveKeys({ manifest: { sweep }, points }: Results, axis: number): number[] {
  const distinct = (...keys: number[]): number =>
    new Set(points.map(({ values }) => JSON.stringify(keys.map((key) => values[key])))).size;
  const followsAxis = (key: number): boolean =>
    distinct(axis, key) === distinct(axis) && distinct(key) === distinct(axis);
  const others = [...sweep.keys()].filter((key) => !followsAxis(key));
  const settings = others.filter((key) => !EFFORTS.includes(looseName(sweep[key].path)));
  return others.filter(
    (key) => settings.includes(key) || distinct(axis, ...settings, key) > distinct(axis, ...settings),
  );
}
