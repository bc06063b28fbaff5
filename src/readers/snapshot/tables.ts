import { InputError, quote } from '../../common/errors.js';
import { parseNumber } from '../../input/numbers.js';
import { headerName, readTable, TableNumbers } from '../../input/table.js';
import { atLine, type TextSource } from '../../input/text.js';
import type { SnapshotUser } from '../../network/records.js';
import { addUser, checkNoise, GainParser, type Read } from './values.js';

/** Gain columns are `g0`, `gain_1`, `channel 2`, `h3`, a bare number and the like. */
const GAIN_COLUMN = /^(?:(?:gains?|g|h|c|ch|channel|rb|subchannel){0,2}(\d+)|gains?)(?:db)?$/;

interface Columns {
  line: number;
  titles: string[];
  id: number;
  rate: number;
  noise: number;
  /** The columns of the gains, in order of channel. */
  gains: number[];
  unknown: number[];
}

/** Throws where a title says dB, or the one at the index `rate` gives another unit than bit/s/Hz. */
function refuseOtherUnits(titles: string[], rate: number): void {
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

/** Reads a table with a row for each user. Rows above the header, and columns without numbers, are ignored. */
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
  for (const k of columns.unknown)
    warn(`the column ${quote(columns.titles[k])} holds no numbers, and is not used [unused-data]`);
  return { noise_w, users: [...users.values()] };
}

const isRateRow = ([label, ...rest]: string[]): boolean =>
  headerName(label).name === 'rate' &&
  rest.some(Boolean) &&
  rest.every((cell) => !cell || TableNumbers.looksNumeric(cell));

const width = (cells: string[]): number => cells.filter(Boolean).length;

/**
 * Whether a table has a column for each user and a row for each channel. `rate,1,2,3` may be its rates, or the header
 * of the usual form with channels named by number, so the rows around it must decide.
 */
export async function hasChannelsInRows(source: TextSource): Promise<boolean> {
  let rates: string[] | undefined;
  let widestAbove = 0;
  const labels: string[] = [];
  await readTable(source, (cells) => {
    if (rates) labels.push(cells[0]);
    else if (isRateRow(cells)) rates = cells.slice(1).filter(Boolean);
    else widestAbove = Math.max(widestAbove, width(cells));
  });
  if (!rates) return false;
  const numbers = rates.map((cell) => parseNumber(cell) ?? NaN);
  const couldNameChannels = numbers.every(Number.isInteger) && new Set(numbers).size === numbers.length;
  const hasNamesAbove = widestAbove >= Math.max(2, rates.length);
  if (!couldNameChannels || hasNamesAbove || labels.some((label) => !TableNumbers.looksNumeric(label))) return true;
  if ([0, 1].some((first) => labels.every((label, k) => label === String(first + k))))
    throw new InputError(
      'its rows may be users or channels; label the channels g0, g1, ..., in the header or in the first column',
      { file: source.file },
    );
  return false;
}

/** Reads a table with a column for each user, whose rows are the names, `rate`, `noise_w` and each channel. */
export async function readColumns(source: TextSource): Promise<Read> {
  const reader = new GainParser();
  const channels = new Map<number, number[]>();
  let names: string[] = [];
  let rates: { values: number[]; line: number } | undefined;
  let noise_w: number | undefined;
  await readTable(source, ([label, ...rest], numbers, line) => {
    const cells = rest.slice(0, rest.findLastIndex(Boolean) + 1);
    const { name } = headerName(label);
    const number = (cell: string): number => numbers.read(cell, `a value of ${quote(label)}`);
    const channel = GAIN_COLUMN.exec(name)?.[1];
    if (name === 'rate' || channel !== undefined || /^noise/.test(name))
      refuseOtherUnits([label], name === 'rate' ? 0 : -1);
    if (name === 'rate' ? rates : channels.has(Number(channel)))
      throw new InputError(`the row ${quote(label)} stands twice`);
    if (name === 'rate') rates = { values: cells.map(number), line };
    else if (channel !== undefined)
      channels.set(
        Number(channel),
        cells.map((cell) => reader.read(cell, () => number(cell))),
      );
    else if (/^noisew?$/.test(name)) {
      if (cells.some((cell) => (noise_w ??= checkNoise(number(cell))) !== number(cell)))
        throw new InputError('noise_w differs from user to user');
    } else if (!rates && channels.size === 0) names = cells;
    else throw new InputError(`unknown row ${quote(label)}; label the rows rate, noise_w and g0, g1, ...`);
    const lengths = new Set([
      rates?.values.length,
      channels.values().next().value?.length,
      channels.get(Number(channel))?.length,
    ]);
    lengths.delete(undefined);
    if (lengths.size > 1)
      throw new InputError(
        `the row has ${cells.length} values, and an earlier one has another number; give one for each user`,
      );
  });
  const rows = [...channels].sort(([a], [b]) => a - b).map(([, gains]) => gains);
  const users = new Map<string, SnapshotUser>();
  const { values, line } = rates!;
  const ids = names.length === values.length ? names : [];
  values.forEach((rate, user) =>
    atLine(source.file, line, () =>
      addUser(users, { id: ids[user] || `u${user}`, rate, gains: rows.map((row) => row[user]) }),
    ),
  );
  return { noise_w, users: [...users.values()] };
}
