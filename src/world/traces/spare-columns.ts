import { quote } from '../../common/errors.js';
import { headerName } from '../../input/table.js';
import { usedColumns, type Header } from './csv-header.js';
import { detached } from './reader.js';

const GAIN = /^([gh]\d+|(channel|path)?(gain|loss)\d*(db)?|(rsrp|rssi|snr|sinr)\d*(dbm?)?)$/;
const DATE = /^(day|month|year)$|date/;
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

/** Watches the columns of a table that are not read, for any that should have been. */
export class SpareColumns {
  private readonly spare: { column: number; name: string }[];
  private readonly candidates: Candidate[];

  constructor(
    private readonly header: Header,
    seeksId: boolean,
  ) {
    // Times in seconds leave the date unused.
    const used = usedColumns(header).filter((column) => column !== header.date);
    this.spare = header.cells
      .map((cell, column) => ({ column, name: headerName(cell).name }))
      .filter(({ column }) => !used.includes(column));
    this.candidates = this.spare
      .filter(({ name }) => seeksId && !MEASURED.test(name) && !GAIN.test(name))
      .map(({ column }) => ({ column, values: new Set(), recurs: false, fractions: false }));
  }

  add(cells: string[]): void {
    for (const candidate of this.candidates) {
      const value = cells[candidate.column];
      if (!value || candidate.fractions) continue;
      if (/^[+-]?\d*[.,]\d*[1-9]\d*$/.test(value)) candidate.fractions = true;
      else if (candidate.values.has(value)) candidate.recurs = true;
      else if (candidate.values.size < REMEMBERED) candidate.values.add(detached(value));
    }
  }

  /** `dated` says that the times hold their dates, and `unitsGiven` that the settings name the units. */
  warnings(dated: boolean, unitsGiven: boolean): string[] {
    const { cells, headed } = this.header;
    const named = (pattern: RegExp): string =>
      this.spare
        .filter(({ name }) => pattern.test(name))
        .slice(0, 4)
        .map(({ column }) => quote(cells[column]))
        .join(', ');
    const [gains, dates, units] = [named(GAIN), dated ? '' : named(DATE), unitsGiven ? '' : named(UNIT)];
    const ids = this.candidates
      .filter(({ values, recurs, fractions }) => values.size > 1 && recurs && !fractions)
      .map(({ column }) => `"columns: { id: ${headed ? cells[column] : column + 1} }"`);
    return [
      ids.length > 0 &&
        `is read as one mover, but a column could name several; write ${ids.join(' or ')}, or "columns: { id: none }" for one`,
      gains &&
        `gives positions only, and ${gains} is not used; for recorded gains, use users[].gains: write "gains: { file: ... }" in place of "trace"`,
      dates &&
        `has times with no date, and ${dates} is not used; if they count from midnight, name a column of whole dates in "columns: { date: ... }"`,
      units && `has a column ${units} that is not used; give the units in "units: { time: ..., distance: ... }"`,
    ].filter((warning): warning is string => !!warning);
  }
}
