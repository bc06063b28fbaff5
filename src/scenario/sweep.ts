import { stringify } from 'yaml';
import { wattsToDbm } from '../common/decibels.js';
import { KeyError, under, type KeyPath } from '../input/key-error.js';
import { isMap } from '../input/shapes.js';
import { looseName } from '../input/suggest.js';
import { bareUnit, parseQuantity } from '../input/units.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { childOf, samePlace, valueAt } from './paths.js';
import type { Resolved } from './point.js';
import { expandRange, isRange } from './range.js';
import type { SweptKey, SweptValue } from './scenario.js';

/** One swept key with one of its values, and where that value stands in the scenario. */
export interface Choice {
  dotted: string;
  value: unknown;
  at: KeyPath;
}

/** The maps of a scenario's sweep, each with its path. */
export function sweepMaps(tree: unknown): { map: Record<string, unknown>; at: KeyPath }[] {
  const sweep = childOf(tree, 'sweep');
  if (sweep === undefined) return [];
  return (Array.isArray(sweep) ? sweep : [sweep]).map((map: unknown, k) => {
    const at = Array.isArray(sweep) ? ['sweep', k] : ['sweep'];
    if (!isMap(map))
      throw new KeyError(at, 'must be a map from dotted paths to lists of values, or a list of such maps');
    return { map, at };
  });
}

/** The choices of one key of the map at `at`. */
export function choicesOf(dotted: string, values: unknown, at: KeyPath): Choice[] {
  if (isRange(values))
    return under([...at, dotted], () => expandRange(values)).map((value) => ({ dotted, value, at: [...at, dotted] }));
  if (!Array.isArray(values)) return [{ dotted, value: values, at: [...at, dotted] }];
  return values.map((value: unknown, k) => ({ dotted, value, at: [...at, dotted, k] }));
}

/** The choices that make each point, the first key changing slowest. Without a sweep there is one point, of none. */
export function expandSweep(tree: unknown): Choice[][] {
  const maps = sweepMaps(tree).map(({ map, at }) =>
    Object.entries(map).map(([dotted, values]): Choice[] => {
      if (['name', 'report', 'sweep'].includes(looseName(dotted.split('.')[0])))
        throw new KeyError([...at, dotted], 'cannot be swept', true);
      if (Array.isArray(values) && values.length === 0) throw new KeyError([...at, dotted], 'needs at least one value');
      return choicesOf(dotted, values, at);
    }),
  );
  const count = maps.reduce((sum, keys) => sum + keys.reduce((product, choices) => product * choices.length, 1), 0);
  if (count > LIMITS.runs) throw new KeyError(['sweep'], `its ${count} points are ${overLimit('runs', 'runs')}`);
  if (maps.length === 0) return [[]];
  return maps.flatMap((keys) =>
    keys.reduce((points, choices) => points.flatMap((point) => choices.map((choice) => [...point, choice])), [
      [],
    ] as Choice[][]),
  );
}

export function oneLine(value: unknown): string {
  return typeof value === 'string'
    ? value
    : stringify(value, { collectionStyle: 'flow', lineWidth: 0, aliasDuplicateObjects: false }).trim();
}

/** `given` is the value as the scenario wrote it, and `bitRate` the same in bit/s, if it is such a rate. */
export type ColumnValue = Omit<SweptKey, 'path'> & { value: SweptValue; given?: unknown; bitRate?: number };

/** What a swept key's column holds at one point, and its unit. `given` is the sweep's own value, if it sets one here. */
export function columnValue(point: Resolved, path: KeyPath, given: unknown): ColumnValue {
  return { ...measured(point, path, given), given: given ?? valueAt(point.written, path) };
}

function measured(point: Resolved, path: KeyPath, given: unknown): ColumnValue {
  const written = valueAt(point.written, path);
  const kinds = point.quantities.find((leaf) => samePlace(leaf.path, path))?.kinds;
  if (kinds && /^[^:]*$/.test(String(written))) {
    if (typeof written === 'number' && !bareUnit(kinds[0])) return { value: written };
    const { kind, value, unit } = parseQuantity(written, ...kinds);
    if (kind === 'bitRate')
      return { value: value / point.settings.cell.channel_bandwidth, unit: 'bit/s/Hz', bitRate: value };
    if (kind !== 'power' && kind !== 'powerDensity') {
      const size = parseQuantity(`1 ${unit}`, kind).value;
      return { value, unit: bareUnit(kind) ?? 'rad', written: size === 1 ? undefined : { unit, size } };
    }
    // Rounded, so that 46 dBm comes back from watts as 46.
    const dbm = wattsToDbm(value);
    const size = unit.startsWith('dB') ? 1 : parseQuantity(`1 ${unit}`, kind).value;
    return {
      value: dbm === null ? null : +dbm.toFixed(10),
      unit: kind === 'power' ? 'dBm' : 'dBm/Hz',
      written: unit.startsWith('dBm') ? undefined : { unit, size },
    };
  }
  if (typeof written === 'number') return { value: written };
  const value = given ?? written;
  return { value: value === undefined ? null : oneLine(value) };
}
