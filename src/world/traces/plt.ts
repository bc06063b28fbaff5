import { InputError, shortPath } from '../../common/errors.js';
import { readTable, TableNumbers } from '../../input/table.js';
import type { TraceReader } from './reader.js';
import { parseClockOrDate } from './times.js';

/** Days from 30 December 1899, where the format counts from, to 1970. */
const DAYS_TO_1970 = 25_569;
const HEADER_LINES = 20;

/**
 * One mover's track as GeoLife (Zheng et al., 2010) and OziExplorer write it: six lines of header, then rows of
 * latitude, longitude, a flag for a break in the track, altitude, days since 1899, and the date and time in UTC.
 */
export const plt: TraceReader = {
  title: 'GeoLife PLT',
  lasting: false,
  jumps: false,
  async read(source, _, emit) {
    let [started, afterReserved, warned] = [false, false, false];
    let step = 0;
    await readTable(source, (cells, numbers, line) => {
      if (!started && line <= HEADER_LINES) {
        // The line after "Reserved 3" holds the track's colour and title, and starts with numbers as a fix does.
        started = !afterReserved && [0, 1].every((k) => TableNumbers.looksNumeric(cells[k] ?? ''));
        afterReserved = /^reserved/i.test(cells[0]);
        if (!started) return;
      }
      if (cells.length < 5)
        throw new InputError(`the row has ${cells.length} cells, not latitude, longitude, flag, altitude and days`);
      const [y, x] = [numbers.read(cells[0], 'the latitude'), numbers.read(cells[1], 'the longitude')];
      if (numbers.read(cells[2], 'the flag') !== 0) step += 2;
      const counted = Math.round((numbers.read(cells[4], 'the count of days') - DAYS_TO_1970) * 86_400_000) / 1000;
      // A spreadsheet rounds the count of days, so a written time is the better one.
      const stamp = `${cells[5]} ${cells[6]}`;
      const written = /^\d{4}-\d\d-\d\d \d\d?:\d\d:\d\d$/.test(stamp) ? parseClockOrDate(stamp) : undefined;
      if (written !== undefined && Math.abs(written - counted) > 1 && !warned) {
        warned = true;
        source.warn(
          `the trace ${shortPath(source.file)} has a count of days on line ${line} that is not ${stamp}; the written dates and times were used`,
        );
      }
      emit({ id: '0', time: written ?? counted, x, y, step, line });
    });
    return { degrees: true, remark: step > 2 ? 'absent at the breaks in its track' : undefined };
  },
};
