import { extent } from 'simple-statistics';
import type { PointResults, RunResult } from '../campaign/results.js';

/** A network from above, for the figure and the replay. Each place is x and y in m. */
export interface CellMap {
  /** Of the square that holds it all, and half its side. */
  middle: number[];
  reach: number;
  sites: number[][];
  sectors: number;
  /** The outline of each site's ground, and the borders between its sectors. */
  lines: number[][][];
  /** Where each cell's number goes. */
  labels: number[][];
}

/** The golden angle keeps cells with near numbers far apart in hue. It runs in the browser too. */
export function cellColour(cell: number): string {
  return `hsl(${Math.round(cell * 137.5 + 205) % 360}, 65%, ${[68, 55, 80][cell % 3]}%)`;
}

export function mapOf({ network, radius_m: radius }: PointResults, { cells }: RunResult): CellMap | undefined {
  if (!network || !cells) return undefined;
  const { sectors, hexagonal } = network;
  const towards = ({ x, y }: { x: number; y: number }, degrees: number, distance: number): number[] =>
    [x + distance * Math.cos((degrees * Math.PI) / 180), y + distance * Math.sin((degrees * Math.PI) / 180)].map(
      (value) => +value.toFixed(1),
    );
  const toEdge = (degrees: number): number =>
    hexagonal ? (radius * Math.cos(Math.PI / 6)) / Math.cos((((degrees % 60) - 30) * Math.PI) / 180) : radius;
  const masts = cells.filter(({ sector }) => sector === 0);
  const corners = hexagonal ? 6 : 36;
  const outlines = masts.map((site) =>
    Array.from({ length: corners + 1 }, (_, k) => towards(site, (360 * k) / corners, radius)),
  );
  const borders = (sectors > 1 ? cells : []).map((cell) => {
    const degrees = cell.boresight! + 180 / sectors;
    return [[cell.x, cell.y], towards(cell, degrees, toEdge(degrees))];
  });
  const sides = [extent(masts.map(({ x }) => x)), extent(masts.map(({ y }) => y))];
  return {
    middle: sides.map(([least, most]) => (least + most) / 2),
    reach: Math.max(...sides.map(([least, most]) => most - least)) / 2 + radius,
    sites: masts.map(({ x, y }) => [x, y]),
    sectors,
    lines: [...outlines, ...borders],
    labels: cells.map((cell) => towards(cell, cell.boresight ?? 270, radius * (cell.boresight === null ? 0.3 : 0.55))),
  };
}
