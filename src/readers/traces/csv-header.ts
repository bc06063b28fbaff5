import { InputError, quote } from '../../common/errors.js';
import { headerName, TableNumbers } from '../../input/table.js';
import { parseQuantity } from '../../input/units.js';
import type { TraceSettings } from '../../world/mobility/trace.js';

type ColumnKind = 'time' | 'distance';

const SUFFIXES: Record<ColumnKind, string> = {
  time: 's|secs?|seconds|ms|msec|millis|milliseconds|[uµμ]s|usec|microseconds|ns|nsec|nanoseconds|min|minutes|h|hours|days',
  distance: 'm|meters|metres|km|cm|mm|ft|feet|yd|mi|miles',
};
/** Matches a time format, such as UTC or hh:mm:ss, that a header has in place of a unit. */
const NOTATION = /^(utc|gmt|iso ?(8601)?|[ymdhs]+([-/:. t]+[ymdhs]+)+)$/i;

/** A header cell's name and its unit, in brackets or as a suffix: `x (ft)`, `x_ft`, `x/ft` or `xFt`. */
function nameAndUnit(cell: string, measure: ColumnKind): { name: string; unit?: string } {
  const bracketed = headerName(cell);
  if (bracketed.unit) return bracketed;
  const spaced = cell.replace(/(?<=[a-z])(?=[A-Z])/g, '_');
  const suffixed = new RegExp(`^(.+?)[\\s_./-]+(?:in[\\s_])?(${SUFFIXES[measure]})$`, 'i').exec(spaced);
  return suffixed ? { name: headerName(suffixed[1]).name, unit: suffixed[2] } : bracketed;
}

/** The size of a unit, in seconds or metres. */
function sizeOf(unit: string, measure: ColumnKind): number {
  return parseQuantity(`1 ${unit}`, measure === 'time' ? 'time' : 'length').value;
}

/** A column's factor to SI, from the units named by the header, a row of units and the settings, which must agree. */
function scaleOf(title: string, measure: ColumnKind, named: (string | undefined)[]): number {
  const units = named.filter((unit): unit is string => !!unit && !NOTATION.test(unit));
  const sizes = units.map((unit) => sizeOf(unit, measure));
  if (new Set(sizes).size > 1)
    throw new InputError(`${quote(title)} is given the units ${units.map(quote).join(' and ')}; remove the wrong one`);
  return sizes[0] ?? 1;
}

/** The cells without their brackets, if the row gives units (text with no digit) in `columns`; otherwise undefined. */
export function unitsRow(cells: string[], columns: number[]): string[] | undefined {
  const units = cells.map((cell) => cell.replace(/^[([](.*)[)\]]$/, '$1').replace(/^-$/, ''));
  const own = columns.map((column) => units[column] ?? '');
  return columns.some((column) => cells[column]) && !own.some((unit) => /\d/.test(unit)) ? units : undefined;
}

type ColumnRole = 'time' | 'frame' | 'date' | 'id' | 'x' | 'y';

export const FRAME: RegExp = /^(video)?frames?(id|no|nr|num|number|idx|index|count)?$/;
const LONGITUDE = /^(lon|lng|long|longitude)(deg)?$/;
const LATITUDE = /^(lat|latitude)(deg)?$/;

/** The names that each role may go by, surest first. A plain `id` ranks low, since it often numbers the rows. */
const NAMES: Record<ColumnRole, RegExp[]> = {
  time: [
    /^(t|time|timestamp|datetime|timesteptime|seconds)(s|sec|utc)?$/,
    /^(ts|(utc|gps|unix|epoch|sim|local)time(stamp)?)$/,
  ],
  frame: [FRAME],
  date: [/^(utc|gps|local)?date(utc)?$/],
  id: [
    /^(vehicle|veh|user|ue|node|device|agent|person|car|bus|taxi|mover|object)(id|name)?$/,
    /^(track|trip|trajectory)(id)?$/,
    /^(id|name)$/,
    /^(uid|imsi|imei|mmsi|(ped|pedestrian|walker|participant|subject|cab|truck|bike|driver|host|tag)(id|name)?)$/,
    /^(vehicle|veh|user|ue|node|device|car|bus|taxi)(no|nr|num|number)$|^(tid|vid|pid|traj|trajid|identifier)$/,
  ],
  x: [/^(vehicle|person|pos|position)?xm?$|^easting$/, LONGITUDE],
  y: [/^(vehicle|person|pos|position)?ym?$|^northing$/, LATITUDE],
};

/** The positions of one mover's cells in a row. Without an id, the file is one mover's. */
interface MoverColumns {
  kind: string;
  id?: number;
  x: number;
  y: number;
}

export interface TraceHeader {
  cells: string[];
  /** Whether the cells are the file's own. Without a header they are "column 1" and so on. */
  headed: boolean;
  time: number;
  date?: number;
  movers: MoverColumns[];
  degrees: boolean;
  /** Whether this is SUMO's table form, whose rows come in time steps. */
  stepped: boolean;
  /** Where SUMO's table has one set of columns for all kinds of mover: the columns of type, lane and edge, or -1. */
  kindColumns?: number[];
}

/** The advice for a table with no header. */
export const BY_POSITION: string =
  'give the columns by position, as in "columns: { time: 1, id: 2, x: 3, y: 4 }" (no id for one mover), or add a header';

