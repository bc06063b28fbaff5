// Views of a sweep's points: a list of sweeps as its parts, and the values of some keys as entries side by side.
import type { PointResults, Results, StrategyResults } from '../campaign/results.js';
import { looseName } from '../input/suggest.js';
import { plainLabel } from './caveats.js';
import { settingTitle, uncapitalised } from './figures/key-titles.js';
import { grouped } from './grouped.js';

/** The swept keys, of these or of all, that have more than one value at these points. */
export function varyingKeys({ manifest, points }: Results, keys: number[] = [...manifest.sweep.keys()]): number[] {
  return keys.filter((key) => points.some(({ values }) => values[key] !== points[0].values[key]));
}

/** The key along the axis: the first with numbers that vary. */
function axisKey(results: Results, keys?: number[]): number | undefined {
  const varying = varyingKeys(results, keys);
  return varying.find((key) => results.points.every(({ values }) => typeof values[key] === 'number')) ?? varying.at(0);
}

function withPoints(results: Results, positions: number[]): Results {
  const kept = <T>(all: T[]): T[] => [...new Set(positions)].map((at) => all[at]);
  const sweep = results.manifest.sweep.map((key) => ({ ...key, spellings: key.spellings && kept(key.spellings) }));
  return { ...results, manifest: { ...results.manifest, sweep, sweep_maps: undefined }, points: kept(results.points) };
}

/** A part of a sweep, with the key along its axis. */
export interface SweepPart {
  results: Results;
  along: number;
}

/** Splits a sweep into parts, one for each key on an axis. A single point joins the first part whose key it sets. */
export function sweepParts(results: Results): SweepPart[] {
  const maps = (results.manifest.sweep_maps ?? []).map((map) => ({
    ...map,
    along: axisKey(withPoints(results, map.points), map.keys),
  }));
  const axes = [...new Set(maps.flatMap(({ along }) => along ?? []))];
  if (axes.length < 2) return results.points.length > 1 ? [{ results, along: axisKey(results) ?? 0 }] : [];
  const homeOf = ({ along, keys }: (typeof maps)[number]): number =>
    along ?? axes.find((key) => keys.includes(key)) ?? axes[0];
  return axes.map((along) => ({
    results: withPoints(
      results,
      maps.flatMap((map) => (homeOf(map) === along ? map.points : [])),
    ),
    along,
  }));
}

/** The part of the sweep whose maps set a key; or the whole sweep, if the key does not vary in those. */
export function partAlong(results: Results, along: number): SweepPart {
  const maps = (results.manifest.sweep_maps ?? []).filter(({ keys }) => keys.includes(along));
  const own = withPoints(
    results,
    maps.flatMap(({ points }) => points),
  );
  return { results: varyingKeys(own, [along]).length > 0 ? own : results, along };
}

/** One entry at one setting of the keys that are folded. */
export interface EntryVariant extends StrategyResults {
  /** The entry's own label. */
  entry: string;
  /** The indexes of the swept keys that tell this variant from the entry's others. */
  keys: number[];
  /** The values of all swept keys at the variant's first point. */
  values: PointResults['values'];
  /** The variant's `keys` with their values, in words. */
  setting: string;
}

interface FoldedPoint extends PointResults {
  strategies: EntryVariant[];
}

interface Folded extends Results {
  points: FoldedPoint[];
}

function isOfAnEntry(path: string): boolean {
  return /^strategies\..+\./.test(looseName(path));
}

/** The options of each entry, by its label, that the sweep gives more than one value. */
function optionsSwept({ manifest, points }: Results): Map<string, number[]> {
  const uses = points.flatMap(({ values, strategies }) => strategies.map((strategy) => ({ values, strategy })));
  const isOwn = (path: string, strategy: StrategyResults): boolean =>
    [plainLabel(strategy), strategy.position].some((name) =>
      looseName(path).startsWith(looseName(`strategies.${name}.`)),
    );
  return new Map(
    grouped(uses, ({ strategy }) => strategy.label).map((own) => [
      own[0].strategy.label,
      [...manifest.sweep.keys()].filter(
        (key) =>
          own.some(({ strategy }) => isOwn(manifest.sweep[key].path, strategy)) &&
          own.some(({ values }) => values[key] !== own[0].values[key]),
      ),
    ]),
  );
}

function variantsAt(
  points: PointResults[],
  keys: number[],
  results: Results,
  options: Map<string, number[]>,
): EntryVariant[] {
  const uses = points.flatMap(({ values, strategies }) => strategies.map((strategy) => ({ values, strategy })));
  return grouped(uses, ({ strategy }) => strategy.label).flatMap((own) => {
    const alike = grouped(own, ({ strategy }) => strategy.key);
    const differs = (key: number): boolean => alike.some(([{ values }]) => values[key] !== own[0].values[key]);
    // An entry's option is named even where it has one value here, since the other points have others.
    const told = keys.filter((key) =>
      isOfAnEntry(results.manifest.sweep[key].path) ? options.get(own[0].strategy.label)!.includes(key) : differs(key),
    );
    return alike.map((same) => {
      // Under `precision`, one point may have gone further than another.
      const { strategy } = same.reduce((most, use) =>
        use.strategy.runs.length > most.strategy.runs.length ? use : most,
      );
      const [{ values }] = same;
      const setting = told.map((key) => uncapitalised(settingTitle(results, key, values[key], false))).join(', ');
      return {
        ...strategy,
        label: setting ? `${strategy.label} (${setting})` : strategy.label,
        entry: strategy.label,
        keys: told,
        values,
        setting,
      };
    });
  });
}

/** Joins the points that differ only in these keys. An entry is there once for each setting that changes its runs. */
export function folded(results: Results, keys: number[]): Folded {
  const others = <T>(all: T[]): T[] => all.filter((_, key) => !keys.includes(key));
  const options = optionsSwept(results);
  const points = grouped(results.points, ({ values }) => JSON.stringify(others(values))).map((same) => ({
    ...same[0],
    values: others(same[0].values),
    replications: same.reduce((most, { replications }) => Math.max(most, replications), 0),
    strategies: variantsAt(same, keys, results, options),
  }));
  const sweep = others(results.manifest.sweep).map((key) => ({ ...key, spellings: undefined }));
  return { ...results, manifest: { ...results.manifest, sweep, sweep_maps: undefined }, points };
}

/** The swept keys that are options of single entries, and vary. */
export function tunedKeys(results: Results): number[] {
  return varyingKeys(results).filter((key) => isOfAnEntry(results.manifest.sweep[key].path));
}

/** The sweep as the tables show it: a tuned entry once for each setting, beside the other entries, each once. */
export function asTabled(results: Results): Results {
  const keys = tunedKeys(results);
  return keys.length > 0 ? folded(results, keys) : results;
}
