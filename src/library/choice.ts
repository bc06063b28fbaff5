import { dirname } from 'node:path';
import { InputError, KeyError, quote } from '../common/errors.js';
import { resolveEntrySettings } from '../scenario/point/entries.js';
import { checkMargin } from '../scenario/point/margins.js';
import { checkMemory } from '../scenario/point/memory.js';
import { conformWithPlugins } from '../scenario/point/plugins.js';
import { Resources } from '../scenario/point/resources.js';
import type { Point, Scenario, StrategyEntry } from '../scenario/scenario.js';
import { givenEntrySchema } from '../scenario/schema.js';
import { GROUPER } from '../station/role.js';
import type { EntrySettings } from '../station/settings.js';
import { pathsFrom } from '../strategies/configure.js';

/** Which world of a scenario to run. */
export interface WorldChoice {
  /** The replication's number, from 0; default 0. */
  replication?: number;
  /** An index into `scenario.points`; needed where there are several. */
  point?: number;
}

export function worldOf(
  { points }: Scenario,
  { point: index, replication = 0 }: WorldChoice,
): { point: Point; replication: number } {
  const point = points[index ?? (points.length === 1 ? 0 : -1)] as Point | undefined;
  if (!point)
    throw new InputError(
      `the scenario has ${points.length} sweep points; give a "point" from 0 to ${points.length - 1}`,
    );
  if (!Number.isInteger(replication) || replication < 0)
    throw new InputError(`the replication must be a whole number from 0, not ${quote(replication)}`);
  return { point, replication };
}

/** Throws an InputError where a list of recorded gains has no file for the replication. */
export function checkRecorded(point: Point, replication: number): void {
  const { settings } = point;
  for (const [name, { files, perReplication }] of settings.recordings) {
    if (perReplication && replication >= files.length)
      throw new InputError(
        `the gains of ${quote(name)} have no file for replication ${replication}; give one from 0 to ${files.length - 1}, or list more files`,
      );
  }
}

/** Emits a run's warning as a process warning, since a program has no report for it to go in. */
export function warnOfRun(message: string): void {
  process.emitWarning(message);
}

/** An entry's settings from `given`, whose `sim` overrides the scenario's. Paths start at the scenario's folder. */
export async function entrySettingsAt(
  { file }: Scenario,
  point: Point,
  given: object,
  { role = GROUPER, sim }: Partial<Pick<StrategyEntry, 'role' | 'sim'>> = {},
): Promise<EntrySettings> {
  const folder = dirname(file);
  try {
    const { value } = await conformWithPlugins(givenEntrySchema, given, new Resources(folder), pathsFrom(folder));
    const entry = resolveEntrySettings({ ...value, role, sim: { ...sim, ...value.sim } }, [], point, warnOfRun);
    checkMemory(point.settings, [entry]);
    checkMargin(point, entry);
    return entry;
  } catch (error) {
    throw error instanceof KeyError ? new InputError(`${error.path.join('.')}: ${error.reason}`) : error;
  }
}
