import { z } from 'zod';
import { InputError } from '../common/errors.js';
import type { Random } from '../engine/random.js';
import { quantity } from '../input/fields.js';
import type { CellSettings } from './cell.js';

/** In m east and north of the origin. */
export type Coordinates = [x: number, y: number];

/** The ground that users are placed on and move over, and the sites that stand on it. */
export interface Region {
  readonly sites: readonly Coordinates[];
  /** In m: nobody is placed nearer to a site than `nearest`, and no point is further from the origin than `reach`. */
  readonly nearest: number;
  readonly reach: number;
  /** `slack` is a factor on the region's size that forgives rounding. */
  contains(x: number, y: number, slack?: number): boolean;
  distanceToSite(x: number, y: number): number;
  /** Uniform over where users may be placed. */
  drawPoint(random: Random): Coordinates;
  /** The two times at which the line through (x, y) with this velocity is on the edge; none if it never is. */
  crossings(x: number, y: number, vx: number, vy: number): [number, number] | undefined;
  /** The heading that leads straight out at a point of the edge, in rad. */
  outwardAt(x: number, y: number): number;
  /** How far from the middle a street ends that runs along an axis, this far from it. */
  streetEnd(offset: number): number;
}

/** Uniform over the area between two circles. */
function pointInRing(inner: number, outer: number, random: Random): Coordinates {
  const radius = Math.sqrt(inner ** 2 + (outer ** 2 - inner ** 2) * random());
  const angle = 2 * Math.PI * random();
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

/** One cell: a disc around its site, which is the origin. */
export function regionOf({ radius, min_distance: nearest }: Pick<CellSettings, 'radius' | 'min_distance'>): Region {
  return {
    sites: [[0, 0]],
    nearest,
    reach: radius,
    contains: (x, y, slack = 1) => Math.hypot(x, y) <= radius * slack,
    distanceToSite: (x, y) => Math.hypot(x, y),
    drawPoint: (random) => pointInRing(nearest, radius, random),
    crossings(x, y, vx, vy) {
      const squared = vx * vx + vy * vy;
      const closest = -(x * vx + y * vy) / squared;
      const half = Math.sqrt((radius ** 2 - (x + vx * closest) ** 2 - (y + vy * closest) ** 2) / squared);
      return half >= 0 ? [closest - half, closest + half] : undefined;
    },
    outwardAt: (x, y) => Math.atan2(y, x),
    streetEnd: (offset) => Math.sqrt(Math.max(0, radius ** 2 - offset ** 2)),
  };
}

export const coordinatesSchema = z.tuple([quantity('length'), quantity('length')]);
const distance = quantity('length', { min: 0 });

export const placementSchema = z.union([
  z.literal('uniform'),
  z.strictObject({ at: coordinatesSchema.describe('Everyone at this point, east and north of the base station.') }),
  z.strictObject({ ring: z.tuple([distance, distance]).describe('Uniform between these distances.') }),
  z.strictObject({
    around: coordinatesSchema.describe("A hotspot's centre."),
    radius: quantity('length', { above: 0 }).describe(
      'Uniform over the part of the hotspot where users may be placed.',
    ),
  }),
]);

type Placement = z.output<typeof placementSchema>;

/** Forgives the rounding in a point that is meant to lie on a circle. */
const SLACK = 1 + 1e-12;

/** How to draw a starting point. Throws where the placement lies outside the region or nearer than `min_distance`. */
export function placer(placement: Placement, region: Region): (random: Random) => Coordinates {
  const { nearest, reach: radius } = region;
  const outside = (): InputError =>
    new InputError(
      `users can be placed only from ${nearest} m (cell.min_distance) to ${radius} m (cell.radius) from the base station`,
    );
  if (placement === 'uniform') return (random) => region.drawPoint(random);
  if ('at' in placement) {
    if (region.distanceToSite(...placement.at) * SLACK < nearest || !region.contains(...placement.at, SLACK))
      throw outside();
    return () => placement.at;
  }
  if ('ring' in placement) {
    const [inner, outer] = placement.ring;
    if (inner > outer) throw new InputError('the inner distance of a ring must come first');
    if (outer < nearest || outer > radius) throw outside();
    return (random) => pointInRing(Math.max(inner, nearest), outer, random);
  }
  const [x, y] = placement.around;
  const away = Math.hypot(x, y);
  const [inner, outer] = [Math.max(nearest, away - placement.radius), Math.min(radius, away + placement.radius)];
  if (!(inner < outer)) throw outside();
  // Draws from the sector of the ring that the hotspot spans, so that a good share falls inside it.
  const spread = away > placement.radius ? Math.asin(placement.radius / away) : Math.PI;
  return (random) => {
    for (;;) {
      const distance = Math.hypot(...pointInRing(inner, outer, random));
      const angle = Math.atan2(y, x) + spread * (2 * random() - 1);
      const point: Coordinates = [distance * Math.cos(angle), distance * Math.sin(angle)];
      if (Math.hypot(point[0] - x, point[1] - y) <= placement.radius * SLACK) return point;
    }
  };
}
