// A file's places on the map, in metres from the origin. What is more likely misread than meant is refused.
import { median } from 'simple-statistics';
import { InputError, KeyError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import type { Warn } from '../../common/warnings.js';
import { listed } from '../../common/words.js';
import { headerName } from '../../input/table.js';
import type { MapOrigin } from '../../world/region/places.js';
import type { Coordinates } from '../../world/region/region.js';
import { mapAround, type Projection } from '../projection.js';
import { Range } from '../traces/survey.js';
import { decimal, looksLikeDegrees } from './degrees.js';
import { columnsRead, isCoordinate, type PlaceHeader } from './header.js';
import { readRows, remarker, type PlaceFile, type PlaceRow, type RowChoice } from './rows.js';

export interface MappedRow extends PlaceRow {
  /** The position in m east and north of the origin. */
  at: Coordinates;
}

export interface Places extends PlaceFile {
  places: MappedRow[];
  /** The file's point that becomes [0, 0]; absent where metres are used as they are. */
  origin?: MapOrigin;
}

/** The extent of some places in degrees, also across the 180th meridian. */
export class Extent {
  private readonly lon: Range = new Range();
  private readonly lat: Range = new Range();
  private first?: number;

  add([lon, lat]: Coordinates): void {
    this.lon.add(near(lon, (this.first ??= lon)));
    this.lat.add(lat);
  }

  get middle(): MapOrigin {
    return { lat: this.lat.middle, lon: near(this.lon.middle, 0) };
  }
}

/** `lon` shifted by whole turns to within 180 degrees of `other`. */
function near(lon: number, other: number): number {
  return lon - 360 * Math.round((lon - other) / 360);
}

/** The median of each coordinate. Unlike the middle of the extent, it lies among the places even with outliers. */
export function medianOf(points: readonly Coordinates[]): Coordinates {
  return [0, 1].map((axis) => median(points.map((point) => point[axis]))) as Coordinates;
}

/** A point as a scenario would write it under `origin`. */
export function originText([x, y]: Coordinates, inDegrees: boolean): string {
  return inDegrees ? `{ lat: ${+y.toFixed(4)}, lon: ${+x.toFixed(4)} }` : `[${Math.round(x)}, ${Math.round(y)}]`;
}

/** Throws where the first rows of a table show that its coordinates are not what its header makes them. */
function refuseMisread(rows: PlaceRow[], header: PlaceHeader, file: string): void {
  const { titles, coordinates, inDegrees, isUnitAssumed } = header;
  const points = rows.map(({ point }) => point);
  const place = { file, line: rows[0].line };
  const [x, y] = coordinates.map(({ columns: [column] }) => titles[column] ?? column + 1);
  const inMetres = 'if they are metres, head the columns "x (m)" and "y (m)"';
  if (isUnitAssumed && looksLikeDegrees(points))
    throw new InputError(
      `x and y look like degrees, as in ${quote(points[0])}; write "columns: { lon: ${x}, lat: ${y} }" with the longitude's column first, or ${inMetres}`,
      place,
    );
  // UTM's eastings are under 1,000 km, so a larger x suggests another projection or unit.
  if (isUnitAssumed && Math.abs(medianOf(points)[0]) > 1e6)
    throw new InputError(
      `${quote(points[0])} may be in Web Mercator or in feet, which would stretch every distance; give longitude and latitude, or ${inMetres}`,
      place,
    );
  if (!inDegrees) return;
  const read = columnsRead(header);
  const isUnread = (column: number, test: (cell: string) => boolean): boolean =>
    !read.includes(column) && rows.every(({ cells }) => test(cells[column] ?? ''));
  const advice =
    'head the parts of the latitude "lat_deg", "lat_min", "lat_sec" and "lat_dir", and those of the longitude likewise';
  const lasts = coordinates.flatMap(({ columns }) => (columns.length < 3 ? columns.slice(-1) : []));
  const areWhole = rows.every(({ cells }) => lasts.every((column) => Number.isInteger(decimal(cells[column] ?? ''))));
  if (areWhole && lasts.some((column) => isUnread(column + 1, (cell) => Math.abs(decimal(cell) ?? NaN) <= 60)))
    throw new InputError(
      `the places are whole degrees or minutes, and the columns after them may hold the rest; ${advice}`,
      place,
    );
  const sides = rows[0].cells.findIndex(
    (_, column) =>
      [/^[NS]$/i, /^[EW]$/i].some((letters) => isUnread(column, (cell) => letters.test(cell))) &&
      rows.some(({ cells }) => /[SW]/i.test(cells[column])),
  );
  if (sides >= 0 && coordinates.length > 0)
    throw new InputError(
      `${quote(titles[sides] ?? `column ${sides + 1}`)} may give the hemisphere; remove it, or ${advice}`,
      place,
    );
}

/**
 * Reads the places that `where` and `within` keep. `originFor` is told whether the file is in degrees, and returns the
 * origin in the file's coordinates. With no origin, degrees are projected around the middle of their extent.
 */
export async function readPlaces(
  settings: RowChoice,
  originFor: (inDegrees: boolean) => MapOrigin | undefined,
  warn: Warn,
): Promise<Places> {
  const { file, within } = settings;
  const [rows, first, extent]: [PlaceRow[], PlaceRow[], Extent] = [[], [], new Extent()];
  let isKept: ((point: Coordinates) => boolean) | undefined;
  let lacksOrigin = false;
  const read = await readRows(settings, warn, (row, { inDegrees }) => {
    if (!isKept) {
      const origin = originFor(inDegrees);
      lacksOrigin = inDegrees && !origin;
      const project: Projection = mapAround(origin ?? [0, 0]);
      isKept = (point) => within === undefined || (!lacksOrigin && Math.hypot(...project(...point)) <= within);
    }
    if (first.length < LIMITS.placeRows) first.push(row);
    extent.add(row.point);
    if (isKept(row.point) && rows.push(row) > LIMITS.placeRows)
      throw new InputError(
        `the places are ${overLimit('placeRows', 'rows')}; keep fewer, as with "within: 3 km" or "where"`,
      );
  });
  if (first.length === 0)
    throw new InputError('the file holds no places; give it the header "x,y" or "lon,lat", and a row for each', {
      file,
    });
  const { inDegrees } = read.header;
  refuseMisread(first, read.header, file);
  // The middle is known only now, so `within` takes a second reading.
  if (lacksOrigin && within !== undefined) return readPlaces(settings, () => extent.middle, warn);
  if (rows.length === 0)
    throw new KeyError(
      ['within'],
      `keeps no row; raise it, or put the origin among the places, as at ${originText(medianOf(first.map(({ point }) => point)), inDegrees)}`,
    );
  const origin = lacksOrigin ? extent.middle : originFor(inDegrees);
  const project = mapAround(origin ?? [0, 0]);
  return { ...read, origin, places: rows.map((row) => ({ ...row, at: project(...row.point) })) };
}

/** Matches the titles of columns that only label a row, and so need no warning when unused. */
const LABEL = /^(site|cell|mast|tower|sector|user|ue|person|index|)$|(id|name|no|nr|number|code|ref|label|address)$/;

/** Warns of the columns that play no part, such as a mast's height or power, for which the scenario's values hold. */
export function nameUnusedColumns(
  settings: RowChoice,
  { header, filter }: PlaceFile,
  alsoUsed: number[],
  warn: Warn,
): void {
  const used = [...columnsRead(header), ...filter.columns, ...alsoUsed];
  const unused = header.titles.filter(
    (title, k) => !used.includes(k) && !isCoordinate(title) && !LABEL.test(headerName(title).name),
  );
  if (header.headed && unused.length > 0)
    remarker(
      settings,
      warn,
    )(
      `has ${listed(unused.map(quote))}, which ${unused.length > 1 ? 'are' : 'is'} not used: the scenario's own values hold for every row`,
    );
}
