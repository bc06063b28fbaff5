import { wattsToDbm } from '../../common/decibels.js';
import type { KeyPath } from '../../common/errors.js';
import { bareUnit, innerUnit, parseQuantity, type Kind } from '../../input/units.js';
import { samePlace, startsWith, valueAt, withValue } from '../draft/paths.js';
import type { Resolved } from '../point/point.js';
import type { DerivedDefault, Point, Scenario, SweepMap, SweptKey, SweptValue } from '../scenario.js';
import { oneLine, type Choice } from './sweep.js';
import { asWritten } from './titles.js';

/** A point, with the choices that made it and the paths that they set. */
export interface SweptPoint {
  /** The resolved point without its tree, since a long sweep's trees would take a gigabyte. */
  resolved: Omit<Resolved, 'written' | 'quantities'>;
  choices: (Choice & { path: KeyPath })[];
  /** The point's value in each swept key's column. */
  cells: ColumnValue[];
}

export interface ColumnValue extends Omit<SweptKey, 'path'> {
  value: SweptValue;
  /** The value as the scenario wrote it. `bitRate` is the value in bit/s, if it is such a rate. */
  given?: unknown;
  bitRate?: number;
}

/** The path from which a key that is left out inherits its value, if any. */
function inheritedFrom(written: unknown, path: KeyPath): KeyPath | undefined {
  const isOfSim = startsWith(path, ['strategies', path[1], 'sim']) && path.length > 3;
  if (isOfSim && valueAt(written, path.slice(0, 4)) === undefined) return ['station', ...path.slice(3)];
  if (samePlace(path, ['cell', 'group_margin']) && valueAt(written, path) === undefined) return ['cell', 'margin'];
  return samePlace(path, ['station', 'epoch']) && valueAt(written, path) === undefined ? ['time', 'epoch'] : undefined;
}

/** A swept key's value and unit at one point. `given` is the sweep's own value, if it sets one at this point. */
export function columnValue(point: Resolved, path: KeyPath, given: unknown): ColumnValue {
  const derived = point.derived.find(([at]) => samePlace(at, path));
  if (derived) return derivedValue(point, derived);
  const inherited = given === undefined && inheritedFrom(point.written, path);
  if (inherited) return columnValue(point, inherited, given);
  return { ...measured(point, path, given), given: given ?? valueAt(point.written, path) };
}

const DERIVED_KINDS: Record<string, Kind> = { epoch: 'time', slot: 'time', evm: 'share', group_margin: 'decibel' };

function derivedValue(point: Resolved, [path, text]: DerivedDefault): ColumnValue {
  const kind = DERIVED_KINDS[path.at(-1)!] as Kind | undefined;
  const filled = { ...point, written: withValue({}, path, text), quantities: kind ? [{ path, kinds: [kind] }] : [] };
  return { ...measured(filled as Resolved, path, undefined), given: text };
}

function measured(point: Resolved, path: KeyPath, given: unknown): ColumnValue {
  const written = valueAt(point.written, path);
  const kinds = point.quantities.find((leaf) => samePlace(leaf.path, path))?.kinds;
  if (kinds && /^[^:]*$/.test(String(written))) {
    if (typeof written === 'number' && !bareUnit(kinds[0])) return { value: written };
    const { kind, value, unit } = parseQuantity(written, ...kinds);
    if (kind === 'bitRate')
      return { value: value / point.settings.cell.channel_bandwidth, unit: 'bit/s/Hz', bitRate: value };
    if (kind !== 'power' && kind !== 'powerDensity') {
      const size = parseQuantity(`1 ${unit}`, kind).value;
      return { value, unit: innerUnit(kind), written: size === 1 ? undefined : { unit, size } };
    }
    // The level is rounded, so that 46 dBm comes back from watts as 46.
    const dbm = wattsToDbm(value);
    const size = unit.startsWith('dB') ? 1 : parseQuantity(`1 ${unit}`, kind).value;
    return {
      value: dbm === null ? null : +dbm.toFixed(10),
      unit: kind === 'power' ? 'dBm' : 'dBm/Hz',
      written: unit.startsWith('dBm') ? undefined : { unit, size },
    };
  }
  if (typeof written === 'number') return { value: written };
  const value = given ?? written;
  return { value: value === undefined ? null : oneLine(value) };
}

/** Numbers that agree to this many digits differ only by a change of unit. */
const MOST_DIGITS = 12;

function rounded(value: SweptValue, digits: number = MOST_DIGITS): SweptValue {
  return typeof value === 'number' && !Number.isInteger(value) ? +value.toPrecision(digits) : value;
}

