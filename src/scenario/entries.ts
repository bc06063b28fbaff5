import { quote } from '../common/errors.js';
import type { LeafVisitor } from '../input/conform.js';
import { KeyError, under } from '../input/key-error.js';
import { modelsIn } from '../plugins/models.js';
import { powerModels } from '../station/power/models.js';
import { traitsOfStrategy } from '../strategies/built-ins.js';
import { resolveEntrySettings, stationPath } from './entry-settings.js';
import { childOf } from './paths.js';
import { checkOptions, conformWithPlugins, namedAt } from './plugins.js';
import type { Resources } from './resources.js';
import type { Point, StrategyEntry } from './scenario.js';
import { entrySchema } from './schema.js';

/** Finds and configures each strategy. Also gives each entry as it would be written in full. */
export async function resolveEntries(
  list: unknown[],
  { settings, station }: Pick<Point, 'settings' | 'station'>,
  resources: Resources,
  visit: LeafVisitor,
): Promise<{ entry: StrategyEntry; written: object }[]> {
  const resolved: { entry: StrategyEntry; written: object }[] = [];
  for (const [index, given] of list.entries()) {
    const path = ['strategies', index];
    const { value, written } = await conformWithPlugins(
      entrySchema,
      typeof given === 'string' ? { use: given } : given,
      resources,
    );
    const { use: name, label: wanted, sees, access, sim, ...rest } = value;
    const used = resolveEntrySettings({ sees, access, sim }, path, station, settings, resources.warn);
    const found = await namedAt(typeof given === 'string' ? path : [...path, 'use'], () => resources.strategy(name));
    const [use, label] = [found.file ?? found.strategy.name, wanted ?? found.strategy.name];
    if (resolved.some(({ entry }) => entry.label === label))
      throw new KeyError(path, `the label ${quote(label)} is taken; give each entry its own "label"`);
    if (powerModels.traitsOf(used.station.power.model).needsPowers && !found.file)
      throw new KeyError(
        stationPath(value, path, 'power'),
        `${use} sets no powers; give "sim: { power: strategy }" only to the plug-ins that do`,
      );
    const checked = await checkOptions(found.strategy, rest, path, resources, visit);
    const { written: options, keyed: keyedOptions } = checked;
    under(path, () => traitsOfStrategy(use).check?.(found.strategy.options!.parse(options), used.station));
    const inputs = [found, checked, ...modelsIn(used.station)].flatMap((part) => part.inputs ?? []);
    resolved.push({
      entry: { label, use, ...used, options, codeDigest: found.digest, keyedOptions, inputs },
      written: {
        use,
        ...(wanted !== undefined && { label }),
        sees,
        access,
        ...(sim && { sim: childOf(written, 'sim') }),
        ...(options as object),
      },
    });
  }
  return resolved;
}
