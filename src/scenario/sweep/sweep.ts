import { stringify } from 'yaml';
import { KeyError, under, type KeyPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { childOf, isMap } from '../../input/shapes.js';
import { looseName } from '../../input/suggest.js';
import { expandRange, isRange } from './range.js';

/** One swept key with one of its values, and where that value stands in the scenario. */
export interface Choice {
  dotted: string;
  value: unknown;
  at: KeyPath;
}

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