/** Whether one word or number in the column would stand for two things, such as a bare 0 and 0 dBm. */
function isAmbiguous(cells: ColumnValue[]): boolean {
  const numbers = cells.filter(({ value }) => typeof value === 'number');
  if (numbers.some(({ value, unit }) => unit !== numbers[0].unit || !Number.isFinite(value))) return true;
  const shown = cells.map(({ value }) => String(value ?? 'none'));
  const meant = cells.map(({ unit, given }, k) => `${shown[k]} ${unit ?? typeof (given ?? 'none')}`);
  return new Set(meant).size > new Set(shown).size;
}

/** Each value as the scenario wrote it. Equal quantities take the first spelling, and ambiguous text is quoted. */
function asText(cells: ColumnValue[]): string[] {
  const others = new Set(
    cells.filter(({ given }) => typeof given !== 'string').map(({ given }) => oneLine(given ?? null)),
  );
  const spellings = new Map<string, string>();
  return cells.map(({ value, unit, given = 'none' }) => {
    if (!unit) return typeof given === 'string' && others.has(given) ? JSON.stringify(given) : oneLine(given);
    const quantity = `${rounded(value)} ${unit}`;
    if (!spellings.has(quantity))
      spellings.set(quantity, typeof given === 'number' ? `${given} ${unit}` : oneLine(given));
    return spellings.get(quantity)!;
  });
}

/** The significant digits that tell the numbers apart, where a title's usual six do not. */
function digitsFor(values: SweptValue[], key: Omit<SweptKey, 'path'>): Pick<SweptKey, 'digits'> {
  const shown = values.map((value) => (typeof value === 'number' ? rounded(asWritten(value, key).value) : value));
  const distinct = (digits: number): number => new Set(shown.map((value) => rounded(value, digits))).size;
  let digits = 6;
  while (distinct(digits) < distinct(MOST_DIGITS)) digits++;
  return digits > 6 ? { digits } : {};
}

function column(path: string, cells: ColumnValue[]): { key: SweptKey; values: SweptValue[] } {
  if (isAmbiguous(cells)) return { key: { path }, values: asText(cells) };
  const numeric = cells.some(({ value }) => typeof value === 'number');
  const values = cells.map(({ value }) => (numeric && value === 'none' ? null : value));
  const measured = cells.filter(({ unit }) => unit);
  const { unit, written: first } = measured.at(0) ?? {};
  const written = measured.every((cell) => cell.written?.unit === first?.unit) ? first : undefined;
  return { key: { path, unit, written, ...digitsFor(values, { unit, written }) }, values };
}

/** Spells out rates in bit/s under a swept bandwidth, where their values in bit/s/Hz hide which points share one. */
function spellingsOf(cells: ColumnValue[], points: Point[]): Pick<SweptKey, 'spellings'> {
  const bandwidths = new Set(points.map(({ settings }) => settings.cell.channel_bandwidth));
  if (bandwidths.size === 1 || cells.every(({ bitRate }) => bitRate === undefined)) return {};
  const inBits = cells.map((cell) =>
    cell.bitRate === undefined ? cell : { ...cell, value: cell.bitRate, unit: 'bit/s' },
  );
  return { spellings: asText(inBits) };
}

/** The sweep's maps, if there are several. A point that two maps give is in both, by its position after merging. */
function mapsOf(keys: string[], swept: SweptPoint[], positions: number[]): SweepMap[] | undefined {
  const maps = new Map<unknown, SweepMap>();
  swept.forEach(({ choices }, k) => {
    const place = choices.at(0)?.at[1];
    if (typeof place !== 'number') return;
    if (!maps.has(place)) maps.set(place, { keys: choices.map(({ dotted }) => keys.indexOf(dotted)), points: [] });
    maps.get(place)!.points.push(positions[k]);
  });
  return maps.size > 1 ? [...maps.values()] : undefined;
}

/** Gives each point a value for every swept key, and merges points that are the same. */
export function tabulate(keys: string[], swept: SweptPoint[]): Pick<Scenario, 'sweep' | 'points' | 'maps'> {
  const cells = keys.map((_, key) => swept.map((point) => point.cells[key]));
  const columns = keys.map((dotted, key) => column(dotted, cells[key]));
  const firsts = new Map<string, number>();
  const ids = swept.map((_, at) => JSON.stringify(columns.map(({ values }) => rounded(values[at]))));
  ids.forEach((id, at) => firsts.set(id, firsts.get(id) ?? at));
  const positions = new Map([...firsts.keys()].map((id, position) => [id, position]));
  const kept = <T>(all: T[]): T[] => [...firsts.values()].map((at) => all[at]);
  const points = kept(
    swept.map(({ resolved: { replications, precision, strategies, entries, settings, station, has } }, at): Point => {
      const values = columns.map((column) => column.values[at]);
      return { values, replications, precision, strategies, entries, settings, station, has };
    }),
  );
  return {
    sweep: columns.map(({ key }, k) => ({ ...key, ...spellingsOf(kept(cells[k]), points) })),
    points,
    maps: mapsOf(
      keys,
      swept,
      ids.map((id) => positions.get(id)!),
    ),
  };
}
