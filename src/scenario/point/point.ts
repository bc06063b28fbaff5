import type { KeyPath } from '../../common/errors.js';
import type { LeafVisitor } from '../../input/conform.js';
import { childOf } from '../../input/shapes.js';
import type { Kind } from '../../input/units.js';
import { timingOf, type RunSettings } from '../../simulation/settings.js';
import { pathsFrom } from '../../strategies/configure.js';
import { originOf, regionOf } from '../../world/network.js';
import { withInherited } from '../draft/inheritance.js';
import type { DerivedDefault, Point } from '../scenario.js';
import { scenarioSchema } from '../schema.js';
import { checkedPrecision, checkSettings, withOwnTargets } from './checks.js';
import { derivedDefaults, withDefaultEvm, writtenKeys } from './defaults.js';
import { resolveEntries } from './entries.js';
import { checkInstants, checkRecordingsInInstants } from './instants.js';
import { resolveLink } from './link.js';
import { checkMargin } from './margins.js';
import { checkMemory } from './memory.js';
import { resolveNetwork } from './network.js';
import { withPlaces } from './places.js';
import { conformWithPlugins, blamingKey } from './plugins.js';
import { checkFileCounts, checkPredictors, loadGains } from './recorded-gains.js';
import type { Resources } from './resources.js';
import { withTrafficDefaults } from './traffic.js';
import { warningsAbout } from './warnings.js';

/** One tree of settings, checked and with its files loaded. */
export interface Resolved extends Omit<Point, 'values'> {
  name?: string;
  /** The tree as it would be written in full. */
  written: Record<string, unknown>;
  derived: DerivedDefault[];
  /** The paths in the tree that hold quantities. `files` has the paths that hold names of files. */
  quantities: { path: KeyPath; kinds: Kind[] }[];
  files: KeyPath[];
  /** The paths in `files` whose file is a plug-in model. */
  models: KeyPath[];
}

/** Expands what the schema cannot: the defaults under `traffic`, dotted targets of precision, and `based_on`. */
export function inFull(tree: unknown): unknown {
  return withInherited(withOwnTargets(withTrafficDefaults(tree)));
}

export async function resolvePoint(tree: unknown, resources: Resources): Promise<Resolved> {
  const [quantities, files]: [Resolved['quantities'], KeyPath[]] = [[], []];
  const models: KeyPath[] = [];
  const absolute = pathsFrom(resources.folder);
  const visit: LeafVisitor = (leaf, marks, path) => {
    if (marks.quantity) quantities.push({ path, kinds: marks.quantity });
    if (marks.file) files.push(path);
    if (marks.plugin) models.push(path);
    return absolute(leaf, marks, path);
  };
  const { value, written } = await conformWithPlugins(scenarioSchema, inFull(tree), resources, visit);
  const { name, seed, replications, drops, time, radio, station, events, record } = value;
  const { cell, network } = await resolveNetwork(value, tree, written, resources);
  const users = await withPlaces(value, { cell, network }, resources);
  const has = writtenKeys(tree);
  const timing = timingOf(time, drops);
  const link = await resolveLink({ radio, cell, time: timing, record }, tree, resources);
  const settings: RunSettings = {
    seed,
    time: timing,
    drops,
    timed: time !== undefined,
    network,
    cell,
    radio: withDefaultEvm({ cell, radio: { ...radio, link } }, has),
    users,
    events,
    record,
    traces: new Map(),
    recordings: new Map(),
  };
  checkInstants(settings);
  checkSettings(settings);
  for (const [k, { name: population, trace }] of users.entries()) {
    if (!trace) continue;
    const load = (): ReturnType<Resources['trace']> =>
      resources.trace(trace, {
        region: regionOf(settings),
        duration: settings.time.duration,
        network: network && { origin: originOf(network), hasListedSites: 'at' in network.layout },
      });
    settings.traces.set(population, await blamingKey(['users', k, 'trace', 'file'], load, ['users', k, 'trace']));
  }
  await loadGains(settings, resources);
  checkRecordingsInInstants(settings);
  const context = { settings, station, has };
  const strategies = await resolveEntries(childOf(written, 'strategies') as unknown[], context, resources, visit);
  strategies.forEach(({ entry }, k) => entry.codeDigest && files.push(['strategies', k, 'use']));
  const entries = strategies.map(({ entry }) => entry);
  checkPredictors(settings, entries);
  const precision = checkedPrecision(value.precision, replications);
  checkFileCounts(settings, replications, precision);
  checkMemory(settings, entries);
  for (const entry of entries) checkMargin(context, entry);
  return {
    name,
    replications,
    precision,
    settings,
    station,
    has,
    derived: derivedDefaults(context, entries),
    entries,
    strategies: entries.map(({ label }) => label),
    written: { ...(written as object), strategies: strategies.map((strategy) => strategy.written) },
    quantities,
    files,
    models,
  };
}

/** Adds a point's warnings to the scenario's, except those that repeat an earlier one but for its "(here ...)". */
export function noteWarnings({ settings, entries }: Resolved, resources: Resources, told: Set<string>): void {
  for (const warning of warningsAbout(settings, entries)) {
    const general = warning.replace(/ \(here .*/, '');
    if (!told.has(general)) resources.warn(warning);
    told.add(general);
  }
}
