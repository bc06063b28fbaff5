// The sites of a network and the sectors that azimuths give them, from a list or a file, in metres or in degrees.
import { InputError, KeyError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import type { Warn } from '../../common/warnings.js';
import { counted } from '../../common/words.js';
import { headerName } from '../../input/table.js';
import { atLine } from '../../input/text.js';
import { parseQuantity } from '../../input/units.js';
import type { Sector } from '../../world/network.js';
import type { SiteList } from '../../world/region/layouts.js';
import type { MapOrigin } from '../../world/region/places.js';
import type { Coordinates } from '../../world/region/region.js';
import { mapAround } from '../projection.js';
import { decimal } from './degrees.js';
import { columnsRead, findColumn } from './header.js';
import { Extent, medianOf, nameUnusedColumns, originText, readPlaces, type MappedRow, type Places } from './places.js';
import { comparable, RADIO, remarker, someOf } from './rows.js';

/** Rows that are nearer to each other than this are one mast, in m. */
const SAME_PLACE = 1;
/** The furthest that a site given in degrees may be from the origin, in m. */
const FURTHEST = 100_000;

const AZIMUTH =
  /^(?!.*(width|bw|error))(.*a[zc][iy]m(ut[he]?)?|(site|cell|sector|ant|antenna|tx)?(az|azi|azm|bearing|orientation|dir|direction|heading))(\d*|deg|degrees|rad|true|angle)$/;
/** Rows that differ in a column of one of these kinds share no channel, and so are not one network. */
const KINDS = {
  operators:
    /operator|op[eé]rateur|operador|betreiber|exploitant|entidade|admlbnom|provider|licensee|^(mno|mnc|mcc|plmn|net|network|carrier)(name|id|code)?$/,
  bands: /band(?!width)|freq|arfcn/,
  'radio types': RADIO,
};

export interface Sites {
  /** The layout with every site in `at`, in m, and with an `origin` if the sites were moved or projected. */
  layout: SiteList;
  aimed?: Sector[];
}

type Refusal = (place: number, reason: string) => InputError;

function checkedOrigin({ origin }: SiteList, inDegrees: boolean): MapOrigin | undefined {
  if (!origin || Array.isArray(origin) !== inDegrees) return origin;
  throw new KeyError(
    ['origin'],
    `the sites are in ${inDegrees ? 'degrees, so write { lat: ..., lon: ... }' : 'metres, so write [x, y]'}`,
  );
}

/** Refuses a site far from the rest. Distances are from the median, since an outlier shifts the extent's middle. */
function refuseStrays(places: MappedRow[], inDegrees: boolean, refusal: Refusal): void {
  const middle = medianOf(places.map(({ at }) => at));
  const isUnknown = ({ point }: MappedRow): boolean => !point[0] && !point[1];
  const away = places.map(({ at }) => Math.hypot(at[0] - middle[0], at[1] - middle[1]));
  if (!inDegrees) {
    const unknown = places.findIndex((place, k) => isUnknown(place) && away[k] > 10 * FURTHEST);
    if (unknown >= 0)
      throw refusal(unknown, `the site at 0, 0 is ${Math.round(away[unknown] / 1000)} km from the others; remove it`);
    return;
  }
  if (places.every(({ at }) => Math.hypot(...at) <= FURTHEST)) return;
  const furthest = away.reduce((best, distance, k) => (distance > away[best] ? k : best), 0);
  const stray = places.some(isUnknown) ? places.findIndex(isUnknown) : furthest;
  const origin = `"origin: ${originText(medianOf(places.filter((place) => !isUnknown(place) || places.every(isUnknown)).map(({ point }) => point)), true)}"`;
  if (away[stray] < FURTHEST / 2)
    throw new KeyError(
      ['origin'],
      `the sites reach over ${FURTHEST / 1000} km from it, too far for a flat map; write ${origin}`,
    );
  const [lon, lat] = places[stray].point;
  throw refusal(
    stray,
    `the site at longitude ${lon} and latitude ${lat} is far from the others, too far for a flat map of ${FURTHEST / 1000} km around the origin; remove it, or keep one area with ${origin} and "within: 5 km"`,
  );
}

/** Merges the places that share a mast. Returns the sites, and for each place the index of its site. */
function merged(places: MappedRow[]): { sites: Coordinates[]; siteOf: number[] } {
  const sites: Coordinates[] = [];
  const siteOf = places.map(({ at }) => {
    const twin = sites.findIndex((site) => Math.hypot(site[0] - at[0], site[1] - at[1]) < SAME_PLACE);
    if (twin >= 0) return twin;
    if (sites.length === LIMITS.cells) throw tooMany(`the sites in its ${places.length} rows`);
    return sites.push(at) - 1;
  });
  return { sites, siteOf };
}

function tooMany(what: string): InputError {
  return new InputError(
    `${what} are ${overLimit('cells', 'cells')}; keep those near the origin, as with "within: 3 km"`,
  );
}

function refuseMixture({ places, header: { titles }, filter }: Places, refusal: Refusal): void {
  for (const [kind, pattern] of Object.entries(KINDS)) {
    for (const [column, title] of titles.entries()) {
      if (!pattern.test(headerName(title).name) || filter.columns.includes(column)) continue;
      const values = places.map(({ cells }) => cells[column] ?? '');
      const other = values.findIndex((value) => comparable(value) !== comparable(values[0]));
      if (other < 0) continue;
      const [key, value] = [title, values[0]].map((text) =>
        /^[\p{L}\d][\p{L}\d_ .-]*$/u.test(text) ? text : `'${text.replaceAll("'", "''")}'`,
      );
      throw refusal(
        other,
        `${quote(title)} has ${someOf([...new Set(values)])}, and different ${kind} are not one network; keep one with "where: { ${key}: ${value} }", or write "where: { ${key}: any }" if they do share their channels`,
      );
    }
  }
}

/** Parses an azimuth, in degrees clockwise from north. */
function azimuthIn(text: string, title: string): number {
  const { name, unit = name.endsWith('rad') ? 'rad' : 'deg' } = headerName(title);
  const scale = /^(deg|°)/i.test(unit) ? 1 : (parseQuantity(`1 ${unit}`, 'angle').value * 180) / Math.PI;
  // "120,240" is a list of azimuths, and not a fraction.
  const degrees =
    scale === 1 && /,\d{3}$/.test(text) ? NaN : scale * (decimal(text.replace(/\s*(°|deg)$/i, '')) ?? NaN);
  // Lists of sites write -1 for an omnidirectional antenna.
  if (degrees >= -180 && degrees <= 360 && degrees !== -1) return degrees;
  throw new InputError(
    `the azimuth is ${text ? quote(text) : 'empty'}; give each sector a row with its azimuth, from 0 to 360 degrees, or write "columns: { azimuth: none }"`,
  );
}

/** A sector for each row, in their order. A row that repeats the place and the azimuth of another adds none. */
function sectorsIn({ places, header, origin }: Places, siteOf: number[], column: number, file: string): Sector[] {
  const project = mapAround(origin ?? [0, 0]);
  const atSite: number[][] = [];
  return places.flatMap(({ point: [x, y], at, cells, line }, k) => {
    const azimuth = atLine(file, line, () => azimuthIn(cells[column] ?? '', header.titles[column] ?? ''));
    // Away from the origin, true north differs slightly from the map's north (grid convergence).
    const [east, north] = header.inDegrees ? project(x, y + 1e-3) : [at[0], at[1] + 1];
    const turn = +((Math.atan2(east - at[0], north - at[1]) * 180) / Math.PI).toFixed(1);
    const boresight = +((810 - azimuth - turn) % 360).toFixed(6);
    const others = (atSite[siteOf[k]] ??= []);
    return others.includes(boresight) ? [] : { site: siteOf[k], sector: others.push(boresight) - 1, boresight };
  });
}

async function fromFile(settings: SiteList & { file: string }, warn: Warn): Promise<Sites> {
  const { model, file, columns: { azimuth } = {} } = settings;
  const read = await readPlaces(settings, (inDegrees) => checkedOrigin(settings, inDegrees), warn);
  const { places, header, origin } = read;
  const refusal: Refusal = (k, reason) => new InputError(reason, { file, line: places[k].line });
  refuseStrays(places, header.inDegrees, refusal);
  refuseMixture(read, refusal);
  const { sites, siteOf } = merged(places);
  const taken = columnsRead(header);
  const titles = header.titles.map((title, k) => (taken.includes(k) ? '' : title));
  const column = azimuth === 'none' ? -1 : findColumn(titles, 'azimuth', AZIMUTH, azimuth);
  const isAimed = column >= 0 && !taken.includes(column) && places.some(({ cells }) => cells[column]);
  if (!isAimed && (azimuth ?? 'none') !== 'none')
    throw new KeyError(['columns', 'azimuth'], 'the file has no azimuths in such a column');
  const aimed = isAimed ? sectorsIn(read, siteOf, column, file) : undefined;
  if (aimed && aimed.length > LIMITS.cells) throw tooMany(`${aimed.length} sectors`);
  if ((aimed ?? sites).length < places.length)
    remarker(
      settings,
      warn,
    )(
      aimed
        ? `has ${places.length} rows for ${counted(aimed.length, 'sector')}; rows with one place and one azimuth are one cell`
        : `has ${places.length} rows at ${counted(sites.length, 'place')}; each place is one site, and network.sectors gives its cells`,
    );
  const declined = titles.flatMap((title, k) => (azimuth === 'none' && AZIMUTH.test(headerName(title).name) ? k : []));
  nameUnusedColumns(settings, read, [column, ...declined], warn);
  return { layout: { model, at: sites, origin }, aimed };
}

function fromList(settings: SiteList, list: MapOrigin[]): Sites {
  const stray = (['columns', 'radio', 'where', 'within'] as const).find((key) => settings[key]);
  if (stray) throw new KeyError([stray], 'goes with "file"', true);
  const refusal: Refusal = (k, reason) => new KeyError(['at', k], reason);
  const inDegrees = !Array.isArray(list[0]);
  const odd = list.findIndex((site) => Array.isArray(site) === inDegrees);
  if (odd >= 0) throw refusal(odd, 'write every site as [x, y], or every site as { lat, lon }');
  const points = list.map((site): Coordinates => (Array.isArray(site) ? site : [site.lon, site.lat]));
  const extent = new Extent();
  for (const point of points) extent.add(point);
  const origin = checkedOrigin(settings, inDegrees) ?? (inDegrees ? extent.middle : undefined);
  const project = mapAround(origin ?? [0, 0]);
  const places = points.map((point): MappedRow => ({ point, at: project(...point), cells: [] }));
  if (inDegrees) refuseStrays(places, inDegrees, refusal);
  const { sites, siteOf } = merged(places);
  const twin = siteOf.findIndex((site, k) => site < k);
  if (twin >= 0)
    throw refusal(twin, `is where site ${siteOf[twin]} is; for several cells on one mast, write "sectors"`);
  return { layout: { model: settings.model, at: sites, origin } };
}

export async function loadSites(settings: SiteList, warn: Warn): Promise<Sites> {
  const { at, file } = settings;
  if (!at === !file) throw new InputError('needs one of "at" and "file"');
  return at ? fromList(settings, at) : fromFile({ ...settings, file: file! }, warn);
}
