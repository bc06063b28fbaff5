import { InputError, quote, shortPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { toNanoseconds } from '../../engine/time.js';
import { parseComplex, parseNumber } from '../../input/numbers.js';
import { headerName, isNumeric, readTable, type TableNumbers } from '../../input/table.js';
import type { TextSource } from '../../input/text.js';
import { parseQuantity } from '../../input/units.js';
import type { GainsSettings } from '../../world/radio/recorded.js';
import { linearGains, powerGain, type Recorder } from './recorder.js';

const TIME = /^(?:t|time|timestamp)(s|sec|seconds|ms|us|µs|ns)?$/;
const ID = [/^(user|ue|rx|receiver|node|device|vehicle)(id|name)?$/, /^(id|name)$/];
const GAIN = /^(?:(?:gains?|g|h|ch|channel|rb|subchannel){0,2}(\d+)|gains?|g|h)(dbm?)?$/;

/** The header of a table of gains. `time`, `id` and `gains` are indexes of columns. */
interface GainHeader {
  cells: string[];
  time: number;
  /** The seconds in one unit of the time column. */
  seconds: number;
  id: number;
  /** The columns of the gains, in order of channel. */
  gains: number[];
  /** The kinds of value that the gain columns' units name, if any. */
  values: ('power' | 'amplitude')[];
  unused: string[];
}

function only(columns: number[], cells: string[], role: string): number {
  if (columns.length === 1) return columns[0];
  const titles = columns.map((k) => quote(cells[k])).join(' and ');
  throw new InputError(
    columns.length === 0
      ? `no column holds the ${role}; write the header as time,id,g0,g1,...`
      : `${titles} could each hold the ${role}; keep one`,
  );
}

function gainColumns(cells: string[]): number[] {
  const columns = cells.flatMap((cell, column) => {
    const { name, unit = '' } = headerName(cell);
    const match = GAIN.exec(name);
    if (!match) return [];
    if (match.at(2) ?? /db/i.test(unit))
      throw new InputError(`the column ${quote(cell)} is in dB; give linear power gains, 10^(dB / 10)`);
    if (!/^(|-|1|lin|linear|power|complex|amplitude|magnitude)$/i.test(unit) && !/^\d+$/.test(unit))
      throw new InputError(`the column ${quote(cell)} has a unit; give power gains, which have none`);
    return [{ column, channel: Number(match.at(1) ?? (/^\d+$/.test(unit) ? unit : 0)) }];
  });
  if (columns.length === 0) throw new InputError('no column holds gains; write the header as time,id,g0,g1,...');
  if (columns.length > LIMITS.channels) throw new InputError(`the file is ${overLimit('channels', 'channels')}`);
  columns.sort((a, b) => a.channel - b.channel);
  const stray = columns.find(({ channel }, k) => channel !== Math.min(1, columns[0].channel) + k);
  if (stray)
    throw new InputError(
      `the column ${quote(cells[stray.column])} repeats or skips a channel; number the gains g0,g1,g2,...`,
    );
  return columns.map(({ column }) => column);
}

/** Parses a row as the header. Returns undefined for a row that is no header, such as a title. */
export function readHeader(cells: string[]): GainHeader | undefined {
  const names = cells.map((cell) => headerName(cell).name);
  const matching = (pattern: RegExp): number[] => names.flatMap((name, k) => (pattern.test(name) ? [k] : []));
  if (matching(TIME).length === 0 || cells.filter(Boolean).length < 2) return undefined;
  const time = only(matching(TIME), cells, 'time');
  const id = only(ID.map(matching).find(({ length }) => length > 0) ?? [], cells, 'user');
  const gains = gainColumns(cells);
  const unit = headerName(cells[time]).unit ?? TIME.exec(names[time])?.[1] ?? 's';
  const used = new Set([time, id, ...gains]);
  const unused = cells.filter((cell, k) => cell && !used.has(k));
  const says = (word: RegExp): boolean => gains.some((k) => word.test(headerName(cells[k]).unit ?? ''));
  const values = (['power', 'amplitude'] as const).filter((kind) => says(kind === 'power' ? /power/i : /itude/i));
  return { cells, time, seconds: parseQuantity(`1 ${unit}`, 'time').value, id, gains, values, unused };
}

/** The header that a table without one is taken to have. */
function plainHeader(width: number): GainHeader {
  return readHeader(['time', 'id', ...Array.from({ length: width - 2 }, (_, k) => `g${k}`)])!;
}

/** The message for a header with no time column, with a hint if the row of values under it looks like dB. */
function faultOfTitles(titles: string[], values: string[]): string {
  const isPlace = (title: string): boolean => /^(.*pos)?[xyz]m?$|^(lon|lng|lat)/.test(headerName(title).name);
  const level = values.findIndex((cell, k) => (parseNumber(cell.replace(',', '.')) ?? 0) <= -20 && !isPlace(titles[k]));
  const inDb =
    level < 0
      ? ''
      : `; and ${quote(titles[level])} is ${values[level]}, which looks like dB; give linear power gains, 10^(dB / 10) of received over sent power`;
  return `the header has no time column; write it as time,id,g0,g1,..., with the time 0 in each row if there is only one${inDb}`;
}

/** The header with the units of a row under it; undefined if the row is not one of units. */
function withUnits(header: GainHeader, row: string[]): GainHeader | undefined {
  const units = row.map((cell) => cell.replace(/^[([](.*)[)\]]$/, '$1').replace(/^[-1]$/, ''));
  if (isNumeric(row[header.time] ?? '') || header.gains.some((k) => /\d/.test(units[k] ?? ''))) return undefined;
  const titles = header.cells.map((title, k) => (units[k] && k !== header.id ? `${title} (${units[k]})` : title));
  const read = readHeader(titles);
  return read && { ...read, cells: header.cells };
}

const NO_HEADER = 'there is no header; write time,id,g0,g1,... as the first line';

/** Strips a zero imaginary part from a cell: `np.savetxt` writes a complex array's times and ids as complex too. */
function realPart(cell: string): string {
  const parts = /[ij]\)?$/i.test(cell) && /[+-]/.test(cell) ? parseComplex(cell) : undefined;
  return parts?.[1] === 0 ? String(parts[0]) : cell;
}

