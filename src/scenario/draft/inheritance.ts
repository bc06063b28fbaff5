// A key of an entry's `sim` replaces that of `station` as a whole, unless it is a map with `based_on: station`. A path
// such as strategies.B.sim.power.margin makes such a map, so that it changes one option and inherits the rest.
import { KeyError, type KeyPath } from '../../common/errors.js';
import { childOf, coreOf, isMap, keyIn } from '../../input/shapes.js';
import { matchName } from '../../input/suggest.js';
import { stationSchema } from '../../station/settings.js';
import { startsWith, valueAt, withValue } from './paths.js';

const BASED_ON = 'based_on';
/** The length of a path such as strategies.0.sim.power. */
const SIM_KEY_DEPTH = 4;

/** The key of an entry's `sim` that a path leads into, if the tree has no such key yet. */
export function newSimKey(tree: unknown, path: KeyPath): KeyPath | undefined {
  const key = path.slice(0, SIM_KEY_DEPTH);
  const isInside = path.length > SIM_KEY_DEPTH && startsWith(path, ['strategies', path[1], 'sim']);
  return isInside && valueAt(tree, key) === undefined ? key : undefined;
}

/** A copy of the tree with the value that a flag or a sweep sets. */
export function withAssigned(tree: unknown, path: KeyPath, value: unknown): unknown {
  const key = newSimKey(tree, path);
  return withValue(key ? withValue(tree, key, { [BASED_ON]: 'station' }) : tree, path, value);
}

/** The keys of the entries' `sim` that are based on the station's. */
export function inheritingKeys(tree: unknown): KeyPath[] {
  const entries = childOf(tree, 'strategies');
  return (Array.isArray(entries) ? entries : []).flatMap((entry, k) => {
    const sim = childOf(entry, 'sim');
    return Object.entries(isMap(sim) ? sim : {})
      .filter(([, value]) => childOf(value, BASED_ON) !== undefined)
      .map(([key]) => ['strategies', k, 'sim', key]);
  });
}

function defaultModelOf(key: string): string | undefined {
  const schema = childOf(stationSchema.shape, key) as Parameters<typeof coreOf>[0] | undefined;
  return schema && coreOf(schema).marks.defaultModel;
}

/** Merges `own` into `base` recursively, option by option. `own` wins. */
function overlaid(base: unknown, own: unknown): unknown {
  if (!isMap(base) || !isMap(own)) return own;
  const changed = Object.entries(own).map(([key, value]) => [keyIn(base, key), overlaid(childOf(base, key), value)]);
  return { ...base, ...Object.fromEntries(changed) };
}

/** The tree with each `based_on: station` expanded. An entry that names another model inherits no options. */
export function withInherited(tree: unknown): unknown {
  return inheritingKeys(tree).reduce((edited, path) => {
    const given = valueAt(tree, path) as Record<string, unknown>;
    const { [keyIn(given, BASED_ON)]: source, ...own } = given;
    if (!matchName(String(source), ['station'])) throw new KeyError([...path, BASED_ON], 'can only be "station"');
    const key = String(path.at(-1));
    const shared = valueAt(tree, ['station', key]) ?? {};
    const base = isMap(shared) ? shared : { model: shared };
    const model: unknown = childOf(base, 'model') ?? defaultModelOf(key);
    const named = childOf(own, 'model');
    const isSame = named === undefined || (typeof named === 'string' && !!matchName(named, [String(model)]));
    return withValue(edited, path, isSame ? overlaid(base, own) : own);
  }, tree);
}
