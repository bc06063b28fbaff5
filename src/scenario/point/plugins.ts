import { z } from 'zod';
import { digestOf, type WatchedInput } from '../../common/digest.js';
import { InputError, KeyError, moveUnder, under, type KeyPath } from '../../common/errors.js';
import { conform, hidesFile, type Conformed, type LeafVisitor } from '../../input/conform.js';
import { keysOf } from '../../input/shapes.js';
import { matchName } from '../../input/suggest.js';
import { sharedKeysOf, type Plugin, type PluginKind } from '../../plugins/kinds.js';
import type { PluginModel } from '../../plugins/models.js';
import { valueAt, withValue } from '../draft/paths.js';
import type { Resources } from './resources.js';

/** Runs `work`, which reads a file that the scenario names. A fault with no line is blamed on the key at `path`. */
export async function blamingKey<T>(path: KeyPath, work: () => Promise<T>, keyPath: KeyPath = path): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError && error.place && error.place.line === undefined)
      throw new KeyError(path, error.message);
    throw moveUnder(keyPath, error);
  }
}

/** A plug-in's options: `written` in full, `keyed` with a digest for each file's path, and those files as `inputs`. */
interface CheckedOptions {
  written: unknown;
  keyed: unknown;
  inputs: WatchedInput[];
}

/** Checks the options that stand at `path` against a plug-in's schema, and reads the files that they name. */
export async function checkOptions(
  plugin: Plugin,
  given: unknown,
  path: KeyPath,
  resources: Resources,
  visit: LeafVisitor,
): Promise<CheckedOptions> {
  const { name, options: schema = z.object({}) } = plugin;
  if (hidesFile(schema))
    throw new KeyError(
      path,
      `the plug-in "${name}" has a filePath() where it cannot be seen, so its path would not start from the scenario's folder; make it a plain key of its options, or a z.string()`,
    );
  const files: { at: KeyPath; file: string }[] = [];
  const { written } = under(path, () =>
    conform(schema, given, (value, marks, at) => {
      const kept = visit(value, marks, [...path, ...at]);
      if (marks.file && typeof kept === 'string') files.push({ at, file: kept });
      return kept;
    }),
  );
  let keyed = written;
  const inputs: WatchedInput[] = [];
  for (const { at, file } of files) {
    const read = await blamingKey([...path, ...at], () => resources.inputs(file));
    keyed = withValue(keyed, at, digestOf(read.map(({ digest }) => digest)));
    inputs.push(...read);
  }
  const copy = resources.pathFromFirstCopy(plugin);
  return { written, keyed: copy ? [keyed, copy] : keyed, inputs };
}

/** Like `conform`, but also loads each plug-in model and checks its options. `visit` makes paths absolute. */
export async function conformWithPlugins<T>(
  schema: z.ZodType<T>,
  input: unknown,
  resources: Resources,
  visit: LeafVisitor = (leaf) => leaf,
): Promise<Conformed<T>> {
  const named: { path: KeyPath; kind: PluginKind }[] = [];
  let { value, written } = conform(schema, input, (leaf, marks, path) => {
    if (marks.plugin) named.push({ path: path.slice(0, -1), kind: marks.plugin as PluginKind });
    return visit(leaf, marks, path);
  });
  for (const { path, kind } of named) {
    const { model, ...given } = valueAt(written, path) as Pick<PluginModel, 'model'>;
    const { plugin, digest, inputs } = await blamingKey([...path, 'model'], () => resources.plugin(model, kind));
    const keys = sharedKeysOf(kind);
    const part = (isShared: boolean): object =>
      Object.fromEntries(Object.entries(given).filter(([key]) => !!matchName(key, keysOf(keys)) === isShared));
    const shared = under(path, () =>
      conform(keys, part(true), (leaf, marks, at) => visit(leaf, marks, [...path, ...at])),
    );
    const options = await checkOptions(plugin, part(false), path, resources, visit);
    const resolved: PluginModel = {
      model,
      kind,
      written: options.written,
      shared: shared.written,
      order: (plugin as { order?: string }).order,
      history: (plugin as { history?: number }).history,
      key: digestOf([digest, options.keyed, shared.value]),
      inputs: [...inputs, ...options.inputs],
    };
    value = withValue(value, path, resolved) as T;
    written = withValue(written, path, { model, ...(shared.written as object), ...(options.written as object) });
  }
  return { value, written };
}
