import { InputError, quote } from '../../common/errors.js';
import { headerName } from '../../input/table.js';
import type { TraceSettings } from '../../world/mobility/trace.js';
import { readHeader as readGainsHeader } from '../gains/csv.js';
import { FRAME, usedColumns, type TraceHeader } from './csv-header.js';
import { detached } from './reader.js';

const GAIN = /^([gh]\d+|(channel|path)?(gain|loss)\d*(db)?|(rsrp|rssi|snr|sinr)\d*(dbm?)?)$/;
const DATE = /^(day|month|year)$|date/;
/** Matches the title of a counter, which is not a time although it may well rise by one each second. */
const COUNT = /^((time|sim)?step|tick|iteration|sample|slot)s?(id|no|nr|num|number|idx|index)?$/;
const UNIT = /^(time|distance|length)?units?$/;
const MEASURED =
  /^(z|v[xyz]?|alt|ele|height|speed|vel|acc|heading|bearing|course|angle|[hvp]dop|sat|fix|day|month|year)$|^(altitude|elevation|speed|velocity|accura|accel|satellite)|date/;
/** How many of a column's values are remembered, to see whether one comes again. */
const REMEMBERED = 1000;

/** A column that may name the movers: its values are not fractions, and they vary and come again. */
interface Candidate {
  column: number;
  values: Set<string>;
  recurs: boolean;
  fractions: boolean;
}

/** Whether `gains` would take a table with this header. */
function holdsGains(cells: string[]): boolean {
  try {
    return readGainsHeader(cells) !== undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Watches the columns of a table that are not read, for any that should have been. */
export class SpareColumns {
  private readonly spare: { column: number; name: string }[];
  private readonly candidates: Candidate[];
  /** The columns that may hold dates, each with its first value. */
  private readonly dates: { column: number; first?: string }[];
  private spansDates: boolean = false;

  constructor(
    private readonly header: TraceHeader,
    seeksId: boolean,
  ) {
    // The date column counts as spare, since times in seconds leave it unused.
    const used = usedColumns(header).filter((column) => column !== header.date);
    this.spare = header.cells
      .map((cell, column) => ({ column, name: headerName(cell).name }))
      .filter(({ column }) => !used.includes(column));
    this.dates = this.spare.filter(({ name }) => DATE.test(name));
    this.candidates = this.spare
      .filter(({ name }) => seeksId && !MEASURED.test(name) && !GAIN.test(name))
      .map(({ column }) => ({ column, values: new Set(), recurs: false, fractions: false }));
  }

  add(cells: string[]): void {
    for (const date of this.dates) {
      const value = cells[date.column];
      if (value && value !== (date.first ??= detached(value))) this.spansDates = true;
    }
    for (const candidate of this.candidates) {
      const value = cells[candidate.column];
      if (!value || candidate.fractions) continue;
      if (/^[+-]?\d*[.,]\d*[1-9]\d*$/.test(value)) candidate.fractions = true;
      else if (candidate.values.has(value)) candidate.recurs = true;
      else if (candidate.values.size < REMEMBERED) candidate.values.add(detached(value));
    }
  }

  /** A fault that the settings must resolve, if any, and warnings. `dated` says that the times hold their dates. */
  findings(dated: boolean, settings: TraceSettings): { fault?: string; warnings: string[] } {
    const { cells, headed, time } = this.header;
    const named = (pattern: RegExp): string =>
      this.spare
        .filter(({ name }) => pattern.test(name))
        .slice(0, 4)
        .map(({ column }) => quote(cells[column]))
        .join(', ');
    const [gains, dates, units] = [named(GAIN), dated ? '' : named(DATE), settings.units ? '' : named(UNIT)];
    const { name, unit } = headerName(cells[time]);
    const counted = COUNT.test(name) && !(dated || unit || settings.units?.time || settings.frame_rate);
    const remedy =
      !dated && holdsGains(cells)
        ? 'for recorded gains, use users[].gains: write "gains: { file: ... }" in place of "trace"'
        : 'the users\' gains come from the models under "radio"';
    const ids = this.candidates
      .filter(({ values, recurs, fractions }) => values.size > 1 && recurs && !fractions)
      .map(({ column }) => `"columns: { id: ${headed ? cells[column] : column + 1} }"`);
    const faults = [
      ids.length > 0 &&
        `would be read as one mover, but a column could name several; write ${ids.join(' or ')}, or "columns: { id: none }" for one`,
      counted && `has ${quote(cells[time])} for its times; say how many go to a second, as in "frame_rate: 10 Hz"`,
      dates &&
        this.spansDates &&
        !settings.columns?.time &&
        `has times with no date, and ${dates} is not used; if they count from midnight, name a column of whole dates in "columns: { date: ... }", and if not, write "columns: { time: ${cells[time]} }"`,
      units && `has a column ${units} that is not used; give the units in "units: { time: ..., distance: ... }"`,
    ];
    const warnings = [
      gains && `gives positions only, and ${gains} is not used; ${remedy}`,
      FRAME.test(name) &&
        !settings.frame_rate &&
        `has ${quote(cells[time])} read as a time; if it counts frames, remove its unit and give their rate, as in "frame_rate: 25 Hz"`,
    ];
    const isTold = (text: string | false): text is string => !!text;
    return { fault: faults.find(isTold), warnings: warnings.filter(isTold) };
  }
}
