import { InputError, KeyError, quote, shortPath } from '../../common/errors.js';
import { readTable, TableNumbers } from '../../input/table.js';
import type { TextSource } from '../../input/text.js';
import { Calendar, FIRST_DATE, parseClockOrDate, UnsettledDate } from '../../input/times.js';
import type { TraceSettings } from '../../world/mobility/trace.js';
import { BY_POSITION, readHeader, scalesOf, unitsRow, usedColumns, type TraceHeader } from './csv-header.js';
import { moverNamer, RowKinds } from './fcd.js';
import type { Sample, TraceFacts, TraceReader } from './reader.js';
import { SpareColumns } from './spare-columns.js';

/** The header must be among the first rows; those above it are a title. */
const TITLE_ROWS = 20;
/** A time above this is refused as seconds: it is the year 5138 in seconds, but 1973 in milliseconds. */
const LATEST_TIME = 1e11;

interface Row {
  cells: string[];
  line: number;
}

function noHeader(above: Row[], { columns }: TraceSettings, file: string): InputError {
  if (above.length === 0) return new InputError('the file is empty', { file });
  const { cells, line } = above.reduce((best, row) => (row.cells.length > best.cells.length ? row : best));
  const wanted = columns ? `the columns ${Object.values(columns).map(quote).join(', ')} with ` : '';
  const reason = `found no header that has ${wanted}a time and x and y (or lat and lon) in ${quote(cells.join(', '))}`;
  const advice = cells.some((cell) => TableNumbers.looksNumeric(cell))
    ? `${BY_POSITION}; for degrees, x is the longitude and base_station is { lat: ..., lon: ... }`
    : 'name the columns in "columns"';
  return new InputError(`${reason}; ${advice}; or set "format" if this is not a CSV`, { file, line });
}

/** A row's time in seconds, with its date if that has a column of its own. `number` reads a cell in its unit. */
function timeOf(
  cells: string[],
  header: TraceHeader,
  { columns, units, frame_rate }: TraceSettings,
  calendar: Calendar,
  number: (column: number) => number,
): number {
  const text = cells[header.time] ?? '';
  // A spreadsheet may add a midnight to a date.
  const date = header.date === undefined ? undefined : (cells[header.date] ?? '').replace(/[T ]0?0:00(:00)?$/, '');
  const joined = date !== undefined && /^\d\d?(:|\.\d\d\.)/.test(text);
  const clock = parseClockOrDate(joined ? `${date} ${text}` : text, calendar);
  const idle = units?.time ? 'units.time' : frame_rate && 'frame_rate';
  if (clock !== undefined && idle) throw new InputError(`the time is ${quote(text)}, so "${idle}" has no use`);
  if (joined && clock !== undefined) return clock;
  const count = clock ?? number(header.time);
  if (frame_rate && !Number.isInteger(count))
    throw new InputError(`${quote(text)} is not the number of a frame; if it is a time, remove "frame_rate"`);
  const time = count / (frame_rate ?? 1);
  if (time > LATEST_TIME) {
    // A time such as 20240320100000 is YYYYMMDDhhmmss. The advice below, to read it in ms, would give a wrong time.
    const digits = /^((?:19|20)\d\d[01]\d[0-3]\d)([0-2]\d[0-5]\d[0-5]\d)$/.exec(text);
    if (digits) return parseClockOrDate(`${digits[1]}T${digits[2]}`, calendar)!;
    throw new InputError(`the time ${time} is too large for seconds; give its unit, as in "units: { time: ms }"`);
  }
  if (date === undefined || columns?.date === undefined) return time;
  if (time >= FIRST_DATE) throw new InputError(`the time ${quote(text)} has its date, so "columns.date" has no use`);
  const midnight = calendar.midnight(date);
  if (midnight === undefined) throw new InputError(`the date ${quote(date)} cannot be read; write YYYY-MM-DD`);
  return midnight + time;
}

