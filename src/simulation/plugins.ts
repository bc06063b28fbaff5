import { withModelsLoaded } from '../plugins/models.js';
import type { Use } from './settings.js';
import type { Setup } from './simulation.js';

async function loaded(use: Use): Promise<Use> {
  return { ...use, station: await withModelsLoaded(use.station) };
}

/** Loads the files that stand for a run's models. `evaluate` gets its own load, so not even a module's state is shared. */
export async function withPlugins(setup: Setup): Promise<Setup> {
  return {
    ...setup,
    settings: await withModelsLoaded(setup.settings),
    use: await loaded(setup.use),
    useInEvaluate: await loaded(setup.use),
  };
}
