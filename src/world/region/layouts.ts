import { z } from 'zod';
import { KeyError } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { filePath, quantity, tableColumn } from '../../input/fields.js';
import { defineModel, modelChoice } from '../../input/models.js';
import type { CellSettings } from '../cell.js';
import { originSchema, placeColumns, placeTable } from './places.js';
import { discOf, type Coordinates, type Region } from './region.js';
import { disc, hexagon, SIDES, tiled } from './tiles.js';

type CellSize = Pick<CellSettings, 'radius' | 'min_distance'>;

/** For each number of sites: the shift to a copy of the layout, in steps along the first two SIDES. */
const SHIFTS = { 7: [2, 1], 19: [3, 2] };

/** The middle site, and then ring after ring, each anticlockwise from 30 degrees. */
function hexagonalSites(count: number, distance: number): Coordinates[] {
  const first = SIDES.map(([x, y]): Coordinates => [distance * x, distance * y]);
  const second = first.flatMap(([x, y], k): Coordinates[] => [
    [2 * x, 2 * y],
    [x + first[(k + 1) % 6][0], y + first[(k + 1) % 6][1]],
  ]);
  return [[0, 0] as Coordinates, ...first, ...second].slice(0, count);
}

/** Wrap-around: gives the shortest copy of a displacement on the hexagonal lattice with the basis vector (ax, ay). */
function shortestOn(ax: number, ay: number): NonNullable<Region['shortest']> {
  const [bx, by] = [(ax - Math.sqrt(3) * ay) / 2, (ay + Math.sqrt(3) * ax) / 2];
  const area = ax * by - ay * bx;
  return (x, y) => {
    // Cube rounding: the three lattice coordinates add up to 0, so the one that rounds worst is set from the others.
    const [a, b] = [(x * by - y * bx) / area, (y * ax - x * ay) / area];
    let [i, j] = [Math.round(a), Math.round(b)];
    const k = Math.round(a + b);
    const [offI, offJ, offK] = [Math.abs(i - a), Math.abs(j - b), Math.abs(k - a - b)];
    if (offI > offJ && offI > offK) i = k - j;
    else if (offJ > offK) j = k - i;
    return [x - i * ax - j * bx, y - i * ay - j * by];
  };
}

/** The layout of 3GPP TR 38.901, section 7.8, with its wrap-around by the nearest copy of each site. */
const hexagonal = defineModel(
  'a hexagonal grid of {sites|1: 1 site|*: * sites}, {distance} apart, {wrap_around|true: with|*: without} wrap-around',
  z
    .strictObject({
      model: z.literal('hexagonal'),
      sites: z
        .literal([1, 7, 19])
        .default(7)
        .describe('Site 0 is at the origin, and its neighbours at 30, 90, ... degrees.'),
      distance: quantity('length', { min: 1, max: LIMITS.radius })
        .prefault('500 m')
        .describe('Between neighbouring sites.'),
      wrap_around: z
        .boolean()
        .default(true)
        .describe(
          'Whether the layout repeats, so that it has no edge. A user hears the nearest copy of each site, and no other, so it needs 7 or 19 sites.',
        ),
    })
    .describe("Sites on a hexagonal grid. Users are anywhere in the sites' hexagons, and `cell.radius` is not used."),
  ({ sites, distance, wrap_around }, { min_distance: nearest }: CellSize): Region => {
    if (nearest >= distance / 2)
      throw new KeyError(['distance'], `${distance} m must be more than twice cell.min_distance (${nearest} m)`);
    const tile = hexagon(distance);
    const bounds = `in the sites' hexagons, from ${nearest} m (cell.min_distance) to ${Math.floor(tile.radius)} m from the nearest site`;
    const region = tiled(hexagonalSites(sites, distance), tile, nearest, bounds);
    if (!wrap_around) return region;
    if (sites === 1)
      throw new KeyError(
        ['sites'],
        'under wrap-around a user hears each site once, so one site would stand for a grid with no neighbours; write "sites: 7" for the grid, or "wrap_around: false" for a site alone',
      );
    const [first, second] = SHIFTS[sites];
    const [x, y] = [0, 1].map((axis) => distance * (first * SIDES[0][axis] + second * SIDES[1][axis]));
    return {
      ...region,
      span: (2 * Math.hypot(x, y)) / Math.sqrt(3),
      isConvex: true,
      shortest: shortestOn(x, y),
      contains: () => true,
      passages: () => [[-Infinity, Infinity]],
      streetEnds: () => [-Infinity, Infinity],
    };
  },
  { isHexagonal: true },
);

const listSchema = z
  .strictObject({
    model: z.literal('sites'),
    at: z
      .array(originSchema)
      .min(1, 'needs at least one site')
      .max(LIMITS.cells, overLimit('cells', 'cells'))
      .optional()
      .describe('Each site as `[x, y]`, or each in degrees.'),
    file: filePath()
      .optional()
      .describe('A table or GeoJSON in place of `at`, with a row for each site, or with azimuths for each sector.'),
    ...placeTable.shape,
    columns: placeColumns
      .extend({ azimuth: tableColumn('the azimuth, in degrees clockwise from north (`none` to leave it unused)') })
      .optional()
      .describe(
        '`x` and `y`, or `lon` and `lat`, and `azimuth`, for a table whose header leaves doubt, or that has none.',
      ),
    radio: z.string().min(1).optional().describe('Keeps only the rows of this radio type, such as LTE.'),
    origin: originSchema
      .optional()
      .describe(
        "The place that becomes [0, 0], in the sites' own coordinates. Default: in degrees the middle of their extent, and in metres [0, 0].",
      ),
  })
  .describe('Sites from a list or a table. Users are within `cell.radius` of some site.');

export type SiteList = z.output<typeof listSchema>;

/** A layout of listed sites. Before it is built, readers/places/sites.ts has put every site into `at`, in m. */
const listed = defineModel(
  'sites[ at {at}][ from {file}][ of the radio type {radio}][ with {where}][, read by the columns {columns}][, within {within} of the origin][, around {origin}]',
  listSchema,
  ({ at }, { radius, min_distance: nearest }: CellSize): Region => {
    const sites = at as Coordinates[];
    if (sites.length === 1 && !sites[0].some(Boolean)) return discOf({ radius, min_distance: nearest });
    const bounds = `from ${nearest} m (cell.min_distance) to ${radius} m (cell.radius) from the nearest site`;
    return tiled(sites, disc(radius), nearest, bounds);
  },
);

export const layoutModels = modelChoice<CellSize, Region, { isHexagonal: boolean }>()([hexagonal, listed]);
