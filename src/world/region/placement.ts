import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import { StreamKey, type Random } from '../../engine/random.js';
import { filePath, quantity } from '../../input/fields.js';
import { originSchema, placeTable } from './places.js';
import {
  coordinatesSchema,
  distanceToSite,
  drawPoint,
  offsetFrom,
  pointInRing,
  SLACK,
  tryRing,
  type Coordinates,
  type Region,
} from './region.js';

const distance = quantity('length', { min: 0 });

const placesFile = z.strictObject({
  file: filePath().describe('A table or GeoJSON with a row for each user, in metres or degrees.'),
  ...placeTable.shape,
  base_station: originSchema
    .optional()
    .describe("The file's place that becomes [0, 0]. Default: the layout's `origin`. Degrees need one of the two."),
});

export type PlacesFile = z.output<typeof placesFile>;

export const placementSchema = z.union([
  z.literal('uniform'),
  z.strictObject({
    at: coordinatesSchema.describe(
      "Everyone at this point, east and north of the base station, or in a network's coordinates.",
    ),
  }),
  z.strictObject({
    ring: z.tuple([distance, distance]).describe('Uniform between these distances from the nearest site.'),
  }),
  z.strictObject({
    around: coordinatesSchema.describe("A hotspot's centre."),
    radius: quantity('length', { above: 0 }).describe(
      'Uniform over the part of the hotspot where users may be placed.',
    ),
  }),
  placesFile,
]);

/** A placement, after readers/places/users.ts has put the rows of any file into `places`, in m. */
type Placement = z.output<typeof placementSchema> & { places?: readonly Coordinates[] };

/** One draw of rejection sampling: a place, or undefined if the draw is rejected. */
type Attempt = (random: Random) => Coordinates | undefined;

/** A placement that finds no place in this many tries counts as having none at all. */
const TRIES = 20_000;

export function mayPlace(region: Region, x: number, y: number): boolean {
  return distanceToSite(region, x, y) * SLACK >= region.nearest && region.contains(x, y, SLACK);
}

/** Draws from the sector of the ring that the hotspot spans, so that a good share falls inside it. */
function hotspotInDisc({ nearest, radius }: Region, [x, y]: Coordinates, size: number): Attempt {
  const away = Math.hypot(x, y);
  const [inner, outer] = [Math.max(nearest, away - size), Math.min(radius, away + size)];
  const spread = away > size ? Math.asin(size / away) : Math.PI;
  return (random) => {
    if (!(inner < outer)) return undefined;
    const distance = Math.hypot(...pointInRing(inner, outer, random));
    const angle = Math.atan2(y, x) + spread * (2 * random() - 1);
    const point: Coordinates = [distance * Math.cos(angle), distance * Math.sin(angle)];
    return Math.hypot(point[0] - x, point[1] - y) <= size * SLACK ? point : undefined;
  };
}

/** Draws from the smaller of the hotspot and the region. */
function hotspotInNetwork(region: Region, centre: Coordinates, size: number): Attempt {
  const isSmall = size ** 2 < region.sites.length * region.radius ** 2 && size < region.span / 2;
  return (random) => {
    const [east, north] = pointInRing(0, size, random);
    const [x, y] = isSmall ? [centre[0] + east, centre[1] + north] : drawPoint(region, random);
    return Math.hypot(...offsetFrom(region, centre, x, y)) <= size && mayPlace(region, x, y) ? [x, y] : undefined;
  };
}

function attemptAt(
  placement: Exclude<z.output<typeof placementSchema>, 'uniform' | PlacesFile>,
  region: Region,
): Attempt {
  if ('at' in placement) {
    const point = mayPlace(region, ...placement.at) ? placement.at : undefined;
    return () => point;
  }
  if ('around' in placement)
    return (region.isDisc ? hotspotInDisc : hotspotInNetwork)(region, placement.around, placement.radius);
  const [inner, outer] = placement.ring;
  if (inner > outer) throw new InputError('the inner distance of a ring must come first');
  if (outer < region.nearest || outer > region.radius) return () => undefined;
  return (random) => tryRing(region, Math.max(inner, region.nearest), outer, random);
}

/** How to draw the start of user `serial`. Throws if the placement is outside the region or within `min_distance`. */
export function placer(placement: Placement, region: Region): (random: Random, serial: number) => Coordinates {
  if (placement === 'uniform') return (random) => drawPoint(region, random);
  if ('file' in placement) return (_, serial) => placement.places![serial];
  const attempt = attemptAt(placement, region);
  const trial = StreamKey.root(0, 0).open();
  for (let tries = 0; !attempt(trial); tries++)
    if (tries === TRIES) throw new InputError(`users can be placed only ${region.bounds}`);
  return (random) => {
    for (;;) {
      const point = attempt(random);
      if (point) return point;
    }
  };
}
