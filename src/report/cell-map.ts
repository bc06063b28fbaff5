import { extent } from 'simple-statistics';
import type { PointResults, RunResult } from '../campaign/results.js';
import type { CellRecord } from '../network/records.js';

/** A network from above, for the figure and the replay. Each place is x and y in m. */
export interface CellMap {
  /** The centre of the square that holds the whole network. `reach` is half of its side. */
  middle: number[];
  reach: number;
  sites: number[][];
  /** For each cell of listed sites, if it has a direction: a wedge that opens along its boresight. */
  wedges: number[][][];
  /** The outline of the ground, and in a hexagonal layout the borders between the cells. */
  lines: number[][][];
  /** Where each cell's number goes. */
  labels: number[][];
}

/** A cell's colour. Hues step by the golden angle, to keep near numbers apart. This also runs in the browser. */
export function cellColour(cell: number): string {
  return `hsl(${Math.round(cell * 137.5 + 205) % 360}, 65%, ${[68, 55, 80][cell % 3]}%)`;
}

type Spot = Pick<CellRecord, 'x' | 'y'>;

/** The point at `distance` from a spot, in the direction `degrees` anticlockwise from east. */
function towards({ x, y }: Spot, degrees: number, distance: number): number[] {
  const angle = (degrees * Math.PI) / 180;
  return [x + distance * Math.cos(angle), y + distance * Math.sin(angle)].map((value) => +value.toFixed(1));
}

function arc(site: Spot, from: number, to: number, steps: number, radius: number): number[][] {
  return Array.from({ length: steps + 1 }, (_, k) => towards(site, from + ((to - from) * k) / steps, radius));
}

type Drawing = Pick<CellMap, 'wedges' | 'lines' | 'labels'>;

function labelsOf(cells: CellRecord[], distance: (cell: CellRecord) => number): number[][] {
  return cells.map((cell) => towards(cell, cell.boresight ?? 270, distance(cell)));
}

function hexagons(masts: CellRecord[], cells: CellRecord[], radius: number): Drawing {
  const sectors = cells.length / masts.length;
  const borders = (sectors > 1 ? cells : []).map((cell) => {
    const degrees = cell.boresight! + 180 / sectors;
    const toEdge = (radius * Math.cos(Math.PI / 6)) / Math.cos((((degrees % 60) - 30) * Math.PI) / 180);
    return [[cell.x, cell.y], towards(cell, degrees, toEdge)];
  });
  return {
    wedges: [],
    lines: [...masts.map((site) => arc(site, 0, 360, 6, radius)), ...borders],
    labels: labelsOf(cells, ({ boresight }) => radius * (boresight === null ? 0.3 : 0.55)),
  };
}

/** Sites stand anywhere, so cells have no borders to draw. Each site's wedges stop short of the next site's. */
function listedSites(masts: CellRecord[], cells: CellRecord[], radius: number): Drawing {
  const distance = (site: Spot, [x, y]: number[]): number => Math.hypot(site.x - x, site.y - y);
  const neighbours = masts.map((site) =>
    masts.filter((other) => other !== site && distance(site, [other.x, other.y]) < 2 * radius),
  );
  const sizes = masts.map((site, k) =>
    Math.max(0.15 * radius, Math.min(0.6 * radius, ...neighbours[k].map(({ x, y }) => 0.4 * distance(site, [x, y])))),
  );
  const lines = masts.flatMap((site, k) => {
    const pieces: number[][][] = [[]];
    for (const point of arc(site, 0, 360, 120, radius)) {
      if (neighbours[k].some((other) => distance(other, point) < 0.98 * radius)) pieces.push([]);
      else pieces.at(-1)!.push(point);
    }
    return pieces.filter((piece) => piece.length > 1);
  });
  const wedges = cells.flatMap(({ x, y, site, boresight }) =>
    boresight === null ? [] : [[[x, y], ...arc({ x, y }, boresight - 25, boresight + 25, 5, sizes[site]), [x, y]]],
  );
  return {
    wedges,
    lines,
    labels: labelsOf(cells, ({ site, boresight }) => sizes[site] * (boresight === null ? 0.5 : 0.7)),
  };
}

export function mapOf({ network, radius_m: radius }: PointResults, { cells }: RunResult): CellMap | undefined {
  if (!network || !cells) return undefined;
  const masts = cells.filter(({ sector }) => sector === 0);
  const sides = [extent(masts.map(({ x }) => x)), extent(masts.map(({ y }) => y))];
  return {
    middle: sides.map(([least, most]) => (least + most) / 2),
    reach: Math.max(...sides.map(([least, most]) => most - least)) / 2 + radius,
    sites: masts.map(({ x, y }) => [x, y]),
    ...(network.hexagonal ? hexagons : listedSites)(masts, cells, radius),
  };
}
