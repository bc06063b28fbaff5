import { resolve } from 'node:path';
import { InputError, quote } from '../../common/errors.js';
import { checkOptionNames } from '../../input/options.js';
import { isMap } from '../../input/shapes.js';
import { matchName } from '../../input/suggest.js';
import { isPluginPath } from '../../plugins/load.js';
import type { Resources } from '../point/resources.js';
import { oneLine } from '../sweep/sweep.js';
import { Assigner, entriesOf, loadPlugins, rekeySweep } from './assignments.js';
import type { Draft } from './draft.js';
import { startsWith } from './paths.js';

/** Changes to a scenario as it is loaded. */
export interface Overrides {
  /** Values by dotted path, as for `--set`, in a map or as pairs. Quantities are written as in the file. */
  set?: Record<string, unknown> | [path: string, value: unknown][];
  /** Replaces the scenario's list, as `--strategy` does: labels in the scenario, built-in names, or plug-in files. */
  strategies?: string[];
}

/** Throws an InputError for overrides that a program got wrong. */
export function checkOverrides(overrides: Overrides): void {
  checkOptionNames('loadScenario', overrides, ['set', 'strategies']);
  const { set = {}, strategies = [] } = overrides;
  const isPair = (item: unknown): boolean => Array.isArray(item) && item.length === 2 && typeof item[0] === 'string';
  if (Array.isArray(set) ? !set.every(isPair) : !isMap(set) || Symbol.iterator in set)
    throw new InputError('"set" is a plain object or a list of pairs, such as { "cell.channels": 4 }');
  if (!Array.isArray(strategies) || strategies.some((name) => typeof name !== 'string'))
    throw new InputError(`"strategies" is a list of names, such as ["anneal"], not ${quote(strategies)}`);
}

/** Flags that stand for a key, so that a fault in one is blamed on the flag that was typed. */
const FLAGS: Record<string, string> = { seed: '--seed', replications: '--replications' };

async function replaceStrategies(draft: Draft, names: string[], resources: Resources): Promise<Draft> {
  const labelsOf = (entries: unknown[]): string[] =>
    entries.map((entry) => resources.nameOf('strategies', entry) ?? '');
  // The scenario's plug-ins are loaded only to learn their names; one that is being replaced may well be broken.
  await loadPlugins(draft, resources).catch(() => {});
  const before = entriesOf(draft);
  const labels = labelsOf(before);
  const after = names.map((name) => {
    const label = matchName(name, labels);
    return label ? before[labels.indexOf(label)] : isPluginPath(name) ? resolve(name) : name;
  });
  const original = draft;
  draft = draft.with(['strategies'], after, '--strategy');
  await loadPlugins(draft, resources);
  const rename = (dotted: string): string | undefined => {
    const path = original.find(dotted);
    if (!path || !startsWith(path, ['strategies'])) return dotted;
    const position = path.length > 1 ? labelsOf(after).indexOf(labels[Number(path[1])]) : -1;
    if (position < 0) return undefined;
    // A swept key that names an entry by position is renumbered to the entry's new position.
    return draft.find(dotted)?.[1] === position ? dotted : path.with(1, position).join('.');
  };
  return rekeySweep(draft, rename, '--strategy', resources);
}

export async function applyOverrides(
  draft: Draft,
  { set = {}, strategies = [] }: Overrides,
  resources: Resources,
): Promise<Draft> {
  if (strategies.length > 0) draft = await replaceStrategies(draft, strategies, resources);
  const assigner = new Assigner(draft, resources);
  for (const [dotted, value] of Array.isArray(set) ? set : Object.entries(set)) {
    const origin = Object.hasOwn(FLAGS, dotted)
      ? `${FLAGS[dotted]} ${oneLine(value)}`
      : `--set ${dotted}=${oneLine(value)}`;
    await assigner.assign({ dotted, value, origin });
  }
  await loadPlugins(assigner.draft, resources);
  return assigner.draft;
}
