// Which columns of a table hold a place, and how they are read.
import { InputError, KeyError, quote } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { headerName, TableNumbers } from '../../input/table.js';
import { parseQuantity } from '../../input/units.js';
import type { PlaceTable } from '../../world/region/places.js';
import { AXES, couldBeDegrees, decimal, readDegrees, type Axis } from './degrees.js';

const OWNER = '(site|cell|mast|tower|bs|antenna|ant|user|ue|pos|utm)?';
const WORDS = { lon: 'longitude|long|lng|lon', lat: 'latitude|lat' };
const IN_DEGREES = '(d|deg|degrees?|dd|dms|dec|decimal|wgs84|n|e|w|north|south|east|west)?';
const NAMES = {
  lon: new RegExp(`^${OWNER}(${WORDS.lon})${IN_DEGREES}$`),
  lat: new RegExp(`^${OWNER}(${WORDS.lat})${IN_DEGREES}$`),
  x: new RegExp(`^${OWNER}(x|east|easting)(pos|coord|coordinate)?(m|km|ft)?$`),
  y: new RegExp(`^${OWNER}(y|north|northing)(pos|coord|coordinate)?(m|km|ft)?$`),
};
/** What a column of minutes, of seconds or of the hemisphere is called. */
const MINUTES = /^(m|mm|mn|mins?|minutes?|minutos|')$/;
const SECONDS = /^(s|ss|sc|se[cgk]s?|seconds?|segundos|")$/;
const HEMISPHERE = /^(dir|direction|ref|hem|hemi|hemisphere|ns|ew)$/;
const SIDES = { lat: /^(n\/?s|s\/n)$/, lon: /^(e\/?w|w\/?e)$/ };
const OPEN_CELL_ID = ['radio', 'mcc', 'net', 'area', 'cell', 'unit', 'lon', 'lat'];

export const NAME_THE_COLUMNS: string =
  'name the columns, as in "columns: { x: 2, y: 3 }" or "columns: { lon: 3, lat: 2 }"';

/** One coordinate. Its `columns` are the main one, and then any of minutes and seconds. */
export interface Coordinate {
  columns: number[];
  /** The column that holds N or S, or E or W; -1 or undefined if there is none. */
  hemisphere?: number;
  /** Reads the coordinate from a row, in m or in degrees. */
  read(cells: string[], numbers: TableNumbers): number;
}

export interface PlaceHeader {
  /** The columns' titles; empty for a table that has no header and is not of a known form. */
  titles: string[];
  /** Whether the titles stand in the file. */
  headed: boolean;
  /** x and y, or longitude and latitude. */
  coordinates: Coordinate[];
  inDegrees: boolean;
  /** Whether x and y are only assumed to be metres, as neither the header nor the settings say so. */
  isUnitAssumed: boolean;
}

export function columnsRead({ coordinates }: PlaceHeader): number[] {
  return coordinates.flatMap(({ columns, hemisphere = -1 }) => [...columns, hemisphere]);
}

export function isCoordinate(title: string): boolean {
  return Object.values(NAMES).some((pattern) => pattern.test(headerName(title).name));
}

/** The position of the column that is `wanted`, or else of the one whose name fits; -1 if there is none. */
export function findColumn(titles: string[], key: string, pattern: RegExp, wanted?: string | number): number {
  if (typeof wanted === 'number') return wanted - 1;
  if (wanted !== undefined && titles.includes(wanted)) return titles.indexOf(wanted);
  const fits = (name: string): boolean =>
    wanted === undefined ? pattern.test(name) : name === headerName(wanted).name;
  const found = titles.flatMap((title, k) => (fits(headerName(title).name) ? [k] : []));
  if (found.length > 1)
    throw new InputError(
      `${listed(found.map((k) => quote(titles[k])))} could each be ${key}; name one in "columns: { ${key}: ... }"`,
    );
  return found[0] ?? -1;
}

function unitOf(title: string = ''): string | undefined {
  const { name, unit } = headerName(title);
  return unit ?? (isCoordinate(title) ? /(m|km|ft)$/.exec(name)?.[0] : undefined);
}

function inMetres(titles: string[], column: number, axis: string): Coordinate {
  const scale = parseQuantity(`1 ${unitOf(titles[column]) ?? 'm'}`, 'length').value;
  return { columns: [column], read: (cells, numbers) => numbers.read(cells[column] ?? '', axis) * scale };
}

/** The columns of an axis's minutes, seconds and hemisphere, or -1. Each names the axis or follows the part before. */
function partsOf(titles: string[], column: number, axis: Axis): number[] {
  const word = new RegExp(WORDS[axis]);
  const names = titles.map((title) => headerName(title).name);
  const named = (pattern: RegExp): number =>
    titles.findIndex((title, k) => {
      const words = [names[k].replace(word, ''), ...title.toLowerCase().split(/[\s_.()[\]-]+/)];
      return k !== column && word.test(names[k]) && words.some((one) => pattern.test(one));
    });
  const after = (before: number, pattern: RegExp): number =>
    before >= 0 && pattern.test(names[before + 1] ?? '') ? before + 1 : named(pattern);
  const minutes = after(column, MINUTES);
  const seconds = minutes < 0 ? -1 : after(minutes, SECONDS);
  // A single column called "direction" is an antenna's azimuth; only a pair of them gives hemispheres.
  const isPaired = names.filter((name) => HEMISPHERE.test(name) && !/^(ns|ew)$/.test(name)).length > 1;
  const side = names.findIndex((name) => SIDES[axis].test(name));
  return [minutes, seconds, side >= 0 ? side : after(isPaired ? Math.max(column, minutes, seconds) : -1, HEMISPHERE)];
}

/** Joins degrees, minutes and seconds into one text. At 0 degrees, a spreadsheet may put the sign on the other two. */
function joined(degrees: string, parts: string[]): string {
  const isNegative = parts.some((part) => part.startsWith('-'));
  if (isNegative && decimal(degrees)! > 0)
    throw new InputError(`${quote(degrees)} degrees have minutes or seconds below 0`);
  return [
    isNegative ? degrees.replace(/^-?/, '-') : degrees,
    ...parts.map((part) => part.replace(/^-/, '') || '0'),
  ].join(' ');
}

function inDegrees(titles: string[], column: number, axis: Axis): Coordinate {
  const title = titles[column] ?? '';
  const { name, unit = '' } = headerName(title);
  const isSexagesimal = /dms|dd.?mm/i.test(name + unit);
  if (
    !isSexagesimal &&
    !/^(°|(decimal )?deg(rees?)?|dd|d|decimal|wgs ?84)?[\s_]*([nsew]|north|south|east|west)?$/i.test(unit)
  )
    throw new InputError(`${quote(title)} is not in degrees; give the ${AXES[axis].noun} in degrees on WGS 84`);
  const side = /[^a-z](s|w|south|west)[)\]]?$/i.exec(title)?.[1][0] ?? '';
  const [minutes, seconds, hemisphere] = partsOf(titles, column, axis);
  const parts = [minutes, seconds].filter((part) => part >= 0);
  return {
    columns: [column, ...parts],
    hemisphere,
    read(cells) {
      const text = cells[column] ?? '';
      if (isSexagesimal && decimal(text.replace(/^[a-z]|[a-z]$/i, '')) !== undefined)
        throw new InputError(
          `${quote(title)} is ${quote(text)}, whose minutes are not set apart; write it as 50°12'30"`,
        );
      const whole = joined(
        text,
        parts.map((part) => cells[part] ?? ''),
      );
      // Under "Longitude (°W)" values count westwards, unless they name their own hemisphere.
      const letter =
        cells[hemisphere]?.replace(/^([nsew])(orth|outh|ast|est)$/i, '$1') || (/[nsew]/i.test(whole) ? '' : side);
      return readDegrees(text && `${whole} ${letter}`.trim(), axis);
    },
  };
}