/** A table with a row for each sample: a time, a mover, and x and y or a longitude and a latitude. */
export function csv(): TraceReader {
  const kinds = new RowKinds();
  return {
    title: 'CSV',
    lasting: false,
    jumps: false,
    async read(source, settings, emit) {
      const calendar = new Calendar(settings.dates);
      const { facts, unsettled } = await readRows(source, settings, calendar, kinds, emit);
      if (!unsettled) return facts;
      if (!calendar.order) throw unsettled;
      // A later row settled the order of day and month, so the rows from the first in doubt are read again.
      const rest = (sample: Sample): void => (sample.line! >= unsettled.place!.line! ? emit(sample) : undefined);
      return (await readRows(source, settings, calendar, kinds, rest)).facts;
    },
  };
}

/** Emits the samples, up to the first date whose order is not yet known. */
async function readRows(
  source: TextSource,
  settings: TraceSettings,
  calendar: Calendar,
  kinds: RowKinds,
  emit: (sample: Sample) => void,
): Promise<{ facts: TraceFacts; unsettled?: InputError }> {
  const { file } = source;
  const nameOf = moverNamer();
  const above: Row[] = [];
  let header: TraceHeader | undefined;
  let spare: SpareColumns | undefined;
  let scales: number[] | undefined;
  let unsettled: InputError | undefined;
  let [step, stepTime] = [0, NaN];
  await readTable(source, (cells, numbers, line) => {
    if (!header) {
      header = readHeader(cells, settings);
      if (!header && above.push({ cells, line }) > TITLE_ROWS) throw noHeader(above, settings, file);
      if (!header || header.headed) return;
    }
    const { cells: titles, headed, stepped, movers, kindColumns } = header;
    if (!scales) {
      const under = headed ? unitsRow(cells, [header.time, movers[0].x, movers[0].y]) : undefined;
      scales = scalesOf(header, settings, under);
      if (under) return;
    }
    if (cells.slice(titles.length).some(Boolean) || (!headed && cells.length < titles.length)) {
      const other = headed ? 'header' : 'first row';
      const advice = headed ? '' : '; remove any line that is not a sample';
      throw new InputError(`the row has ${cells.length} cells, but the ${other} has ${titles.length}${advice}`);
    }
    (spare ??= new SpareColumns(header, movers[0].id === undefined && !settings.columns?.id)).add(cells);
    const number = (column: number): number =>
      numbers.read(cells[column] ?? '', quote(titles[column])) * scales![column];
    let time = NaN;
    try {
      time = timeOf(cells, header, settings, calendar, number);
    } catch (error) {
      if (!(error instanceof UnsettledDate)) throw error;
      unsettled ??= new InputError(error.reason, { file, line });
    }
    if (unsettled) return;
    if (time !== stepTime) [step, stepTime] = [step + 1, time];
    for (const { kind: named, id, x, y } of movers) {
      const name = id === undefined ? '0' : cells[id];
      if (!name && stepped) continue;
      if (!name) throw new InputError(`${quote(titles[id!])} is empty`);
      const kind = kindColumns
        ? kinds.of(
            step,
            name,
            kindColumns.map((column) => cells[column]),
          )
        : named;
      if (kind === 'container') continue;
      emit({
        id: stepped ? nameOf(kind, name) : name,
        time,
        x: number(x),
        y: number(y),
        step: stepped ? step : undefined,
        line,
        written: cells[header.time],
      });
    }
  });
  if (!header) throw noHeader(above, settings, file);
  const { cells, date, degrees, headed } = header;
  const dated = stepTime >= FIRST_DATE;
  const { fault, warnings } = spare && !unsettled ? spare.findings(dated, settings) : { warnings: [] };
  if (fault) throw new KeyError([], `${shortPath(file)} ${fault}`);
  warnings.forEach((warning) => source.warn(`the trace ${shortPath(file)} ${warning} [trace-content]`));
  const used = usedColumns(header).filter((column) => dated || column !== date);
  const remark = `columns ${used.map((column) => (headed ? cells[column] : column + 1)).join(', ')}`;
  return { facts: { degrees, remark: calendar.order ? `${remark}; dates ${calendar.order}` : remark }, unsettled };
}