/** A user's id. A whole number becomes a number, so that the user gets the same draws as that index of a .npy array. */
function userName(cell: string): string | number {
  if (!cell) throw new InputError('the id is empty');
  const real = realPart(cell);
  // An exponent counts only as programs write it, since a name may well be 12e3.
  const plain = /^\d\.\d+e\+\d\d$/i.test(real) ? String(Number(real)) : real;
  const index = /^(0|[1-9]\d{0,14})(?:\.0+)?$/.exec(plain)?.[1];
  return index === undefined ? cell.normalize() : Number(index);
}

function widthOf(cells: string[]): number {
  return cells.findLastIndex(Boolean) + 1;
}

class Rows {
  /** Whether the gains are complex; undefined while every gain has been 0. */
  complex?: boolean;
  private readonly gains: Float64Array;
  private readonly amplitudes: Float64Array;
  private readonly width: number;

  constructor(
    private readonly header: GainHeader,
    private readonly settings: GainsSettings,
    private readonly recorder: Recorder,
  ) {
    this.gains = new Float64Array(header.gains.length);
    this.amplitudes = new Float64Array(2 * header.gains.length);
    this.width = Math.max(header.time, header.id, ...header.gains) + 1;
  }

  read(cells: string[], numbers: TableNumbers, line: number): void {
    const { header, gains } = this;
    // Files that were joined repeat their header.
    if (header.cells.every((title, k) => title === cells[k])) return;
    const width = widthOf(header.cells);
    if (cells.length < this.width || cells.slice(width).some(Boolean))
      throw new InputError(`the row has ${cells.length} cells, but the header has ${width}`);
    const time = numbers.read(realPart(cells[header.time]), 'the time') * header.seconds;
    header.gains.forEach((column, k) => (gains[k] = this.gainOf(cells[column], header.cells[column], numbers, k)));
    this.recorder.add(
      userName(cells[header.id]),
      toNanoseconds(time),
      gains,
      (k) => `under ${quote(header.cells[header.gains[k]])} on line ${line}`,
      // A file that starts with zeros may yet turn out to be complex.
      this.complex === false ? undefined : this.amplitudes,
    );
  }

  private gainOf(cell: string, title: string, numbers: TableNumbers, channel: number): number {
    const { values } = this.settings;
    if (/db$/i.test(cell)) throw new InputError(`${title} is in dB; give ${linearGains('10^(dB / 10)', values)}`);
    const parts = /[ij]/i.test(cell) ? parseComplex(cell) : undefined;
    const real = parts?.[0] ?? (/nan/i.test(cell) ? NaN : numbers.read(cell, title));
    const gain = powerGain(real, parts?.[1], this.settings, () => title);
    this.amplitudes[2 * channel] = real;
    this.amplitudes[2 * channel + 1] = parts?.[1] ?? 0;
    if (gain === 0) return gain;
    if ((this.complex ??= !!parts) !== !!parts && values !== 'amplitude')
      throw new InputError(
        `${title} is ${quote(cell)}, which mixes real power gains with complex amplitudes; if all are amplitudes, write "values: amplitude" beside "file"`,
      );
    const said = parts ? undefined : this.header.values.find((kind) => kind !== (values ?? 'power'));
    if (said)
      throw new InputError(
        `the header gives the unit ${said}; if that is right, write "values: ${said}" beside "file"`,
      );
    return gain;
  }
}

/** Gives the recorder each row, and says whether the gains were complex. */
export async function readGainTable(source: TextSource, settings: GainsSettings, recorder: Recorder): Promise<boolean> {
  const { file } = source;
  let header: GainHeader | undefined;
  let rows: Rows | undefined;
  let headed = true;
  /** The latest row with no number, which may be meant as the header. `fault` says why the first such row fails. */
  let titles: { cells: string[]; line: number } | undefined;
  let fault: InputError | undefined;
  await readTable(source, (cells, numbers, line) => {
    if (header && !rows) {
      const explained = withUnits(header, cells);
      rows = new Rows(explained ?? header, settings, recorder);
      if (explained) return;
    }
    if (!rows) {
      header = readHeader(cells);
      if (header) return;
      if (!cells.some(isNumeric)) return void (titles = { cells, line });
      const width = widthOf(cells);
      if (titles && width > 1 && widthOf(titles.cells) === width)
        fault ??= new InputError(faultOfTitles(titles.cells, cells), { file, line: titles.line });
      if (width < 3 || !isNumeric(cells[0])) return;
      if (fault) throw fault;
      [header, headed] = [plainHeader(width), false];
      rows = new Rows(header, settings, recorder);
    }
    // Only whole numbers in the second column show that it holds the users, and not gains or times.
    if (!headed && typeof userName(cells[1] || '-') !== 'number') throw new InputError(NO_HEADER);
    rows.read(cells, numbers, line);
  });
  if (!header) throw fault ?? new InputError(NO_HEADER);
  if (!headed)
    source.warn(
      `${shortPath(file)} has no header, so its columns are read as the time in s, the user and the gains; to say so, write time,id,g0,... as the first line [assumed-value]`,
    );
  if (header.unused.length > 0)
    source.warn(
      `${shortPath(file)} has columns that are not used: ${header.unused.map(quote).join(', ')} [unused-data]`,
    );
  return rows?.complex ?? false;
}
