import { InputError, quote } from '../../common/errors.js';
import { headerName } from '../../input/table.js';
import { parseQuantity } from '../../input/units.js';
import type { TraceSettings } from './settings.js';

type Role = 'time' | 'id' | 'x' | 'y';

const LONGITUDE = /^(lon|lng|long|longitude)(deg)?$/;
const LATITUDE = /^(lat|latitude)(deg)?$/;

/** For each role, the names that it may go by, surest first. A plain `id` comes last, since it often numbers the rows. */
const NAMES: Record<Role, RegExp[]> = {
  time: [/^(t|time|timestamp|datetime|timesteptime|seconds)(s|sec|utc)?$/],
  id: [
    /^(vehicle|veh|user|ue|node|device|agent|person|car|bus|taxi|mover|object)(id|name)?$/,
    /^(track|trip|trajectory)(id)?$/,
    /^(id|name)$/,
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

export interface Header {
  cells: string[];
  time: number;
  movers: MoverColumns[];
  /** Seconds or metres in one unit of each column. */
  scales: number[];
  degrees: boolean;
  /** Whether this is SUMO's table form, whose rows come in time steps. */
  stepped: boolean;
}

function findColumn(role: Role, cells: string[], names: string[], wanted: string | undefined): number | undefined {
  if (wanted !== undefined) {
    const index = cells.includes(wanted) ? cells.indexOf(wanted) : names.indexOf(headerName(wanted).name);
    return index < 0 ? undefined : index;
  }
  const matches = NAMES[role]
    .map((pattern) => names.flatMap((name, k) => (pattern.test(name) ? [k] : [])))
    .find(({ length }) => length);
  if (matches && matches.length > 1) {
    throw new InputError(
      `${matches.map((k) => quote(cells[k])).join(' or ')} could be the ${role}; name one in "columns: { ${role}: ... }"`,
    );
  }
  return matches?.[0];
}

/** The header, if this row is one: it names a time and both coordinates. */
export function readHeader(cells: string[], { columns = {} }: TraceSettings): Header | undefined {
  const parsed = cells.map(headerName);
  const names = parsed.map(({ name }) => name);
  const stepped = names.includes('timesteptime');
  const find = (role: Role): number | undefined => findColumn(role, cells, names, columns[role]);
  const time = find('time');
  if (time === undefined) return undefined;
  let movers: MoverColumns[] = ['vehicle', 'person']
    .map((kind) => ({
      kind,
      id: names.indexOf(`${kind}id`),
      x: names.indexOf(`${kind}x`),
      y: names.indexOf(`${kind}y`),
    }))
    .filter(({ id, x, y }) => stepped && !(columns.id ?? columns.x ?? columns.y) && Math.min(id, x, y) >= 0);
  if (movers.length === 0) {
    const [id, x, y] = [find('id'), find('x'), find('y')];
    if (x === undefined || y === undefined) return undefined;
    if (id === undefined && columns.id !== undefined) throw new InputError(`there is no column ${quote(columns.id)}`);
    if (LATITUDE.test(names[x]) || LONGITUDE.test(names[y]))
      throw new InputError('x must be the longitude and y the latitude');
    if (LONGITUDE.test(names[x]) !== LATITUDE.test(names[y]))
      throw new InputError('one coordinate is in degrees and the other is not');
    movers = [{ kind: 'vehicle', id, x, y }];
  }
  const degrees = LONGITUDE.test(names[movers[0].x]);
  const scales = parsed.map(({ unit }, k) => {
    const isLength = !degrees && movers.some(({ x, y }) => k === x || k === y);
    if (!unit || /^utc$/i.test(unit) || (k !== time && !isLength)) return 1;
    return parseQuantity(`1 ${unit}`, isLength ? 'length' : 'time').value;
  });
  return { cells, time, movers, scales, degrees, stepped };
}
