import { InputError, quote, shortPath } from '../../common/errors.js';
import { toNanoseconds } from '../../engine/time.js';
import { parseComplex } from '../../input/numbers.js';
import { isNumeric, readTable, type TableNumbers } from '../../input/table.js';
import type { TextSource } from '../../input/text.js';
import type { GainsSettings } from '../../world/radio/recorded.js';
import { faultOfTitles, plainHeader, readHeader, withUnits, type GainHeader } from './csv-header.js';
import { linearGains, powerGain, type Recorder } from './recorder.js';

const NO_HEADER = 'there is no header; write time,id,g0,g1,... as the first line';

/** A cell without its imaginary part if that is 0: in a complex array, `np.savetxt` writes times and ids as complex too. */
function realPart(cell: string): string {
  const parts = /[ij]\)?$/i.test(cell) && /[+-]/.test(cell) ? parseComplex(cell) : undefined;
  return parts?.[1] === 0 ? String(parts[0]) : cell;
}

/** A whole number names the same user as that index of an array does, and so gets the same random draws. */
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

/** Reads the rows under one header. */
class Rows {
  /** Unknown while every gain has been 0. */
  complex?: boolean;
  private readonly gains: Float64Array;
  private readonly width: number;

  constructor(
    private readonly header: GainHeader,
    private readonly settings: GainsSettings,
    private readonly recorder: Recorder,
  ) {
    this.gains = new Float64Array(header.gains.length);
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
    header.gains.forEach((column, k) => (gains[k] = this.gainOf(cells[column], header.cells[column], numbers)));
    this.recorder.add(
      userName(cells[header.id]),
      toNanoseconds(time),
      gains,
      (k) => `under ${quote(header.cells[header.gains[k]])} on line ${line}`,
    );
  }

  private gainOf(cell: string, title: string, numbers: TableNumbers): number {
    const { values } = this.settings;
    if (/db$/i.test(cell)) throw new InputError(`${title} is in dB; give ${linearGains('10^(dB / 10)', values)}`);
    const parts = /[ij]/i.test(cell) ? parseComplex(cell) : undefined;
    const real = parts?.[0] ?? (/nan/i.test(cell) ? NaN : numbers.read(cell, title));
    const gain = powerGain(real, parts?.[1], this.settings, () => title);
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
  /** The latest row with no number, which may have been meant as the header, and why the first such one is none. */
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
      `${shortPath(file)} has no header, so its columns are read as the time in s, the user and the gains; to say so, write time,id,g0,... as the first line`,
    );
  if (header.unused.length > 0)
    source.warn(`${shortPath(file)} has columns that are not used: ${header.unused.map(quote).join(', ')}`);
  return rows?.complex ?? false;
}
