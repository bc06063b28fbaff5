import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { InputError, quote } from '../common/errors.js';
import { parseComplex, parseNumber, plainText } from './numbers.js';
import { atLine, readChunks, readText, type TextSource } from './text.js';

const DELIMITERS = ['\t', ';', '|', ','];

const REMARK = /^\s*#(\s|$)/;

/** The delimiter that most lines hold equally often. A comma comes last, since it may be a decimal one. */
function findDelimiter(head: string): string {
  const declared = /^"?sep=(.)/i.exec(head)?.[1];
  if (declared) return declared;
  const lines = head
    .replace(/"[^"]*"/g, '')
    .split('\n')
    .filter((line) => line.trim() && !REMARK.test(line))
    .slice(0, 100);
  const agreeing = DELIMITERS.map((delimiter) => {
    const counts = lines.map((line) => line.split(delimiter).length).filter((count) => count > 1);
    return Math.max(0, ...counts.map((count) => counts.filter((other) => other === count).length));
  });
  const most = Math.max(...agreeing);
  return most === 0 ? ' ' : DELIMITERS[agreeing.findIndex((count) => count >= 0.6 * most)];
}

/**
 * `np.savetxt` writes its header as a remark, just as it was typed, whatever the delimiter of the rows. This finds one:
 * the last remark above a first row of numbers, with a word for each of them.
 */
function remarkedHeader(head: string, delimiter: string): { line: number; titles: string[] } | undefined {
  const lines = head.split('\n');
  const first = lines.findIndex((line) => line.trim() && !REMARK.test(line));
  const above = lines.slice(0, Math.max(0, first)).findLastIndex((line) => line.trim());
  if (above < 0) return undefined;
  const cut = (text: string, at: string | RegExp): string[] =>
    text
      .split(at)
      .map((cell) => cell.trim())
      .filter(Boolean);
  const [row, remark] = [cut(lines[first], delimiter), lines[above].replace(REMARK, '')];
  const titles = cut(remark, DELIMITERS.find((mark) => remark.includes(mark)) ?? /\s(?![([])/);
  const isHeader = titles.length === row.length && row.every(isNumeric) && !titles.every(isNumeric);
  return isHeader ? { line: above + 1, titles } : undefined;
}

/** Whether the cell could be a real or a complex number. */
export function isNumeric(cell: string): boolean {
  return TableNumbers.looksNumeric(cell) || parseComplex(cell) !== undefined;
}

/** Reads the numbers of one table, with a decimal point or a decimal comma but never both. */
export class TableNumbers {
  /** The complaint about a number such as 1,234 that no other number has explained so far. */
  doubt?: InputError;
  private mark?: string;
  /** The mark that groups thousands where this delimiter is usual: semicolons go with decimal commas. */
  private readonly suspect: '.' | ',';

  constructor(delimiter: string) {
    this.suspect = delimiter === ';' ? '.' : ',';
  }

  /** Whether the text could be a number, however it is written. */
  static looksNumeric(text: string): boolean {
    return /^[+-]?[.,]?\d[\d.,' ]*(e[+-]?\d+)?$/i.test(plainText(text));
  }

  read(text: string, what: string): number {
    let plain = plainText(text).replace(/(?<=\d)[ '\u2019](?=\d{3}(?!\d))/g, '');
    const grouped = /^[+-]?\d{1,3}(?:([.,])\d{3})+(?!\1)[.,]\d+$/.exec(plain);
    if (grouped) plain = plain.replaceAll(grouped[1], '');
    const value = parseNumber(plain.replace(',', '.'));
    if (value === undefined)
      throw new InputError(text ? `${what} is ${quote(text)}, not a number` : `${what} is empty`);
    const mark = /[.,]/.exec(plain)?.[0];
    if (!mark || mark === this.mark) return value;
    if (this.mark)
      throw new InputError(
        `${what} is ${quote(text)}, but earlier numbers use "${this.mark}" for decimals; use one mark throughout`,
      );
    if (!grouped && mark === this.suspect && /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(plain)) {
      const [found, wanted] = mark === '.' ? ['point', 'comma'] : ['comma', 'point'];
      this.doubt ??= new InputError(
        `${what} is ${quote(text)}, where the ${found} may mark decimals or thousands; use a decimal ${wanted} and no thousands separator`,
      );
      return value;
    }
    this.mark = mark;
    if (mark === this.suspect) this.doubt = undefined;
    return value;
  }
}

/** Calls `onRow` for each row that holds anything, whatever the delimiter. Cells come trimmed. */
export async function readTable(
  source: TextSource,
  onRow: (cells: string[], numbers: TableNumbers, line: number) => void,
): Promise<void> {
  const { file } = source;
  const head = await readText(source, 1 << 16);
  const delimiter = findDelimiter(head);
  const remarked = remarkedHeader(head, delimiter);
  const numbers = new TableNumbers(delimiter);
  let doubtLine: number | undefined;
  const parser = parse({
    delimiter,
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== ' ' && delimiter !== '\t',
    on_record: (record: string[], { lines }): null => {
      const cells =
        lines === remarked?.line
          ? remarked.titles
          : record.map((cell) => cell.trim()).filter((cell) => cell || delimiter !== ' ');
      const isRemark = /^(sep=|#(\s|$))/i.test(cells[0] ?? '') && !cells.slice(1).some(Boolean);
      if (cells.some(Boolean) && !isRemark) atLine(file, lines, () => onRow(cells, numbers, lines));
      if (numbers.doubt) doubtLine ??= lines;
      // The parser builds an Error for each row that is not as long as its first, which is most of the time for a table
      // under a title. So every row is made its first.
      Object.assign(parser.info, { records: 0 });
      return null;
    },
  });
  try {
    await pipeline(readChunks(source), parser.resume());
  } catch (error) {
    throw error instanceof CsvError ? new InputError(error.message, { file, line: Number(error.lines) }) : error;
  }
  if (numbers.doubt) throw new InputError(numbers.doubt.reason, { file, line: doubtLine });
}

/** A header cell as a name without case or separators, and the unit that it gives in brackets, if any. */
export function headerName(cell: string): { name: string; unit?: string } {
  const [, name, unit] = /^(.*?)(?:[([](.*)[)\]])?$/s.exec(plainText(cell))!;
  return { name: name.toLowerCase().replace(/[\s_#.-]/g, ''), unit: unit?.trim() };
}
