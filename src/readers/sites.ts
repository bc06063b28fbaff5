// The sites of a network, from a list or from a table as people save it, in metres or in degrees.
import { extent } from 'simple-statistics';
import { InputError, KeyError, quote, shortPath } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import type { Warn } from '../common/warnings.js';
import { counted, listed } from '../common/words.js';
import { headerName, readTable, TableNumbers } from '../input/table.js';
import { parseQuantity } from '../input/units.js';
import type { Degrees, SiteList } from '../world/region/layouts.js';
import type { Coordinates } from '../world/region/region.js';
import { fromDegrees } from './traces/clipper.js';

/** In m. Rows that are this near each other are one mast. */
const SAME_PLACE = 1;
/** In m from the origin. Further away, a flat map is more than about 1% off. */
const FLAT = 100_000;

const NAMES = {
  lon: /^(site|cell|mast|tower|bs)?(lon|long|lng|longitude)(deg|degrees|dd|wgs84)?$/,
  lat: /^(site|cell|mast|tower|bs)?(lat|latitude)(deg|degrees|dd|wgs84)?$/,
  x: /^(site|cell|mast|tower|bs|pos|utm)?(x|east|easting)(pos|coord|coordinate)?(m|km|ft)?$/,
  y: /^(site|cell|mast|tower|bs|pos|utm)?(y|north|northing)(pos|coord|coordinate)?(m|km|ft)?$/,
};
const RADIO = /^(radio|radiotype|rat|technology|tech)$/;
const BEARING = /^(azimuth|azi|bearing|orientation)(deg)?$/;
const SUMMARY = /^(grand )?(total|totals|sum|mean|average):?$/i;
const OPEN_CELL_ID = ['radio', 'mcc', 'net', 'area', 'cell', 'unit', 'lon', 'lat'];

/** Which cells of a row hold a place. `scales` turn them into m, and are missing for degrees. */
interface SiteColumns {
  at: [number, number];
  scales?: number[];
  radio: number;
  /** What the reader chose or left out, and must say. */
  remarks: string[];
}

function scaleOf(title: string): number {
  const { name, unit = /(km|ft)$/.exec(name)?.[0] ?? 'm' } = headerName(title);
  return parseQuantity(`1 ${unit}`, 'length').value;
}

/** The columns, if this row is a header that names them. */
function columnsIn(header: string[], { columns }: SiteList): SiteColumns | undefined {
  const names = header.map((title) => headerName(title).name);
  const find = (key: keyof typeof NAMES): number => {
    const wanted = columns?.[key];
    if (typeof wanted === 'number') return wanted - 1;
    if (columns) return wanted === undefined ? -1 : names.indexOf(headerName(wanted).name);
    const found = names.flatMap((name, k) => (NAMES[key].test(name) ? [k] : []));
    if (found.length > 1)
      throw new InputError(
        `${listed(found.map((k) => quote(header[k])))} could each be ${key}; name one in "columns: { ${key}: ... }"`,
      );
    return found[0] ?? -1;
  };
  const [lon, lat, x, y] = [find('lon'), find('lat'), find('x'), find('y')];
  const [inDegrees, inMetres] = [lon >= 0 && lat >= 0, x >= 0 && y >= 0];
  if (!inDegrees && !inMetres) return undefined;
  if (inDegrees ? lon === lat : x === y) throw new KeyError(['columns'], 'names one column twice');
  const remarks: string[] = [];
  if (inDegrees && inMetres)
    remarks.push(
      `has two systems of coordinates; ${header[lon]} and ${header[lat]} are used, unless you write "columns: { x: ${header[x]}, y: ${header[y]} }"`,
    );
  const bearing = names.findIndex((name) => BEARING.test(name));
  if (bearing >= 0)
    remarks.push(`has the column ${quote(header[bearing])}, which is not used: network.sectors turns the antennas`);
  const radio = names.findIndex((name) => RADIO.test(name));
  if (inDegrees) return { at: [lon, lat], radio, remarks };
  const isInDegrees = [x, y].every((k) => /^(deg|°)/i.test(headerName(header[k] ?? '').unit ?? ''));
  return { at: [x, y], scales: isInDegrees ? undefined : [x, y].map((k) => scaleOf(header[k] ?? '')), radio, remarks };
}

/** The columns, if this row holds a site and no header came before it. */
function columnsWithoutHeader(row: string[], settings: SiteList): SiteColumns | undefined {
  const isOpenCellId = row.length === 14 && /^(gsm|umts|cdma|lte|nr|nbiot)$/i.test(row[0]);
  const header = isOpenCellId ? OPEN_CELL_ID : row.length === 2 && !settings.columns ? ['x', 'y'] : [];
  const columns = columnsIn(header, settings);
  return columns?.at.every((k) => TableNumbers.looksNumeric(row[k] ?? '')) ? columns : undefined;
}

interface Places {
  /** x and y, or longitude and latitude. */
  points: Coordinates[];
  inDegrees: boolean;
  rows: number;
}