/** Parses titles as a header; undefined unless they name both coordinates. `remark` is told of any choice made. */
export function headerOf(
  titles: string[],
  { columns: { x, y, lon, lat } = {} }: PlaceTable,
  remark: (text: string) => void,
): PlaceHeader | undefined {
  const given = { x, y, lon, lat };
  const isGiven = (x ?? lon) !== undefined;
  const find = (key: keyof typeof given): number =>
    isGiven && given[key] === undefined ? -1 : findColumn(titles, key, NAMES[key], given[key]);
  const [degrees, metres] = [
    [find('lon'), find('lat')],
    [find('x'), find('y')],
  ].map((pair) => (pair.includes(-1) ? undefined : pair));
  const pair = degrees ?? metres;
  if (!pair) return undefined;
  if (pair[0] === pair[1]) throw new KeyError(['columns'], 'names one column twice');
  const [first, second] = pair.map((column) => titles[column] ?? '');
  if (degrees && metres)
    remark(
      `has two systems of coordinates; ${first} and ${second} are used, unless you write "columns: { x: ${titles[metres[0]]}, y: ${titles[metres[1]]} }"`,
    );
  const fits = (title: string, key: keyof typeof NAMES): boolean => NAMES[key].test(headerName(title).name);
  if (fits(first, 'lat') || fits(second, 'lon'))
    throw new KeyError(
      ['columns'],
      `${degrees ? 'lon' : 'x'} must be the longitude, and ${degrees ? 'lat' : 'y'} the latitude`,
    );
  const isAngle = (title: string, axis: Axis): boolean => fits(title, axis) || /^(deg|°)/i.test(unitOf(title) ?? '');
  if (degrees || (isAngle(first, 'lon') && isAngle(second, 'lat'))) {
    const coordinates = [inDegrees(titles, pair[0], 'lon'), inDegrees(titles, pair[1], 'lat')];
    return { titles, headed: true, coordinates, inDegrees: true, isUnitAssumed: false };
  }
  // If the settings name columns that would be found anyway, the user has confirmed that they are metres.
  const isStated = unitOf(first) !== undefined || /east/i.test(first) || (isGiven && fits(first, 'x'));
  const coordinates = [inMetres(titles, pair[0], 'x'), inMetres(titles, pair[1], 'y')];
  return { titles, headed: true, coordinates, inDegrees: false, isUnitAssumed: !isStated };
}

/** The implied header of a table that has none, if `row` holds a place; otherwise undefined. */
export function headerlessOf(row: string[], settings: PlaceTable): PlaceHeader | undefined {
  const isOpenCellId = row.length === 14 && /^(gsm|umts|cdma|lte|nr|nbiot)$/i.test(row[0]);
  const isGiven = (settings.columns?.x ?? settings.columns?.lon) !== undefined;
  const header = headerOf(
    isOpenCellId ? OPEN_CELL_ID : row.length === 2 && !isGiven ? ['x', 'y'] : [],
    settings,
    () => {},
  );
  const isPlace = ({ columns: [column] }: Coordinate): boolean =>
    TableNumbers.looksNumeric(row[column] ?? '') || couldBeDegrees(row[column] ?? '');
  // Where the columns are known, a row with one good coordinate is a faulty place, and no header.
  return header?.coordinates[isGiven ? 'some' : 'every'](isPlace) ? { ...header, headed: false } : undefined;
}