function findColumn(role: ColumnRole, cells: string[], names: string[], wanted?: string | number): number | undefined {
  if (typeof wanted === 'number') return wanted <= cells.length ? wanted - 1 : undefined;
  if (wanted !== undefined) {
    const index = cells.includes(wanted) ? cells.indexOf(wanted) : names.indexOf(headerName(wanted).name);
    return index < 0 ? undefined : index;
  }
  const stems = cells.map((cell) => nameAndUnit(cell, role === 'time' ? 'time' : 'distance').name);
  const matches = (role === 'id' || role === 'date' || role === 'frame' ? [names] : [names, stems])
    .flatMap((list) => NAMES[role].map((pattern) => list.flatMap((name, k) => (pattern.test(name) ? [k] : []))))
    .find(({ length }) => length);
  if (matches && matches.length > 1) {
    throw new InputError(
      `${matches.map((k) => quote(cells[k])).join(' or ')} could be the ${role}; name one in "columns: { ${role === 'frame' ? 'time' : role}: ... }"`,
    );
  }
  return matches?.[0];
}

/**
 * The header, if this row is one: it names a time and both coordinates. Where the settings give those by position,
 * a row with numbers in it is the first of a table with no header.
 */
export function readHeader(row: string[], { columns = {}, frame_rate }: TraceSettings): TraceHeader | undefined {
  const positions = [columns.time, columns.x, columns.y].filter((column) => typeof column === 'number');
  const hasNumbers = positions.some((position) => TableNumbers.looksNumeric(row[position - 1] ?? ''));
  if (hasNumbers && positions.length < 3) return undefined;
  const cells = hasNumbers ? row.map((_, k) => `column ${k + 1}`) : row;
  const names = cells.map((cell) => headerName(cell).name);
  const stepped = names.includes('timesteptime');
  const find = (role: ColumnRole): number | undefined =>
    findColumn(role, cells, names, role === 'frame' ? undefined : columns[role]);
  const time =
    columns.time !== undefined
      ? find('time')
      : frame_rate === undefined
        ? (find('time') ?? find('date') ?? find('frame'))
        : (find('frame') ?? find('time'));
  if (time === undefined || (positions.length > 0 && !cells[time])) return undefined;
  const single = columns.id === 'none';
  let movers: MoverColumns[] = ['vehicle', 'person']
    .map((kind) => ({
      kind,
      id: names.indexOf(`${kind}id`),
      x: names.indexOf(`${kind}x`),
      y: names.indexOf(`${kind}y`),
    }))
    .filter(({ id, x, y }) => stepped && !(columns.id ?? columns.x ?? columns.y) && Math.min(id, x, y) >= 0);
  if (movers.length === 0) {
    const [id, x, y] = [single ? undefined : find('id'), find('x'), find('y')];
    if (x === undefined || y === undefined) return undefined;
    if (id === undefined && columns.id !== undefined && !single)
      throw new InputError(`there is no column ${quote(columns.id)}`);
    if (LATITUDE.test(names[x]) || LONGITUDE.test(names[y]))
      throw new InputError('x must be the longitude and y the latitude');
    if (LONGITUDE.test(names[x]) !== LATITUDE.test(names[y]))
      throw new InputError('one coordinate is in degrees and the other is not');
    movers = [{ kind: 'vehicle', id, x, y }];
  }
  const degrees = LONGITUDE.test(names[movers[0].x]);
  const date = find('date');
  if (date === undefined && columns.date !== undefined)
    throw new InputError(`there is no column ${quote(columns.date)}`);
  const prefix =
    stepped && movers.length === 1 ? /^(vehicle|person)id$/.exec(names[movers[0].id ?? -1] ?? '')?.[1] : undefined;
  const kindColumns = prefix ? ['type', 'lane', 'edge'].map((name) => names.indexOf(prefix + name)) : undefined;
  const header = {
    cells,
    headed: !hasNumbers,
    time,
    date: date === time ? undefined : date,
    movers,
    degrees,
    stepped,
    kindColumns,
  };
  const twice = usedColumns(header).find((column, k, used) => used.indexOf(column) < k);
  if (twice !== undefined) throw new InputError(`${quote(cells[twice])} is given two roles; check "columns"`);
  return header;
}

export function usedColumns({ date, time, movers }: TraceHeader): number[] {
  return [date, time, ...movers.flatMap(({ id, x, y }) => [id, x, y])].filter((column) => column !== undefined);
}

/** Seconds in one unit of the time column. Frames keep their numbers here, and are divided by their rate later. */
function timeScale(title: string, named: (string | undefined)[], frameRate?: number): number {
  const inFrames = (unit?: string): boolean => /^frames?$/i.test(unit ?? '');
  const units = named.filter((unit) => unit && !inFrames(unit));
  if (frameRate !== undefined && units.length > 0)
    throw new InputError(
      `${quote(title)} has the unit ${quote(units[0])}, so "frame_rate" has no use; remove the wrong one`,
    );
  if (frameRate === undefined && (named.some(inFrames) || (units.length === 0 && FRAME.test(headerName(title).name))))
    throw new InputError(
      `${quote(title)} counts frames, not seconds; give their rate beside "file", as in "frame_rate: 25 Hz"`,
    );
  return scaleOf(title, 'time', units);
}

/** Seconds or metres in one unit of each column. `under` is the row of units, if there is one. */
export function scalesOf(header: TraceHeader, settings: TraceSettings, under: string[] = []): number[] {
  const { cells, time, movers } = header;
  const { units = {}, base_station, frame_rate } = settings;
  const degrees = header.degrees || (base_station !== undefined && !Array.isArray(base_station));
  if (degrees && units.distance) throw new InputError('the trace is in degrees, so "units.distance" has no use');
  return cells.map((cell, k) => {
    const named = (measure: ColumnKind): (string | undefined)[] => [
      nameAndUnit(cell, measure).unit,
      under[k],
      units[measure],
    ];
    if (k === time) return timeScale(cell, named('time'), frame_rate);
    return !degrees && movers.some(({ x, y }) => k === x || k === y) ? scaleOf(cell, 'distance', named('distance')) : 1;
  });
}
