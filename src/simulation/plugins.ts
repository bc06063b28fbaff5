import { withModelsLoaded } from '../plugins/models.js';
import type { EntrySettings } from '../station/settings.js';
import type { Setup } from './simulation.js';

async function loaded(entry: EntrySettings): Promise<EntrySettings> {
  return { ...entry, station: await withModelsLoaded(entry.station) };
}

/** Loads the files that stand for a run's models. `evaluate` gets its own load, so not even a module's state is shared. */
export async function withPlugins(setup: Setup): Promise<Setup> {
  return {
    ...setup,
    settings: await withModelsLoaded(setup.settings),
    entry: await loaded(setup.entry),
    entryInEvaluate: await loaded(setup.entry),
  };
}
