import { appendFileSync } from 'node:fs';
import { stringify } from 'csv-stringify/sync';

/** A value in a CSV file. Null, undefined, NaN and Infinity are written as an empty cell. */
export type CsvCell = number | string | boolean | null | undefined;
export type CsvRow = Record<string, CsvCell>;

/** Text that needs neither quotes nor an apostrophe, as most ids and names do. */
const PLAIN_TEXT = /^\w[\w/.-]*$/;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers never do. */
function cellText(cell: CsvCell): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? String(cell) : '';
  if (typeof cell !== 'string') return String(cell ?? '');
  if (PLAIN_TEXT.test(cell)) return cell;
  return stringify([[/^(\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r])/.test(cell) ? `'${cell}` : cell]], {
    eof: false,
    quoted_match: /[\r;\t]/,
  });
}

function csvLine(cells: readonly CsvCell[]): string {
  return `${cells.map(cellText).join()}\n`;
}

export function csvText(columns: readonly string[], rows: readonly CsvRow[]): string {
  return csvLine(columns) + rows.map((row) => csvLine(columns.map((column) => row[column]))).join('');
}

/** A CSV file that is written as its rows come, a block at a time, and holds no file open in between. */
export class CsvStream<T> {
  private block: string;
  private readonly getters: ((record: T) => CsvCell)[];

  constructor(
    private readonly file: string,
    columns: Record<string, (record: T) => CsvCell>,
  ) {
    this.block = csvLine(Object.keys(columns));
    this.getters = Object.values(columns);
  }

  add(record: T): void {
    const { getters } = this;
    for (let k = 0; k < getters.length; k++)
      this.block += cellText(getters[k](record)) + (k + 1 < getters.length ? ',' : '\n');
    if (this.block.length > 1 << 15) this.flush();
  }

  flush(): void {
    appendFileSync(this.file, this.block);
    this.block = '';
  }
}
