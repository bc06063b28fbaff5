// The stored scenario at its sweep points, with every default and unit filled in. No plug-in is loaded for it.
import { basename } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { isBefore04, type Manifest } from '../../campaign/store/manifest.js';
import { wattsToDbm } from '../../common/decibels.js';
import { InputError, KeyError, type KeyPath } from '../../common/errors.js';
import { conform, type LeafVisitor } from '../../input/conform.js';
import { parseNumber } from '../../input/numbers.js';
import { childOf, isMap } from '../../input/shapes.js';
import { matchName } from '../../input/suggest.js';
import { bareUnit } from '../../input/units.js';
import { handoverTiming } from '../../plugins/kinds.js';
import { resolvePath, valueAt, withValue, type EntryNamer } from '../../scenario/draft/paths.js';
import { inMs } from '../../scenario/point/defaults.js';
import { hasOwnTable } from '../../scenario/point/link.js';
import { inFull } from '../../scenario/point/point.js';
import type { DerivedDefault } from '../../scenario/scenario.js';
import { entrySchema, scenarioSchema } from '../../scenario/schema.js';
import { expandSweep, oneLine, type Choice } from '../../scenario/sweep/sweep.js';
import { timingOf } from '../../simulation/settings.js';
import { predictorModels } from '../../station/predictor/models.js';
import { BUILT_INS } from '../../strategies/built-ins.js';
import { mobilityModels } from '../../world/mobility/models.js';
import { antennaOf } from '../../world/network.js';
import { maxPowerOf } from '../../world/population.js';
import { highLossShare } from '../../world/radio/path-loss/indoors.js';
import { Setting } from './setting.js';

const withUnits: LeafVisitor = (value, { quantity }) => {
  const isBare = typeof value === 'number' || (typeof value === 'string' && parseNumber(value) !== undefined);
  const unit = isBare && quantity && bareUnit(quantity[0]);
  return unit ? `${value} ${unit}` : value;
};

/** Fills in the default target that `fractional` power had before version 0.4, which a swept model does not state. */
function withOldTarget(tree: unknown, key?: string): unknown {
  if (key === 'power' && matchName(oneLine(childOf(tree, 'model') ?? tree), ['fractional']))
    return { model: 'fractional', target: '-100 dBm', ...(isMap(tree) && tree) };
  if (Array.isArray(tree)) return tree.map((item) => withOldTarget(item));
  return isMap(tree)
    ? Object.fromEntries(Object.entries(tree).map(([own, value]) => [own, withOldTarget(value, own)]))
    : tree;
}

/** An entry in full: its label, the `station` that holds for it, and a built-in's options with their defaults. */
function entryInFull(given: unknown, station: object, { plugins }: Manifest): object {
  const entry = conform(entrySchema, isMap(given) ? given : { use: given }).written as Record<string, unknown>;
  const { use, label, sees, access, sim, ...options } = entry;
  const builtIn = BUILT_INS.find(({ name }) => matchName(String(use), [name]));
  const name =
    builtIn?.name ?? plugins?.find(({ file }) => file === use)?.name ?? basename(String(use)).replace(/\.\w+$/, '');
  const written = builtIn ? conform(builtIn.options ?? z.object({}), options, withUnits).written : options;
  return {
    label: label ?? name,
    sees,
    access,
    ...station,
    ...(sim as object),
    strategy: { use: builtIn?.name ?? use, ...(written as object) },
  };
}

/** A derived default in full. A predictor is stored by its name, and has options with defaults of their own. */
function derivedValue(path: KeyPath, text: string): unknown {
  return path.at(-1) === 'predictor' ? conform(predictorModels.schema, text, withUnits).written : text;
}

