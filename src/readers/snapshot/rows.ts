import { InputError, quote } from '../../common/errors.js';
import { headerName, readTable, TableNumbers } from '../../input/table.js';
import type { TextSource } from '../../input/text.js';
import { addUser, checkNoise, GainParser, type Read, type SnapshotUser } from './values.js';

/** Gain columns are `g0`, `gain_1`, `channel 2`, `h3`, a bare number and the like. */
export const GAIN_COLUMN = /^(?:(?:gains?|g|h|c|ch|channel|rb|subchannel){0,2}(\d+)|gains?)(?:db)?$/;

interface Columns {
  line: number;
  titles: string[];
  id: number;
  rate: number;
  noise: number;
  /** In order of channel. */
  gains: number[];
  unknown: number[];
}

/** Throws where a title says dB, or the one at the index `rate` gives another unit than bit/s/Hz. */
export function refuseOtherUnits(titles: string[], rate: number): void {
  const parsed = titles.map(headerName);
  const inDb = parsed.findIndex(({ name, unit = '' }) => /dbm?$/i.test(name + unit));
  if (inDb >= 0)
    throw new InputError(`the column ${quote(titles[inDb])} is in dB; give linear gains, and the noise in watts`);
  if (!/^(b(it|its|ps)?(\/s)?\/hz)?$/i.test(parsed[rate]?.unit ?? ''))
    throw new InputError('the rate must be in bit/s/Hz');
}

/** The header, if this row is one: it names `rate` and the gain columns, and may name `id` and `noise_w`. */
function readHeader(titles: string[], line: number): Columns | undefined {
  const parsed = titles.map(headerName);
  const find = (pattern: RegExp): number => parsed.findIndex(({ name }) => pattern.test(name));
  const [id, rate, noise] = [find(/^(id|user|userid|name)$/), find(/^rate$/), find(/^noisew?$/)];
  if (rate < 0) {
    if (titles.filter((title) => TableNumbers.looksNumeric(title)).length > 2)
      throw new InputError('the header is missing; start with "id,rate,g0,g1,..."');
    return undefined;
  }
  refuseOtherUnits(titles, rate);
  const rest = titles.flatMap((title, k) => (title === '' || [id, rate, noise].includes(k) ? [] : [k]));
  const matches = parsed.map(({ name }) => GAIN_COLUMN.exec(name));
  const channel = (column: number): number => Number(matches[column]?.[1] ?? 0);
  const gains = rest.filter((k) => matches[k]).sort((a, b) => channel(a) - channel(b));
  return { line, titles, id, rate, noise, gains, unknown: rest.filter((k) => !matches[k]) };
}

/** A row for each user. Rows above the header are a title, and a column without numbers is a remark. */
export async function readRows(source: TextSource): Promise<Read> {
  const { file, warn } = source;
  const users = new Map<string, SnapshotUser>();
  const reader = new GainParser();
  let columns: Columns | undefined;
  let noise_w: number | undefined;
  await readTable(source, (cells, numbers, line) => {
    if (!columns) return void (columns = readHeader(cells, line));
    const { titles, id, rate, noise, gains, unknown } = columns;
    if (cells.slice(titles.length).some(Boolean))
      throw new InputError(`the row has ${cells.length} cells, but the header has ${titles.length}`);
    const stray = unknown.find((k) => TableNumbers.looksNumeric(cells[k] ?? ''));
    if (stray !== undefined) {
      throw new InputError(
        `unknown column ${quote(titles[stray])}; use id, rate, noise_w and a gain for each channel, as g0, g1, ...`,
        { file, line: columns.line },
      );
    }
    const number = (column: number): number => numbers.read(cells[column] ?? '', quote(titles[column]));
    if (cells[noise] && (noise_w ??= checkNoise(number(noise))) !== number(noise))
      throw new InputError('noise_w differs from row to row');
    addUser(users, {
      id: cells[id] || `u${users.size}`,
      rate: number(rate),
      gains: gains.map((column) => reader.read(cells[column], () => number(column))),
    });
  });
  if (!columns)
    throw new InputError('a snapshot is JSON, or a table with the header "id,rate,g0,g1,..."', { file, line: 1 });
  for (const k of columns.unknown) warn(`the column ${quote(columns.titles[k])} holds no numbers, and is not used`);
  return { noise_w, users: [...users.values()] };
}
