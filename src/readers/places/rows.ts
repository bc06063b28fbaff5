// The rows of a table of places or of a GeoJSON file, in the file's own coordinates.
import { InputError, KeyError, quote, shortPath } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import { listed } from '../../common/words.js';
import { headerName, readTable, TableNumbers } from '../../input/table.js';
import { readText, type TextSource } from '../../input/text.js';
import type { PlaceTable } from '../../world/region/places.js';
import type { Coordinates } from '../../world/region/region.js';
import { canBeDegrees } from '../projection.js';
import { decimal } from './degrees.js';
import { readFeatures } from './geojson.js';
import { headerlessOf, headerOf, NAME_THE_COLUMNS, type PlaceHeader } from './header.js';

export const RADIO: RegExp = /^(radio|radiotype|rat|tech|tech?nolog(y|ie|[ií]a)|(emrlb)?syst[eè]me?)$/;
const SUMMARY = /^(grand )?(total|totals|sum|mean|average):?$/i;
/** The most values of a column that a message lists. */
const MOST_LISTED = 8;

export interface PlaceRow {
  /** x and y in m, or longitude and latitude. */
  point: Coordinates;
  cells: string[];
  line?: number;
}

export type RowChoice = PlaceTable & { radio?: string };

/** Normalizes a cell for comparison: case, width, spacing and a last full stop do not count, and 01 equals 1. */
export function comparable(value: string | number | boolean = ''): string {
  const text = String(value).normalize('NFKC').replace(/\s+/g, ' ').trim();
  return String(decimal(text) ?? text.replace(/\.$/, '').toLowerCase());
}

export function someOf(values: string[]): string {
  const shown = values.slice(0, MOST_LISTED).map(quote);
  return listed(values.length > MOST_LISTED ? [...shown, 'more'] : shown);
}

/** Keeps the rows that match the settings' `where` and `radio`. */
export class RowFilter {
  /**
   * One condition for each filtered column. Among the rows that passed the earlier conditions, `seen` has some of the
   * column's values, and `unmet` the wanted values that no row had.
   */
  private readonly conditions: {
    path: string[];
    column: number;
    wanted: string[];
    seen: Set<string>;
    unmet: Set<string>;
  }[];

  constructor(titles: string[], { where = {}, radio }: RowChoice) {
    const names = titles.map((title) => headerName(title).name);
    const asked = Object.entries(where).map(([key, values]) => {
      const column = titles.includes(key) ? titles.indexOf(key) : names.indexOf(headerName(key).name);
      const advice = titles.length > 0 ? `it has ${listed(titles.map(quote))}` : 'give it a header';
      if (column < 0) throw new KeyError(['where', key], `the file has no such column; ${advice}`, true);
      return { path: ['where', key], column, wanted: [values].flat().map(comparable) };
    });
    if (radio !== undefined) {
      const column = names.findIndex((name) => RADIO.test(name));
      if (column < 0) throw new KeyError(['radio'], 'has no use, since the table has no column "radio"', true);
      asked.push({ path: ['radio'], column, wanted: [comparable(radio)] });
    }
    this.conditions = asked.map((condition) => ({ ...condition, seen: new Set(), unmet: new Set(condition.wanted) }));
  }

  get columns(): number[] {
    return this.conditions.map(({ column }) => column);
  }

  keeps(cells: string[]): boolean {
    return this.conditions.every(({ column, wanted, seen, unmet }) => {
      if (seen.size <= MOST_LISTED) seen.add(cells[column] ?? '');
      const value = wanted.includes('any') ? 'any' : comparable(cells[column]);
      unmet.delete(value);
      return wanted.includes(value);
    });
  }

  /** Throws for a wanted value that kept no row. */
  finish(): void {
    const first = this.conditions.findIndex(({ unmet, seen }) => unmet.size > 0 && seen.size > 0);
    if (first < 0) return;
    const { path, seen, unmet } = this.conditions[first];
    const rest = first > 0 ? 'rows that are left have' : 'file has';
    throw new KeyError(path, `${quote([...unmet][0])} keeps no row; the ${rest} ${someOf([...seen])}`);
  }
}

export interface PlaceFile {
  header: PlaceHeader;
  filter: RowFilter;
}

