// A path such as strategies.B.sim.power.margin reads like a change of one option, but gives B a whole new `power`.
import { isDeepStrictEqual } from 'node:util';
import { KeyError, type KeyPath } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { childOf, isMap } from '../../input/shapes.js';
import type { Draft } from '../draft/draft.js';
import { startsWith, valueAt } from '../draft/paths.js';
import type { Resolved } from './point.js';

/** An entry's key of `sim`, and the settings of the scenario's that the entry loses by it. */
export interface Replacement {
  path: KeyPath;
  warning: string;
}

/** The keys of entries' `sim` that only a path into them made, where the scenario's `station` has the same key. */
function madeByPaths({ implied, tree }: Draft): KeyPath[] {
  return implied.filter(
    (path) =>
      path.length === 4 &&
      startsWith(path, ['strategies', path[1], 'sim']) &&
      valueAt(tree, ['station', path[3]]) !== undefined,
  );
}

function advice([, , , key]: KeyPath): string {
  return `an entry's sim.${key} replaces all of station.${key}; to change one option, first copy station.${key} into its sim`;
}

/** Adds the advice to a fault that lies in such a key. */
export function withAdvice(error: unknown, draft: Draft): unknown {
  const path = error instanceof KeyError && madeByPaths(draft).find((made) => startsWith(error.path, made));
  return path ? new KeyError(error.path, `${error.reason}; ${advice(path)}`, error.ofKey) : error;
}

/** Those that lose something. One that names another model is meant to. */
export function replacements(draft: Draft, { written, strategies }: Resolved): Replacement[] {
  return madeByPaths(draft).flatMap((path) => {
    const [given, own] = [valueAt(draft.tree, path), valueAt(written, path)];
    const shared = valueAt(written, ['station', path[3]]);
    if (!isMap(shared) || !isMap(own)) return [];
    if (childOf(given, 'model') !== undefined && own.model !== shared.model) return [];
    const isLost = (key: string): boolean =>
      childOf(given, key) === undefined && !isDeepStrictEqual(own[key], shared[key]);
    const lost = Object.keys(shared).filter(isLost);
    const warning = `${strategies[path[1] as number]} goes without the scenario's ${listed(lost)}: ${advice(path)}`;
    return lost.length > 0 ? { path, warning } : [];
  });
}
