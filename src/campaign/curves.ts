// Which points of a sweep form one curve, and where they lie on its axis. The plots and the crossings both use this.
import { extent } from 'simple-statistics';
import { dbmToWatts, toDb } from '../common/decibels.js';
import { looseName } from '../input/suggest.js';
import { asWritten } from '../scenario/sweep/titles.js';
import type { Results } from './results.js';

/** The keys that only say how long to simulate. */
const SAMPLE_SIZE_KEYS = ['drops', 'replications'];
/** An axis is logarithmic where its largest value is at least this many times its smallest. */
const LOG_FROM_RATIO = 20;

/** Converts between a swept value, in the tables' unit, and a coordinate that is linear along the plot's axis. */
export interface Spacing {
  place(value: number): number;
  valueAt(place: number): number;
}

export const EVEN: Spacing = { place: (value) => value, valueAt: (place) => place };

/** The scale of a swept key's axis, which shows the key in the unit that the scenario wrote. */
export function sweptAxis({ manifest, points }: Results, axis: number): { isLog: boolean; spacing: Spacing } {
  const key = manifest.sweep[axis];
  const numbers = points.map(({ values }) => values[axis]).filter((value) => typeof value === 'number');
  if (numbers.length === 0 || asWritten(0, key).unit?.startsWith('dB')) return { isLog: false, spacing: EVEN };
  const [least, most] = extent(numbers).map((value) => asWritten(value, key).value);
  const isLog = least > 0 && most / least >= LOG_FROM_RATIO;
  // A power that was written in watts is in dBm in the tables.
  if (key.unit?.startsWith('dBm'))
    return { isLog, spacing: isLog ? EVEN : { place: dbmToWatts, valueAt: (watts) => toDb(watts) + 30 } };
  return { isLog, spacing: isLog ? { place: Math.log, valueAt: Math.exp } : EVEN };
}

/** The results for a plot along `axis`, with each other key's values replaced by its `spellings` if it has them. */
export function withCurveLabels(results: Results, axis: number): Results {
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
 * The indexes of the keys that are fixed along each curve. A key that goes one to one with the axis, as N = 2G does, is
 * left out. So are `drops` and `replications`, often raised where outage is rare, unless they alone tell points apart.
 */
export function curveKeys({ manifest: { sweep }, points }: Results, axis: number): number[] {
  const distinct = (...keys: number[]): number =>
    new Set(points.map(({ values }) => JSON.stringify(keys.map((key) => values[key])))).size;
  const followsAxis = (key: number): boolean =>
    distinct(axis, key) === distinct(axis) && distinct(key) === distinct(axis);
  const others = [...sweep.keys()].filter((key) => !followsAxis(key));
  const settings = others.filter((key) => !SAMPLE_SIZE_KEYS.includes(looseName(sweep[key].path)));
  return others.filter(
    (key) => settings.includes(key) || distinct(axis, ...settings, key) > distinct(axis, ...settings),
  );
}