/** One point's tree, with every default and unit. */
function treeAt(base: unknown, choices: Choice[], derived: DerivedDefault[], manifest: Manifest): unknown {
  const nameOf: EntryNamer = (list, entry) => {
    if (list === 'users') return oneLine(childOf(entry, 'name') ?? 'users');
    if (list !== 'strategies') return undefined;
    const named = entryInFull({ use: childOf(entry, 'use') ?? entry, label: childOf(entry, 'label') }, {}, manifest);
    return oneLine(childOf(named, 'label'));
  };
  const depthOf = ({ dotted }: Choice): number => dotted.split('.').length;
  const given = choices
    .toSorted((a, b) => depthOf(a) - depthOf(b))
    .reduce((tree, { dotted, value }) => withValue(tree, resolvePath(tree, dotted, nameOf), value), base);
  const isOld = isBefore04(manifest);
  const { value, written } = conform(scenarioSchema, inFull(isOld ? withOldTarget(given) : given), withUnits);
  let tree = written;
  const fill = (path: KeyPath, fallback: unknown): unknown =>
    (tree = withValue(tree, path, valueAt(tree, path) ?? fallback));
  if (value.time) tree = withValue(tree, ['time', 'slot'], inMs(timingOf(value.time).slot));
  for (const [path, text] of derived)
    if (path[0] !== 'strategies') tree = withValue(tree, path, derivedValue(path, text));
  if (value.time) fill(['station', 'epoch'], valueAt(tree, ['time', 'epoch']));
  if (isMap(value.network)) {
    fill(['network', 'antenna'], antennaOf(value.network).model);
    fill(['network', 'sectors'], 1);
    const failure = ['network', 'handover', 'failure'];
    if (value.network.handover.model !== 'none')
      tree = withValue(
        tree,
        failure,
        conform(handoverTiming.shape.failure, isOld ? 'none' : (valueAt(tree, failure) ?? {}), withUnits).written,
      );
    tree = conform(scenarioSchema, tree, withUnits).written;
  }
  const highLoss = isOld ? 0.5 : highLossShare(undefined, value.cell.carrier);
  if (highLoss && value.users.some(({ indoor }) => indoor))
    fill(['radio', 'path_loss', 'high_loss'], `${100 * highLoss} %`);
  value.users.forEach((population, k) => {
    if (!population.trace && !population.gains) {
      fill(['users', k, 'mobility'], { model: mobilityModels.names[0] });
      if (!mobilityModels.traitsOf(population.mobility?.model ?? '').placesItself)
        fill(['users', k, 'placement'], 'uniform');
    }
    const limit = wattsToDbm(maxPowerOf(population, value.cell));
    if (value.cell.direction === 'uplink' && population.max_power === undefined)
      fill(['users', k, 'max_power'], `${+limit!.toFixed(6)} dBm`);
  });
  if (hasOwnTable(value.radio.link)) tree = withValue(tree, ['radio', 'link', 'gap'], undefined);
  if (isOld) tree = withValue(tree, ['station', 'blocks'], 'channel');
  const station = childOf(tree, 'station') as object;
  const entries = (childOf(tree, 'strategies') as unknown[]).map((entry) => entryInFull(entry, station, manifest));
  tree = withValue(tree, ['strategies'], entries);
  for (const [path, text] of derived)
    if (path[0] === 'strategies') tree = withValue(tree, path.toSpliced(2, 1), derivedValue(path, text));
  return tree;
}

/** The whole scenario as a `Setting`. It has no points if its text cannot be read, so that nothing is claimed. */
export function settingsOf(manifest: Manifest): Setting {
  try {
    const written: unknown = parse(manifest.portable_scenario);
    const base = withValue(written, ['sweep'], {});
    // A grid has many points but few values, so only the points that bring a new value are built.
    const seen = new Set<string>();
    const isNew = ([choices, derived]: [Choice[], DerivedDefault[]]): boolean => {
      const before = seen.size;
      for (const { at, value } of choices) seen.add(JSON.stringify([at, value]));
      seen.add(JSON.stringify(derived));
      return choices.length === 0 || seen.size > before;
    };
    const trees = expandSweep(written)
      .map((choices, k): [Choice[], DerivedDefault[]] => [choices, manifest.derived_defaults?.[k] ?? []])
      .filter(isNew)
      .map(([choices, derived]) => treeAt(base, choices, derived, manifest));
    return new Setting(trees, manifest.plugins);
  } catch (error) {
    if (error instanceof InputError || error instanceof KeyError) return new Setting([], manifest.plugins);
    throw error;
  }
}
