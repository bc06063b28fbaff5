// Populations whose users are the rows of a file of places.
import { KeyError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { RunSettings } from '../../simulation/settings.js';
import { originOf, regionOf, type Deployment } from '../../world/network.js';
import type { PopulationSettings } from '../../world/population.js';
import { blamingKey } from './plugins.js';
import type { Resources } from './resources.js';

/** The populations, of which those with a `placement.file` have its places and their count. */
export async function withPlaces(
  { users, events }: Pick<RunSettings, 'users' | 'events'>,
  deployment: Deployment,
  resources: Resources,
): Promise<PopulationSettings[]> {
  const resolved = [...users];
  for (const [k, population] of users.entries()) {
    const { name, placement = 'uniform', count, arrivals, trace, gains } = population;
    if (placement === 'uniform' || !('file' in placement) || trace || gains) continue;
    const newcomers =
      'cannot go with a file of places, which has a row for each user; give the newcomers a population of their own';
    if (arrivals !== undefined) throw new KeyError(['users', k, 'arrivals'], newcomers, true);
    const event = events.findIndex(({ users, arrive }) => users === name && arrive);
    if (event >= 0) throw new KeyError(['events', event, 'arrive'], newcomers, true);
    const at = ['users', k, 'placement'];
    const region = regionOf(deployment);
    const places = await blamingKey(
      [...at, 'file'],
      () => resources.places(placement, region, originOf(deployment.network)),
      at,
    );
    if (count !== undefined && count !== places.length)
      throw new KeyError(
        ['users', k, 'count'],
        `the file has ${counted(places.length, 'place')}, with a user at each; remove this key`,
      );
    // The file's name is blanked, so that a run's key depends on the places alone.
    resolved[k] = { ...population, count: places.length, placement: Object.assign({ file: '' }, { places }) };
  }
  return resolved;
}
