import { InputError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { parseNumber } from '../../input/numbers.js';
import { headerName, isNumeric } from '../../input/table.js';
import { parseQuantity } from '../../input/units.js';

const TIME = /^(?:t|time|timestamp)(s|sec|seconds|ms|us|µs|ns)?$/;
const ID = [/^(user|ue|rx|receiver|node|device|vehicle)(id|name)?$/, /^(id|name)$/];
const GAIN = /^(?:(?:gains?|g|h|ch|channel|rb|subchannel){0,2}(\d+)|gains?|g|h)(dbm?)?$/;

/** Where a row's cells are. */
export interface GainHeader {
  cells: string[];
  time: number;
  /** In one unit of the time column. */
  seconds: number;
  id: number;
  /** In order of channel. */
  gains: number[];
  /** What the units of the gains' columns say they are, if anything. */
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

/** Undefined for a row that is no header, such as a title. */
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
export function plainHeader(width: number): GainHeader {
  return readHeader(['time', 'id', ...Array.from({ length: width - 2 }, (_, k) => `g${k}`)])!;
}

/** Why a row of titles over a row of values is no header of gains. */
export function faultOfTitles(titles: string[], values: string[]): string {
  const isPlace = (title: string): boolean => /^(.*pos)?[xyz]m?$|^(lon|lng|lat)/.test(headerName(title).name);
  const level = values.findIndex((cell, k) => (parseNumber(cell.replace(',', '.')) ?? 0) <= -20 && !isPlace(titles[k]));
  const inDb =
    level < 0
      ? ''
      : `; and ${quote(titles[level])} is ${values[level]}, which looks like dB; give linear power gains, 10^(dB / 10) of received over sent power`;
  return `the header has no time column; write it as time,id,g0,g1,..., with the time 0 in each row if there is only one${inDb}`;
}

/** The header with the units of a row under it; undefined if the row is not one of units. */
export function withUnits(header: GainHeader, row: string[]): GainHeader | undefined {
  const units = row.map((cell) => cell.replace(/^[([](.*)[)\]]$/, '$1').replace(/^[-1]$/, ''));
  if (isNumeric(row[header.time] ?? '') || header.gains.some((k) => /\d/.test(units[k] ?? ''))) return undefined;
  const titles = header.cells.map((title, k) => (units[k] && k !== header.id ? `${title} (${units[k]})` : title));
  const read = readHeader(titles);
  return read && { ...read, cells: header.cells };
}
