import { InputError, quote, shortPath } from '../../common/errors.js';
import { toNanoseconds } from '../../engine/time.js';
import { parseComplex } from '../../input/complex.js';
import { readTable, TableNumbers } from '../../input/table.js';
import type { TextSource } from '../../input/text.js';
import { readHeader, withUnits, type Header } from './csv-header.js';
import { faultOfGain, type Recorder } from './recorder.js';

const NO_HEADER = 'there is no header; write time,id,g0,g1,... as the first line';

/** A whole number names the same user as that index of an array does, and so gets the same random draws. */
function userName(cell: string): string | number {
  if (!cell) throw new InputError('the id is empty');
  const index = /^(0|[1-9]\d{0,14})(?:\.0+)?$/.exec(cell)?.[1];
  return index === undefined ? cell.normalize() : Number(index);
}

/** Reads the rows under one header. */
class Rows {
  /** Unknown while every gain has been 0. */
  complex?: boolean;
  private readonly gains: Float64Array;
  private readonly width: number;

  constructor(
    private readonly header: Header,
    private readonly recorder: Recorder,
  ) {
    this.gains = new Float64Array(header.gains.length);
    this.width = Math.max(header.time, header.id, ...header.gains) + 1;
  }

  read(cells: string[], numbers: TableNumbers): void {
    const { header, gains } = this;
    // Files that were joined repeat their header.
    if (header.cells.every((title, k) => title === cells[k])) return;
    const width = header.cells.findLastIndex(Boolean) + 1;
    if (cells.length < this.width || cells.slice(width).some(Boolean))
      throw new InputError(`the row has ${cells.length} cells, but the header has ${width}`);
    const time = numbers.read(cells[header.time], 'the time') * header.seconds;
    header.gains.forEach((column, k) => (gains[k] = this.gainOf(cells[column], header.cells[column], numbers)));
    this.recorder.add(userName(cells[header.id]), toNanoseconds(time), gains);
  }

  private gainOf(cell: string, title: string, numbers: TableNumbers): number {
    if (/db$/i.test(cell)) throw new InputError(`${title} is in dB; give linear power gains, 10^(dB / 10)`);
    if (/nan/i.test(cell)) throw new InputError(`${title} ${faultOfGain(NaN)}`);
    const amplitude = /[ij]/i.test(cell) ? parseComplex(cell) : undefined;
    const gain = amplitude ? amplitude[0] ** 2 + amplitude[1] ** 2 : numbers.read(cell, title);
    if (gain !== 0 && (this.complex ??= !!amplitude) !== !!amplitude)
      throw new InputError(
        `${title} is ${quote(cell)}, which mixes real power gains with complex amplitudes; write a real amplitude as 1e-5+0j`,
      );
    const fault = faultOfGain(gain);
    if (fault) throw new InputError(`${title} ${fault}`);
    return gain;
  }
}

/** Gives the recorder each row, and says whether the gains were complex. */
export async function readGainTable(source: TextSource, recorder: Recorder): Promise<boolean> {
  let header: Header | undefined;
  let rows: Rows | undefined;
  await readTable(source, (cells, numbers) => {
    if (rows) return rows.read(cells, numbers);
    if (header) {
      const explained = withUnits(header, cells);
      rows = new Rows(explained ?? header, recorder);
      if (!explained) rows.read(cells, numbers);
      return;
    }
    header = readHeader(cells);
    if (!header && cells.length > 2 && TableNumbers.looksNumeric(cells[0])) throw new InputError(NO_HEADER);
  });
  if (!header) throw new InputError(NO_HEADER);
  if (header.unused.length > 0)
    source.warn(`${shortPath(source.file)} has columns that are not used: ${header.unused.map(quote).join(', ')}`);
  return rows?.complex ?? false;
}
