import { resolve } from 'node:path';
import { looseName, matchName } from '../input/suggest.js';
import { isPluginPath } from '../strategies/plugin.js';
import type { Draft } from './draft.js';
import { namedAt } from './entries.js';
import { childOf, startsWith } from './paths.js';
import type { Resources } from './resources.js';
import { oneLine, sweepMaps } from './sweep.js';

/** Changes to a scenario as it is loaded. */
export interface Overrides {
  /** Values by dotted path, as for `--set`. Quantities are written as in the file. */
  set?: Record<string, unknown>;
  /** Replaces the scenario's list, as `--strategy` does: labels in the scenario, built-in names, or plug-in files. */
  strategies?: string[];
}

/** Flags that stand for a key, so that a fault in one is blamed on the flag that was typed. */
const FLAGS: Record<string, string> = { seed: '--seed', replications: '--replications' };

function entriesOf({ tree }: Draft): unknown[] {
  const list = childOf(tree, 'strategies');
  return Array.isArray(list) ? list : [];
}

/** Loads the plug-ins of a draft, so that paths can name them. */
async function loadPlugins(draft: Draft, resources: Resources): Promise<void> {
  for (const [index, entry] of entriesOf(draft).entries()) {
    const use = typeof entry === 'string' ? entry : childOf(entry, 'use');
    if (typeof use === 'string' && isPluginPath(use))
      await draft.blame(() => namedAt(['strategies', index], () => resources.strategy(use)));
  }
}

/** Takes the keys that an override has made pointless out of the sweep, and says so. */
async function unsweep(
  draft: Draft,
  isPointless: (dotted: string) => boolean,
  origin: string,
  resources: Resources,
): Promise<Draft> {
  for (const { map, at } of await draft.blame(() => sweepMaps(draft.tree))) {
    const dropped = Object.keys(map).filter(isPointless);
    if (dropped.length === 0) continue;
    resources.warn(`because of ${origin}, ${dropped.join(' and ')} is not swept`);
    const kept = Object.entries(map).filter(([dotted]) => !dropped.includes(dotted));
    draft = draft.with(at, Object.fromEntries(kept), draft.originOf(at));
  }
  return draft;
}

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
  draft = draft.with(['strategies'], after, '--strategy');
  await loadPlugins(draft, resources);
  const gone = labels.filter((label) => !labelsOf(after).includes(label));
  const isPointless = (dotted: string): boolean =>
    dotted === 'strategies' || gone.some((label) => dotted.startsWith(`strategies.${label}.`));
  return unsweep(draft, isPointless, '--strategy', resources);
}

export async function applyOverrides(
  draft: Draft,
  { set = {}, strategies = [] }: Overrides,
  resources: Resources,
): Promise<Draft> {
  if (strategies.length > 0) draft = await replaceStrategies(draft, strategies, resources);
  for (const [dotted, value] of Object.entries(set)) {
    const origin = Object.hasOwn(FLAGS, dotted)
      ? `${FLAGS[dotted]} ${oneLine(value)}`
      : `--set ${dotted}=${oneLine(value)}`;
    const [first, ...rest] = dotted.split('.');
    if (looseName(first) === 'sweep' && rest.length > 0) {
      const maps = await draft.blame(() => sweepMaps(draft.tree));
      for (const at of maps.length > 0 ? maps.map((map) => map.at) : [['sweep']])
        draft = draft.with([...at, rest.join('.')], value, origin);
      continue;
    }
    if (looseName(first) === 'strategies' && rest.length > 0) await loadPlugins(draft, resources);
    draft = draft.with(draft.resolve(dotted, origin), value, origin);
    draft = await unsweep(draft, (swept) => startsWith(swept.split('.'), dotted.split('.')), origin, resources);
  }
  await loadPlugins(draft, resources);
  return draft;
}
