import { InputError, KeyError } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import { mayPlace, type PlacesFile } from '../../world/region/placement.js';
import type { MapOrigin } from '../../world/region/places.js';
import { distanceToSite, type Coordinates, type Region } from '../../world/region/region.js';
import { nameUnusedColumns, readPlaces } from './places.js';

/** Each row's user position, in m. `ofSites` is the origin of a network's sites, if they were moved or projected. */
export async function loadPlaces(
  settings: PlacesFile,
  region: Region,
  ofSites: MapOrigin | undefined,
  warn: Warn,
): Promise<Coordinates[]> {
  const { file, base_station: station } = settings;
  const originFor = (inDegrees: boolean): MapOrigin | undefined => {
    const fits = (origin?: MapOrigin): boolean => !!origin && Array.isArray(origin) !== inDegrees;
    if (station && !fits(station))
      throw new KeyError(
        ['base_station'],
        `the places are in ${inDegrees ? 'degrees, so write { lat: ..., lon: ... }' : 'metres, so write [x, y]'}`,
      );
    if (station && inDegrees && fits(ofSites))
      throw new KeyError(['base_station'], 'has no use, since the places lie on the map of the sites', true);
    const origin = [station, ofSites].find(fits);
    if (origin || !inDegrees) return origin;
    throw new KeyError(
      [],
      'the places are in degrees; say where [0, 0] lies, in "base_station: { lat: ..., lon: ... }" beside the file',
    );
  };
  const read = await readPlaces(settings, originFor, warn);
  for (const { at, line } of read.places) {
    // Under wrap-around any point lies in some copy of the layout.
    const isBeyond = region.shortest && Math.hypot(...at) > region.reach;
    if (!isBeyond && mayPlace(region, ...at)) continue;
    const distance = isBeyond ? Math.hypot(...at) : distanceToSite(region, ...at);
    const advice =
      distance < region.nearest
        ? 'lower cell.min_distance'
        : 'make the cells larger, or keep the nearer places with "within"';
    throw new InputError(
      `this place is ${Math.round(distance)} m from ${isBeyond ? 'the origin' : 'the nearest site'}, and users can be placed only ${region.bounds}; ${advice}`,
      { file, line },
    );
  }
  nameUnusedColumns(settings, read, [], warn);
  return read.places.map(({ at }) => at);
}
