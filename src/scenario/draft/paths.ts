import { InputError, quote, type KeyPath } from '../../common/errors.js';
import { childOf, isMap, keyIn } from '../../input/shapes.js';
import { looseName, matchName, suggest } from '../../input/suggest.js';

/** The name by which a path refers to an entry of the list under a key, if it has one. */
export type EntryNamer = (listKey: string, entry: unknown) => string | undefined;

/** The key that a bare word stands for, by its parent's key: `fading: rayleigh` means `{ model: rayleigh }`. */
const SHORTHANDS: Record<string, string> = {
  strategies: 'use',
  ...Object.fromEntries(
    [
      'layout',
      'antenna',
      'handover',
      'mobility',
      'traffic',
      'fading',
      'pathloss',
      'power',
      'rates',
      'link',
      'predictor',
    ].map((key) => [key, 'model']),
  ),
};
const DEEPEST = 32;

export function valueAt(tree: unknown, path: KeyPath): unknown {
  return path.reduce(childOf, tree);
}

/** Whether `path` is `prefix` or lies under it. */
export function startsWith(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.every((step, k) => k < path.length && looseName(String(step)) === looseName(String(path[k])));
}

export function samePlace(one: KeyPath, other: KeyPath): boolean {
  return one.length === other.length && startsWith(one, other);
}

/** Follows a dotted path through a tree. List entries go by name, which may itself hold dots, or by position from 0. */
export function resolvePath(tree: unknown, dotted: string, nameOf: EntryNamer): KeyPath {
  const parts = dotted.split('.');
  if (parts.length > DEEPEST) throw new InputError('the path is longer than any in a scenario');
  const path: KeyPath = [];
  for (let node = tree; parts.length > 0; node = childOf(node, path.at(-1)!)) {
    if (!Array.isArray(node)) {
      if (parts[0].trim() === '') throw new InputError('the path has an empty part');
      // The keys of these maps hold dots themselves.
      if (/^report\.(labels|crossings)$|^precision\.diagnostics$/i.test(path.join('.')))
        parts.push(parts.splice(0).join('.'));
      path.push(isMap(node) ? keyIn(node, parts.shift()!.trim()) : parts.shift()!.trim());
      continue;
    }
    const names = node.map((entry) => nameOf(String(path.at(-1)), entry) ?? '');
    const taken = parts.findLastIndex((_, k) => names.includes(parts.slice(0, k + 1).join('.'))) + 1;
    const name = parts.splice(0, taken || 1).join('.');
    const match = matchName(name, names.filter(Boolean));
    const index = match ? names.indexOf(match) : /^\d+$/.test(name) ? Number(name) : Infinity;
    if (index >= node.length) {
      throw new InputError(
        `${path.join('.')} has no entry ${quote(name)}; ${suggest(
          name,
          names.map((known, k) => known || String(k)),
        )}`,
      );
    }
    path.push(index);
  }
  return path;
}

/** A copy of the tree with one value replaced. The tree is left as it is, since aliases may share its parts. */
export function withValue(tree: unknown, path: KeyPath, value: unknown, parentKey: string = ''): unknown {
  if (path.length === 0) return value;
  const [step, ...rest] = path;
  if (Array.isArray(tree) && typeof step === 'number')
    return tree.with(step, withValue(tree[step], rest, value, parentKey));
  const shorthand =
    typeof tree === 'string' && Object.hasOwn(SHORTHANDS, looseName(parentKey)) && SHORTHANDS[looseName(parentKey)];
  const map = isMap(tree) ? tree : shorthand ? { [shorthand]: tree } : {};
  const key = keyIn(map, String(step));
  return { ...map, [key]: withValue(childOf(map, key), rest, value, key) };
}

/** A path as a user would write it. */
export function dottedPath(tree: unknown, path: KeyPath, nameOf: EntryNamer): string {
  return path
    .map((step, k) =>
      typeof step === 'number' ? (nameOf(String(path[k - 1]), valueAt(tree, path.slice(0, k + 1))) ?? step) : step,
    )
    .join('.');
}
