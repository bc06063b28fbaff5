// Whether the links that a scenario can have lie in the range for which its path loss model is valid.
import { extent } from 'simple-statistics';
import { isPluginModel } from '../../plugins/models.js';
import { regionOf } from '../network.js';
import { buildPopulation, type PopulationSettings } from '../population.js';
import { offsetFrom, type Coordinates, type Region } from '../region/region.js';
import type { WorldSettings } from '../world.js';
import { pathLossModels } from './path-loss/models.js';

/** The shortest and the longest link from a disc to any site, in m. */
function fromDisc(region: Region, [x, y]: Coordinates, size: number): number[] {
  const [least, most] = extent(region.sites.map((site) => Math.hypot(...offsetFrom(region, site, x, y))));
  return [least - size, most + size];
}

/** Lengths in m whose least and greatest bound a population's links. Users who move may get anywhere. */
function lengthsOf(population: PopulationSettings, settings: WorldSettings, timePasses: boolean): number[] {
  const { placement = 'uniform', mobility } = population;
  const region = regionOf(settings);
  const moves = timePasses && buildPopulation(population, settings).topSpeed > 0;
  if (placement === 'uniform' || moves || isPluginModel(mobility)) return [0, Infinity];
  if ('ring' in placement) return [placement.ring[0], region.sites.length > 1 ? Infinity : placement.ring[1]];
  if ('file' in placement)
    return (placement as { places?: Coordinates[] }).places!.flatMap((place) => fromDisc(region, place, 0));
  return 'at' in placement ? fromDisc(region, placement.at, 0) : fromDisc(region, placement.around, placement.radius);
}

/** A warning for each way in which users can leave the path loss model's valid range, where it is extrapolated. */
export function rangeWarnings(settings: WorldSettings, timePasses: boolean): string[] {
  const { cell, radio, users } = settings;
  const placed = users.filter(({ gains }) => !gains);
  if (isPluginModel(radio.path_loss) || placed.length === 0) return [];
  const region = regionOf(settings);
  const longest = region.shortest ? region.span / 2 : region.span - region.radius;
  const [min_distance, radius] = extent(
    placed.flatMap((population) => lengthsOf(population, settings, timePasses)),
  ).map((length) => Math.min(longest, Math.max(cell.min_distance, length)));
  // A model reads `min_distance` and `radius` only to tell whether it is used within its range.
  return pathLossModels.build(radio.path_loss, { ...cell, min_distance, radius }).rangeWarnings;
}