export function remarker({ file }: PlaceTable, warn: Warn): (text: string) => void {
  return (text) => warn(`the file of places ${shortPath(file)} ${text} [site-content]`);
}

type OnRow = (row: PlaceRow, header: PlaceHeader) => void;

async function readGeoJson(source: TextSource, settings: RowChoice, onRow: OnRow): Promise<PlaceFile> {
  if ((settings.columns?.x ?? settings.columns?.lon) !== undefined)
    throw new KeyError(['columns'], 'cannot name coordinates in GeoJSON, whose points have their own');
  const features = readFeatures(await readText(source), source.file);
  const header = { titles: features.titles, headed: true, coordinates: [], inDegrees: true, isUnitAssumed: false };
  const filter = new RowFilter(header.titles, settings);
  features.forEach((point, cells, line) => {
    if (!filter.keeps(cells)) return;
    if (!canBeDegrees(...point))
      throw new InputError(
        `${quote(point)} is not [longitude, latitude] in degrees; export the file in WGS 84 (EPSG:4326)`,
      );
    onRow({ point, cells, line }, header);
  });
  return { header, filter };
}

async function readCsv(source: TextSource, settings: RowChoice, onRow: OnRow): Promise<PlaceFile> {
  const remark = remarker(settings, source.warn);
  let found: PlaceFile | undefined;
  let widest = { cells: [] as string[], line: undefined as number | undefined };
  await readTable(source, (cells, numbers, line) => {
    if (!found) {
      const filled = cells.filter(Boolean);
      // If a row above has a word for each cell, it is a header that names no coordinates, so the table has one.
      let header = widest.cells.length === cells.length ? undefined : headerlessOf(cells, settings);
      if (filled.length > widest.cells.length) widest = { cells: filled, line };
      if (!header && cells.filter((cell) => TableNumbers.looksNumeric(cell)).length > 1)
        throw new InputError(`no header above this row names x and y, or longitude and latitude; ${NAME_THE_COLUMNS}`);
      if (filled.length > 1) header ??= headerOf(cells, settings, remark);
      if (!header) return;
      [found, widest] = [
        { header, filter: new RowFilter(header.titles, settings) },
        { cells, line },
      ];
      if (header.headed) return;
    }
    const { header, filter } = found;
    // Joined files repeat their header.
    if (header.headed && cells.join() === header.titles.join()) return;
    const summary = cells.find((cell) => SUMMARY.test(cell));
    if (summary && summary === cells.find(Boolean))
      return remark(`has a row ${quote(summary)} on line ${line}, which is not a place`);
    if (cells.slice(widest.cells.length).some(Boolean))
      throw new InputError(
        `the row has ${cells.length} cells, but line ${widest.line} has ${widest.cells.length}; put quotes around a cell that holds the delimiter`,
      );
    if (!filter.keeps(cells)) return;
    const [x, y] = header.coordinates.map((coordinate) => coordinate.read(cells, numbers));
    if (header.inDegrees && !canBeDegrees(x, y))
      throw new InputError(
        `longitude ${x} and latitude ${y} cannot be degrees; write degrees as 50.2083 or 50°12'30", or ${NAME_THE_COLUMNS}`,
      );
    onRow({ point: [x, y], cells, line }, header);
  });
  if (found) return found;
  const { cells, line } = widest;
  const reason = `no columns of ${quote(cells.join(', '))} are x and y, or longitude and latitude; give each a column of its own, and ${NAME_THE_COLUMNS}`;
  throw new InputError(cells.length > 0 ? reason : 'the file is empty', { file: source.file, line });
}

/** Calls `onRow` for each row that the settings keep. An InputError from it gets the row's line. */
export async function readRows(settings: RowChoice, warn: Warn, onRow: OnRow): Promise<PlaceFile> {
  const named = Object.keys(settings.columns ?? {}).filter((key) => key !== 'azimuth');
  if (!['', 'x y', 'lat lon'].includes(named.sort().join(' ')))
    throw new KeyError(['columns'], 'needs x and y, or lon and lat');
  const source: TextSource = { file: settings.file, limit: 'snapshotMegabytes', warn };
  const isJson = /^\s*(\{|\[\s*[{[])/.test(await readText(source, 1 << 10));
  const read = await (isJson ? readGeoJson : readCsv)(source, settings, onRow);
  read.filter.finish();
  return read;
}
