import { z } from 'zod';
import type { WatchedInput } from '../common/digest.js';
import { lineIn, messageOf, quote, RunError, shortPath } from '../common/errors.js';
import { conform } from '../input/conform.js';
import { marksOf, PLUGIN_FILE } from '../input/fields.js';
import { isMap } from '../input/shapes.js';
import type { Plugin, PluginKind } from './kinds.js';
import { loadPlugin } from './load.js';

/** A plug-in that stands in a model's place among the settings. Until it is `loaded`, it can be sent to a worker. */
export interface PluginModel {
  /** Its absolute path. The dot tells it from a built-in's name. */
  model: `${string}.${string}`;
  kind: PluginKind;
  /** As they would be written in full. */
  written: unknown;
  /** The same of the keys that `sharedKeysOf` names. */
  shared?: unknown;
  /** As a power control declares it. */
  order?: string;
  /** As a predictor declares it. */
  history?: number;
  /** A digest of its code, its options and the files that they name, wherever these lie. */
  key: string;
  inputs: WatchedInput[];
  /** For one run: the plug-in, and its checked options. */
  loaded?: { plugin: Plugin; options: unknown };
}

/** Lets a file of this kind stand wherever one of the models does. `conformWithPlugins` makes it a PluginModel. */
export function orPlugin<Options>(
  models: z.ZodType<Options, object>,
  kind: PluginKind,
): z.ZodType<Options | PluginModel, object> {
  const file = z.string().regex(PLUGIN_FILE).describe(`The file of a ${kind}. The other keys are its options.`);
  const { defaultModel } = marksOf(models);
  return z.union([models, z.looseObject({ model: file })]).meta({ defaultModel, plugin: kind }) as never;
}

export function isPluginModel(value: unknown): value is PluginModel {
  return isMap(value) && typeof value.model === 'string' && PLUGIN_FILE.test(value.model);
}

/** A copy of some settings with each plug-in replaced. */
function mapModels(settings: unknown, replace: (model: PluginModel) => unknown): unknown {
  if (isPluginModel(settings)) return replace(settings);
  if (Array.isArray(settings)) return settings.map((item) => mapModels(item, replace));
  if (!isMap(settings) || Object.getPrototypeOf(settings) !== Object.prototype) return settings;
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, mapModels(value, replace)]));
}

export function modelsIn(settings: unknown): PluginModel[] {
  const models: PluginModel[] = [];
  mapModels(settings, (model) => models.push(model));
  return models;
}

/** The settings as a run's key counts them. */
export function withModelKeys(settings: unknown): unknown {
  return mapModels(settings, ({ key }) => key);
}

/** The settings with each of their plug-ins loaded afresh. */
export async function withModelsLoaded<T>(settings: T): Promise<T> {
  const copies = new Map<PluginModel, PluginModel>();
  for (const model of modelsIn(settings)) {
    const { plugin } = await loadPlugin(model.model, model.kind);
    const options = conform(plugin.options ?? z.object({}), model.written).value;
    copies.set(model, { ...model, loaded: { plugin, options } });
  }
  return copies.size === 0 ? settings : (mapModels(settings, (model) => copies.get(model)) as T);
}

/** The failure of a plug-in that stands for a model, with its name, file and line. */
export function pluginFailure({ model: file, kind, loaded }: PluginModel, when: string, cause: unknown): RunError {
  const who = `${kind} "${loaded!.plugin.name}" (${shortPath(file)}${lineIn(file, cause)})`;
  return new RunError(`${who} failed ${when}: ${messageOf(cause)}`, { cause });
}

/** The core is synchronous, and cannot wait for a model. */
export function refusePromise<T>(result: T, subject: string): T {
  if (!(result instanceof Promise)) return result;
  // Its rejection would otherwise end the whole process.
  result.catch(() => {});
  throw new Error(`${subject} returned a promise; this kind of plug-in cannot be async`);
}

/** What a plug-in gave in place of a number, for a message. */
export function shown(value: unknown): string {
  return typeof value === 'number' ? String(value) : quote(value);
}

/** Calls a loaded plug-in's `create` with its options and `context`. That must give a function, of the `argument`. */
export function createdBy<Created>({ loaded }: PluginModel, context: object, argument: string): Created {
  const plugin = loaded!.plugin as Plugin & { create(context: object): Created };
  const created = refusePromise(plugin.create({ options: loaded!.options, ...context }), 'create');
  if (typeof created !== 'function') throw new Error(`create must return a function of the ${argument}`);
  return created;
}
