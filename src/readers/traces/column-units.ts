import { InputError, quote } from '../../common/errors.js';
import { headerName } from '../../input/table.js';
import { parseQuantity } from '../../input/units.js';

export type Dimension = 'time' | 'distance';

const SUFFIXES: Record<Dimension, string> = {
  time: 's|secs?|seconds|ms|msec|millis|milliseconds|[uµμ]s|usec|microseconds|ns|nsec|nanoseconds|min|minutes|h|hours|days',
  distance: 'm|meters|metres|km|cm|mm|ft|feet|yd|mi|miles',
};
/** What stands in a unit's place to say how times are written. */
const NOTATION = /^(utc|gmt|iso ?(8601)?|[ymdhs]+([-/:. t]+[ymdhs]+)+)$/i;

/** A header cell's name and its unit, in brackets or as a suffix: `x (ft)`, `x_ft`, `x/ft` or `xFt`. */
export function nameAndUnit(cell: string, measure: Dimension): { name: string; unit?: string } {
  const bracketed = headerName(cell);
  if (bracketed.unit) return bracketed;
  const spaced = cell.replace(/(?<=[a-z])(?=[A-Z])/g, '_');
  const suffixed = new RegExp(`^(.+?)[\\s_./-]+(?:in[\\s_])?(${SUFFIXES[measure]})$`, 'i').exec(spaced);
  return suffixed ? { name: headerName(suffixed[1]).name, unit: suffixed[2] } : bracketed;
}

/** Seconds or metres in one of the unit. */
export function sizeOf(unit: string, measure: Dimension): number {
  return parseQuantity(`1 ${unit}`, measure === 'time' ? 'time' : 'length').value;
}

/** A column's scale, from all that name its unit: the header, a row of units, the settings. They must agree. */
export function scaleOf(title: string, measure: Dimension, named: (string | undefined)[]): number {
  const units = named.filter((unit): unit is string => !!unit && !NOTATION.test(unit));
  const sizes = units.map((unit) => sizeOf(unit, measure));
  if (new Set(sizes).size > 1)
    throw new InputError(`${quote(title)} is given the units ${units.map(quote).join(' and ')}; remove the wrong one`);
  return sizes[0] ?? 1;
}

/** The cells without their brackets, if this row gives units, and so has no number, in the given columns. */
export function unitsRow(cells: string[], columns: number[]): string[] | undefined {
  const units = cells.map((cell) => cell.replace(/^[([](.*)[)\]]$/, '$1').replace(/^-$/, ''));
  const own = columns.map((column) => units[column] ?? '');
  return columns.some((column) => cells[column]) && !own.some((unit) => /\d/.test(unit)) ? units : undefined;
}
