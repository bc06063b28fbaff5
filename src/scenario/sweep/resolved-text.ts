import { resolve } from 'node:path';
import { Document, isMap, isScalar, isSeq, visit } from 'yaml';
import type { KeyPath } from '../../common/errors.js';
import { PLUGIN_FILE } from '../../input/fields.js';
import { childOf } from '../../input/shapes.js';
import { isPluginPath } from '../../plugins/load.js';
import { inheritingKeys, newSimKey } from '../draft/inheritance.js';
import { startsWith, valueAt, withValue } from '../draft/paths.js';
import { hasOwnTable } from '../point/link.js';
import { pathFrom } from '../point/resources.js';
import type { SweptPoint } from './columns.js';

/** The most derived defaults that are listed in comments. */
const MOST_NOTED = 20;

/**
 * A scenario that runs as it is and gives the same points. `tree` is the scenario as it was written, and `whole` its
 * first point in full. What the sweep never touches is given in full. A section in which it changes more than single
 * values stays as written, since the defaults of one model or strategy would be unknown keys to the next. Paths are
 * absolute, or start from the scenario's `folder` in a `portable` one.
 */
export function resolvedText(
  tree: unknown,
  whole: object,
  points: SweptPoint[],
  folder: string,
  portable: boolean,
): string {
  const showPath = (file: string): string => (portable ? pathFrom(folder, file) : file);
  const [{ resolved: first }] = points;
  let full: unknown = whole;
  // Points are many, and the ways in which they set keys are few.
  const ways = distinct(points.map(({ choices }) => choices.map(({ path }) => path)));
  for (const path of ways.flat()) {
    // Where the scenario itself has no value, the first point's would become the default of the others.
    const around = path.findIndex((_, k) => valueAt(tree, path.slice(0, k + 1)) === undefined);
    const depth = ['model', 'use'].includes(String(path.at(-1)).toLowerCase()) ? path.length - 1 : path.length;
    const kept = path.slice(0, around < 0 ? depth : Math.min(depth, around + 1));
    const everywhere = ways.every((paths) => paths.some((other) => startsWith(path, other)));
    if (!everywhere || depth < path.length || newSimKey(tree, path)) full = withValue(full, kept, valueAt(tree, kept));
    // The default of a population's rate follows its traffic.
    const qos = [...path.slice(0, 2), 'qos'];
    if (!everywhere && startsWith(path, ['users', path[1], 'traffic'])) full = withValue(full, qos, valueAt(tree, qos));
  }
  // `based_on` stays as written where the sweep changes what the entry inherits.
  for (const path of inheritingKeys(tree)) {
    const shared = ['station', path.at(-1)!];
    if (ways.flat().some((swept) => startsWith(swept, shared) || startsWith(shared, swept)))
      full = withValue(full, path, valueAt(tree, path));
  }
  const models = distinct(points.flatMap(({ resolved }) => resolved.models));
  // Where one point has a plug-in, the scenario may name a built-in model.
  const isBuiltIn = (at: KeyPath): boolean =>
    models.some((model) => startsWith(model, at)) && !PLUGIN_FILE.test(valueAt(full, at) as string);
  // An entry that is only a file's name stands for its `use`.
  const placeFile = (path: KeyPath): void => {
    const at = [path, path.slice(0, -1)].find((candidate) => typeof valueAt(full, candidate) === 'string');
    if (at && !isBuiltIn(at)) full = withValue(full, at, showPath(resolve(folder, valueAt(full, at) as string)));
  };
  const files = points.flatMap(({ resolved, choices }) =>
    resolved.files.flatMap((file) => [
      ...(file.at(-1) === 'use' ? [] : [file]),
      ...choices
        .filter(({ path }) => startsWith(file, path))
        .map(({ path, at }) => [...at, ...file.slice(path.length)]),
    ]),
  );
  distinct(files).forEach(placeFile);
  // Plug-ins are loaded to learn their names, even those that every point replaces.
  (childOf(full, 'strategies') as unknown[] | undefined)?.forEach((entry, k) => {
    if (isPluginPath(String(childOf(entry, 'use') ?? entry))) placeFile(['strategies', k, 'use']);
  });
  if (
    childOf(tree, 'time') &&
    !childOf(childOf(full, 'time'), 'slot') &&
    ways.flat().every((path) => !startsWith(path, ['time']))
  ) {
    full = withValue(full, ['time', 'slot'], `${first.settings.time.slot} s`);
  }
  // A derived default may differ between points and entries, so its key stays unwritten, to be derived again.
  const derived = distinct(points.flatMap(({ resolved }) => resolved.derived.map(([at]) => sharedKeyOf(at))));
  // A decision_delay of 0 says that slow solvers are meant to answer at once, but only if it is written.
  // The default gap would be refused beside a table of the scenario's own.
  const gap = points.some(({ resolved }) => hasOwnTable(resolved.settings.radio.link))
    ? [['radio', 'link', 'gap']]
    : [];
  for (const path of [...derived, ['station', 'decision_delay'], ...gap])
    if (valueAt(full, path) !== undefined) full = withValue(full, path, valueAt(tree, path));
  const taken = distinct(points.flatMap(({ resolved }) => resolved.derived)).slice(0, MOST_NOTED);
  return format(full) + taken.map(([path, value]) => `# by default, ${path.join('.')}: ${value}\n`).join('');
}

/** The scenario's own key for a default that may be one entry's. */
function sharedKeyOf(path: KeyPath): KeyPath {
  const key = path.at(-1)!;
  return path[0] === 'strategies'
    ? [{ rates: 'station', predictor: 'station', group_margin: 'cell' }[key] ?? 'time', key]
    : path;
}

function distinct<T>(items: T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** Short lists and maps of single values go on one line. */
function format(tree: unknown): string {
  const document = new Document(tree, { aliasDuplicateObjects: false });
  visit(document, (_, node, ancestors) => {
    if (isSeq(node)) node.flow = node.items.every(isScalar);
    if (isMap(node)) node.flow = ancestors.length > 3 && JSON.stringify(node.toJSON()).length < 90;
  });
  return document.toString({ lineWidth: 0 });
}
