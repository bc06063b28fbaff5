import type { Random } from '../engine/random.js';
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
export function pointInRing(inner: number, outer: number, random: Random): Coordinates {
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