async function readPlaces(settings: SiteList, file: string, warn: Warn): Promise<Places> {
  const remark = (text: string): void => warn(`the table of sites ${shortPath(file)} ${text} [site-content]`);
  const [places, radios] = [new Map<string, Coordinates>(), new Set<string>()];
  let columns: SiteColumns | undefined;
  let [rows, header] = [0, ''];
  const unclear = 'name the columns, as in "columns: { x: 2, y: 3 }" or "columns: { lon: 3, lat: 2 }"';
  await readTable({ file, limit: 'snapshotMegabytes', warn }, (cells, numbers, line) => {
    columns ??= columnsWithoutHeader(cells, settings);
    if (!columns) {
      if (cells.filter((cell) => TableNumbers.looksNumeric(cell)).length > 1)
        throw new InputError(`no header above this row names x and y, or longitude and latitude; ${unclear}`);
      if (cells.filter(Boolean).length > 1) [columns, header] = [columnsIn(cells, settings), cells.join()];
      return;
    }
    // Joined files repeat their header.
    if (cells.join() === header) return;
    if (cells.some((cell) => SUMMARY.test(cell)))
      return remark(
        `has a row ${quote(cells.find((cell) => SUMMARY.test(cell)))} on line ${line}, which is not a site`,
      );
    const { at, scales, radio } = columns;
    if (radio >= 0) radios.add((cells[radio] ?? '').toUpperCase());
    if (settings.radio && radio >= 0 && cells[radio]?.toUpperCase() !== settings.radio.toUpperCase()) return;
    const titles = scales ? ['x', 'y'] : ['the longitude', 'the latitude'];
    const [x, y] = at.map((k, axis) => numbers.read(cells[k] ?? '', titles[axis]) * (scales?.[axis] ?? 1));
    if (!scales && (Math.abs(x) > 180 || Math.abs(y) > 90))
      throw new InputError(`longitude ${x} and latitude ${y} cannot be degrees; ${unclear}`);
    rows++;
    places.set(`${x} ${y}`, [x, y]);
    if (places.size > 10 * LIMITS.cells)
      throw new InputError(
        `the sites are ${overLimit('cells', 'cells')}; keep only the rows of the area that you study`,
      );
  });
  if (columns && settings.radio && columns.radio < 0)
    throw new KeyError(['radio'], 'has no use, since the table has no column "radio"', true);
  if (rows === 0 && radios.size > 0) throw new KeyError(['radio'], `the table has only ${listed([...radios])}`);
  if (!columns || rows === 0)
    throw new InputError(`the table holds no sites; give it the header "x,y" or "lon,lat", and a row for each`, {
      file,
    });
  const [points, inDegrees] = [[...places.values()], !columns.scales];
  if (!inDegrees && !settings.columns && columns.scales![0] === 1 && looksLikeDegrees(points))
    throw new InputError(`its sites lie within a few metres of each other, and so look like degrees; ${unclear}`, {
      file,
    });
  columns.remarks.forEach(remark);
  if (!settings.radio && radios.size > 1)
    remark(
      `mixes ${listed([...radios])}, and all are used; to keep one, write "radio: ${[...radios][0]}" beside the file`,
    );
  return { points, inDegrees, rows };
}

function looksLikeDegrees(points: Coordinates[]): boolean {
  const [xs, ys] = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  return points.length > 1 && [xs, ys].every(([least, most]) => most - least < 3 && least >= -180 && most <= 180);
}

/** The middle of their extent, also across the 180th meridian. */
function middleOf(points: Coordinates[]): Degrees {
  const around = (angle: number, middle: number): number => angle - 360 * Math.round((angle - middle) / 360);
  const [[west, east], [south, north]] = [0, 1].map((axis) =>
    extent(points.map((point) => around(point[axis], points[0][axis]))),
  );
  return { lat: (south + north) / 2, lon: around((west + east) / 2, 0) };
}

function placesIn(at: NonNullable<SiteList['at']>): Places {
  const inDegrees = !Array.isArray(at[0]);
  const odd = at.findIndex((site) => Array.isArray(site) === inDegrees);
  if (odd >= 0) throw new KeyError(['at', odd], 'write every site as [x, y], or every site as { lat, lon }');
  return { points: at.map((site) => (Array.isArray(site) ? site : [site.lon, site.lat])), inDegrees, rows: at.length };
}

/** The same layout with every site in `at`, in m, and with the `origin` of sites that were in degrees. */
export async function loadSites(settings: SiteList, warn: Warn): Promise<SiteList> {
  const { model, at, file } = settings;
  if (!at === !file) throw new InputError('needs one of "at" and "file"');
  const stray = (['columns', 'radio'] as const).find((key) => at && settings[key]);
  if (stray) throw new KeyError([stray], 'goes with "file"', true);
  if (settings.columns && !['x y', 'lat lon'].includes(Object.keys(settings.columns).sort().join(' ')))
    throw new KeyError(['columns'], 'needs x and y, or lon and lat');
  const { points, inDegrees, rows } = at ? placesIn(at) : await readPlaces(settings, file!, warn);
  if (settings.origin && !inDegrees)
    throw new KeyError(['origin'], 'has no use, since the sites are not in degrees', true);
  const origin = inDegrees ? (settings.origin ?? middleOf(points)) : undefined;
  const all = origin ? points.map((point) => fromDegrees([origin.lon, origin.lat])(...point)) : points;
  const far = origin ? all.findIndex((site) => Math.hypot(...site) > FLAT) : -1;
  if (far >= 0)
    throw new InputError(
      `the site at longitude ${points[far][0]} and latitude ${points[far][1]} is over ${FLAT / 1000} km from the origin, too far for a flat map; keep only the sites of one area`,
    );
  const sites: Coordinates[] = [];
  all.forEach(([x, y], k) => {
    const twin = sites.findIndex((site) => Math.hypot(site[0] - x, site[1] - y) < SAME_PLACE);
    if (twin < 0) sites.push([x, y]);
    else if (at)
      throw new KeyError(['at', k], `is where site ${twin} is; for several cells on one mast, write "sectors"`);
  });
  if (sites.length > LIMITS.cells) throw new InputError(`its ${sites.length} sites are ${overLimit('cells', 'cells')}`);
  if (sites.length < rows)
    warn(
      `the table of sites ${shortPath(file!)} has ${rows} rows at ${counted(sites.length, 'place')}; each place is one site, and network.sectors gives its cells [site-content]`,
    );
  return { model, at: sites, origin };
}
