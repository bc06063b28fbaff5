import { InputError, quote } from '../../common/errors.js';
import { readTable } from '../../input/table.js';
import { readHeader, type Header } from './csv-header.js';
import { moverNamer } from './fcd.js';
import type { TraceReader } from './reader.js';
import { parseClockOrDate } from './times.js';

/** The header must be among the first rows; those above it are a title. */
const TITLE_ROWS = 20;
/** The year 5138 in seconds, but 1973 in milliseconds. */
const LATEST_TIME = 1e11;

/** A table with a row for each sample: a time, a mover, and x and y or a longitude and a latitude. */
export const csv: TraceReader = {
  title: 'CSV',
  lasting: false,
  jumps: false,
  async read(source, settings, emit) {
    const nameOf = moverNamer();
    const above: { cells: string[]; line: number }[] = [];
    const noHeader = (): InputError => {
      const widest = above.reduce(
        (best, row) => (row.cells.length > best.cells.length ? row : best),
        above[0] ?? { cells: [], line: 1 },
      );
      const wanted = settings.columns
        ? `the columns ${Object.values(settings.columns).map(quote).join(', ')} with `
        : '';
      const reason = `found no header that has ${wanted}a time and x and y (or lat and lon) in ${quote(widest.cells.join(', '))}`;
      return new InputError(`${reason}; name the columns in "columns", or set "format" if this is not a CSV`, {
        file: source.file,
        line: widest.line,
      });
    };
    let header: Header | undefined;
    let [step, stepTime] = [0, NaN];
    await readTable(source, (cells, numbers, line) => {
      if (!header) {
        header = readHeader(cells, settings);
        if (!header && above.push({ cells, line }) > TITLE_ROWS) throw noHeader();
        return;
      }
      const { cells: titles, scales, stepped } = header;
      if (cells.slice(titles.length).some(Boolean))
        throw new InputError(`the row has ${cells.length} cells, but the header has ${titles.length}`);
      const number = (column: number): number =>
        numbers.read(cells[column] ?? '', quote(titles[column])) * scales[column];
      const time = parseClockOrDate(cells[header.time] ?? '') ?? number(header.time);
      if (time > LATEST_TIME)
        throw new InputError(
          `the time ${time} is too large for seconds; if it is in milliseconds, head its column "time (ms)"`,
        );
      if (time !== stepTime) [step, stepTime] = [step + 1, time];
      for (const { kind, id, x, y } of header.movers) {
        const name = id === undefined ? '0' : cells[id];
        if (!name && stepped) continue;
        if (!name) throw new InputError(`${quote(titles[id!])} is empty`);
        emit({
          id: stepped ? nameOf(kind, name) : name,
          time,
          x: number(x),
          y: number(y),
          step: stepped ? step : undefined,
          line,
        });
      }
    });
    if (!header) throw above.length > 0 ? noHeader() : new InputError('the file is empty', { file: source.file });
    const { cells, time, movers, degrees } = header;
    const used = [time, ...movers.flatMap(({ id, x, y }) => [id, x, y])].filter((column) => column !== undefined);
    return { degrees, remark: `columns ${used.map((column) => cells[column]).join(', ')}` };
  },
};
