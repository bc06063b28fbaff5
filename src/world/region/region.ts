import { z } from 'zod';
import type { Random } from '../../engine/random.js';
import { quantity } from '../../input/fields.js';
import type { CellSettings } from '../cell.js';

/** In m east and north of the origin. */
export type Coordinates = [x: number, y: number];

export const coordinatesSchema = z.tuple([quantity('length'), quantity('length')]);

/** The times at which a point that moves in a straight line enters an area and leaves it. */
export type Passage = [enters: number, exits: number];

/** The ground that users are placed on and move over, and the sites that stand on it. */
export interface Region {
  readonly sites: readonly Coordinates[];
  /** In m: users are placed from `nearest` to `radius` from their nearest site. */
  readonly nearest: number;
  readonly radius: number;
  /** In m: no place is further from the origin than `reach`, or from another place than `span`. */
  readonly reach: number;
  readonly span: number;
  /** What a message says of where users can be placed. */
  readonly bounds: string;
  /** Whether the straight line between any two points of the region stays inside it. */
  readonly isConvex: boolean;
  /** Whether the region is one disc around one site at the origin, for which there are quicker routines. */
  readonly isDisc?: boolean;
  /** Only under wrap-around, where copies of the sites fill the plane: the shortest copy of a displacement. */
  readonly shortest?: (x: number, y: number) => Coordinates;
  /** Whether the point lies in the region. `slack` is a factor on the region's size that forgives rounding. */
  contains(x: number, y: number, slack?: number): boolean;
  /** The spans of time, in order, in which a point at (x, y) at time 0 with this velocity is inside the region. */
  passages(x: number, y: number, vx: number, vy: number): Passage[];
  /** The heading that leads straight out at a point of the edge, in rad. */
  outwardAt(x: number, y: number): number;
  /** The least and the greatest coordinate on the street that runs through a point along an axis. */
  streetEnds(point: Coordinates, axis: number): [least: number, greatest: number];
}

/** The vector from a site, or its nearest copy under wrap-around, to a place, in m. */
export function offsetFrom({ shortest }: Region, site: Coordinates, x: number, y: number): Coordinates {
  return shortest ? shortest(x - site[0], y - site[1]) : [x - site[0], y - site[1]];
}

/** The index of the site nearest to a place; the lower index in a tie. */
export function nearestSite(region: Region, x: number, y: number): number {
  let [best, least] = [0, Infinity];
  for (let site = 0; site < region.sites.length; site++) {
    const [east, north] = offsetFrom(region, region.sites[site], x, y);
    if (east * east + north * north < least) [best, least] = [site, east * east + north * north];
  }
  return best;
}

export function distanceToSite(region: Region, x: number, y: number): number {
  return Math.hypot(...offsetFrom(region, region.sites[nearestSite(region, x, y)], x, y));
}

/** Where a place is on the map of the sites. Under wrap-around a user's own coordinates run on without end. */
export function onMap(region: Region, x: number, y: number): Coordinates {
  if (!region.shortest) return [x, y];
  const site = region.sites[nearestSite(region, x, y)];
  const [east, north] = offsetFrom(region, site, x, y);
  const isOwnCopy = Math.hypot(site[0] + east - x, site[1] + north - y) < region.radius;
  return isOwnCopy ? [x, y] : [site[0] + east, site[1] + north];
}

/** Draws a point uniformly over the area between two circles around the origin. */
export function pointInRing(inner: number, outer: number, random: Random): Coordinates {
  const radius = Math.sqrt(inner ** 2 + (outer ** 2 - inner ** 2) * random());
  const angle = 2 * Math.PI * random();
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

/** Forgives the rounding in a point that is meant to lie on a circle. */
export const SLACK: number = 1 + 1e-12;

/** One try at a place `inner` to `outer` m from its nearest site, or undefined. The places found are uniform. */
export function tryRing(region: Region, inner: number, outer: number, random: Random): Coordinates | undefined {
  if (region.isDisc) return pointInRing(inner, outer, random);
  const { sites } = region;
  const site = Math.floor(random() * sites.length);
  const [east, north] = pointInRing(inner, outer, random);
  const [x, y] = [sites[site][0] + east, sites[site][1] + north];
  const isNearest = distanceToSite(region, x, y) + 1e-6 >= Math.hypot(east, north);
  return isNearest && region.contains(x, y, 1 + 1e-9) ? [x, y] : undefined;
}

/** Draws a point uniformly over the area where users may be placed. */
export function drawPoint(region: Region, random: Random): Coordinates {
  if (region.isDisc) return pointInRing(region.nearest, region.radius, random);
  for (;;) {
    const point = tryRing(region, region.nearest, region.radius, random);
    if (point) return point;
  }
}

export function passageThroughDisc(radius: number, x: number, y: number, vx: number, vy: number): Passage[] {
  const squared = vx * vx + vy * vy;
  const closest = -(x * vx + y * vy) / squared;
  const half = Math.sqrt((radius ** 2 - (x + vx * closest) ** 2 - (y + vy * closest) ** 2) / squared);
  return half >= 0 ? [[closest - half, closest + half]] : [];
}

/** One cell: a disc around its site, which is the origin. */
export function discOf({ radius, min_distance: nearest }: Pick<CellSettings, 'radius' | 'min_distance'>): Region {
  return {
    sites: [[0, 0]],
    nearest,
    radius,
    reach: radius,
    span: 2 * radius,
    bounds: `from ${nearest} m (cell.min_distance) to ${radius} m (cell.radius) from the base station`,
    isConvex: true,
    contains: (x, y, slack = 1) => Math.hypot(x, y) <= radius * slack,
    isDisc: true,
    passages: (x, y, vx, vy) => passageThroughDisc(radius, x, y, vx, vy),
    outwardAt: (x, y) => Math.atan2(y, x),
    streetEnds(point, axis) {
      const end = Math.sqrt(Math.max(0, radius ** 2 - point[1 - axis] ** 2));
      return [-end, end];
    },
  };
}
