// The ground of a network that has an edge: one convex tile around each site, all of one shape.
import { passageThroughDisc, type Coordinates, type Passage, type Region } from './region.js';

/** The area around one site, in coordinates whose origin is the site. */
export interface Tile {
  /** The distance from the site to the tile's furthest point, in m. */
  radius: number;
  /** In m: how far a point is beyond the edge; below 0 inside. */
  beyond(x: number, y: number): number;
  /** When a moving point is inside the tile: one passage, or none. */
  passages(x: number, y: number, vx: number, vy: number): Passage[];
  /** The outward normals at a point of the edge. A corner has two. */
  normals(x: number, y: number): Coordinates[];
}

/** Tiles that are this near each other, in m, count as touching. */
const TOUCHING = 1e-6;

export function disc(radius: number): Tile {
  return {
    radius,
    beyond: (x, y) => Math.hypot(x, y) - radius,
    passages: (x, y, vx, vy) => passageThroughDisc(radius, x, y, vx, vy),
    normals: (x, y) => [[x / radius, y / radius]],
  };
}

/** Unit vectors towards the six nearest sites, at 30, 90, ... degrees. */
export const SIDES: readonly Coordinates[] = [
  [1, 1],
  [0, 2],
  [-1, 1],
  [-1, -1],
  [0, -2],
  [1, -1],
].map(([x, y]) => [(x * Math.sqrt(3)) / 2, y / 2]);

/** The points nearest to a site whose neighbours are `distance` away. */
export function hexagon(distance: number): Tile {
  const beyond = ([east, north]: Coordinates, x: number, y: number): number => east * x + north * y - distance / 2;
  return {
    radius: distance / Math.sqrt(3),
    beyond: (x, y) => Math.max(...SIDES.map((side) => beyond(side, x, y))),
    passages(x, y, vx, vy) {
      let [enters, exits] = [-Infinity, Infinity];
      for (const side of SIDES) {
        const outwards = side[0] * vx + side[1] * vy;
        // A line along a side, such as a street, is inside however it was rounded.
        if (Math.abs(outwards) < 1e-12 * Math.hypot(vx, vy)) {
          if (beyond(side, x, y) > TOUCHING) return [];
        } else if (outwards > 0) exits = Math.min(exits, -beyond(side, x, y) / outwards);
        else enters = Math.max(enters, -beyond(side, x, y) / outwards);
      }
      return enters <= exits ? [[enters, exits]] : [];
    },
    normals: (x, y) => SIDES.filter((side) => Math.abs(beyond(side, x, y)) < TOUCHING),
  };
}

function joined(passages: Passage[], speed: number): Passage[] {
  const whole: Passage[] = [];
  for (const [enters, exits] of passages.sort(([a], [b]) => a - b)) {
    const last = whole.at(-1);
    if (last && (enters - last[1]) * speed <= TOUCHING) last[1] = Math.max(last[1], exits);
    else whole.push([enters, exits]);
  }
  return whole;
}

/** The passage that a user is on at the time 0, given its speed. Rounding may have left it just outside. */
export function passageNow(passages: Passage[], speed: number): Passage | undefined {
  // Along a tangent, rounding moves the start of a passage much further than it does the user.
  return passages.findLast(([enters]) => enters * speed <= 1e3 * TOUCHING);
}

export function tiled(sites: readonly Coordinates[], tile: Tile, nearest: number, bounds: string): Region {
  const furthest = ([x, y]: Coordinates): number =>
    Math.max(...sites.map((site) => Math.hypot(site[0] - x, site[1] - y)));
  const contains: Region['contains'] = (x, y, slack = 1) =>
    sites.some((site) => tile.beyond(x - site[0], y - site[1]) <= TOUCHING / 1e3 + tile.radius * (slack - 1));
  const passages: Region['passages'] = (x, y, vx, vy) =>
    !vx && !vy
      ? []
      : joined(
          sites.flatMap((site) => tile.passages(x - site[0], y - site[1], vx, vy)),
          Math.hypot(vx, vy),
        );
  return {
    sites,
    nearest,
    radius: tile.radius,
    reach: furthest([0, 0]) + tile.radius,
    span: Math.max(...sites.map(furthest)) + 2 * tile.radius,
    bounds,
    isConvex: sites.length === 1,
    contains,
    passages,
    // In a corner the heading is the mean of the normals. The normals of a side that two tiles share cancel.
    outwardAt(x, y) {
      const touched = sites.filter((site) => Math.abs(tile.beyond(x - site[0], y - site[1])) < TOUCHING);
      const normals = touched.flatMap((site) => tile.normals(x - site[0], y - site[1]));
      const [east, north] = [0, 1].map((axis) => normals.reduce((sum, normal) => sum + normal[axis], 0));
      return Math.atan2(north, east);
    },
    streetEnds(point, axis) {
      const [enters, exits] = passageNow(passages(...point, 1 - axis, axis), 1) ?? [0, 0];
      return [point[axis] + enters, point[axis] + Math.max(0, exits)];
    },
  };
}
