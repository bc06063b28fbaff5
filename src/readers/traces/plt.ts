import { InputError, quote, shortPath } from '../../common/errors.js';
import { plainText } from '../../input/numbers.js';
import { readTable, TableNumbers } from '../../input/table.js';
import { parseClockOrDate } from '../../input/times.js';
import type { TraceReader } from './reader.js';

/** Days from 30 December 1899, where the format counts from, to 1970. */
const DAYS_TO_1970 = 25_569;
const HEADER_LINES = 20;

/** The first line. The second names the datum. */
export const PLT_TITLE: RegExp = /^"?(geolife trajectory|oziexplorer track point)/i;

/**
 * One mover's track as GeoLife (Zheng et al., 2010) and OziExplorer write it: six lines of header, then rows of
 * latitude, longitude, a flag for a break in the track, altitude, days since 1899, and the date and time in UTC.
 */
export const plt: TraceReader = {
  title: 'GeoLife PLT',
  lasting: false,
  jumps: false,
  logged: true,
  async read(source, _, emit) {
    const warn = (text: string): void => source.warn(`the trace ${shortPath(source.file)} ${text}`);
    let [started, afterTitle, afterReserved, warned] = [false, false, false, false];
    let step = 0;
    await readTable(source, (cells, numbers, line) => {
      if (!started && line <= HEADER_LINES) {
        // The line after "Reserved 3" holds the track's colour and title, and starts with numbers as a fix does.
        started = !afterReserved && [0, 1].every((k) => TableNumbers.looksNumeric(cells[k] ?? ''));
        afterReserved = /^reserved/i.test(cells[0]);
        if (afterTitle && !started && !/^wgs\W*(19)?84$/i.test(plainText(cells[0])))
          warn(
            `has the datum ${quote(cells[0])} on line ${line}, but is read as WGS 84, which may put it some hundred metres off; give base_station in the file's datum, or export the track in WGS 84`,
          );
        afterTitle = PLT_TITLE.test(plainText(cells[0]));
        if (!started) return;
      }
      if (cells.length < 5)
        throw new InputError(`the row has ${cells.length} cells, not latitude, longitude, flag, altitude and days`);
      const [y, x] = [numbers.read(cells[0], 'the latitude'), numbers.read(cells[1], 'the longitude')];
      if (numbers.read(cells[2], 'the flag') !== 0) step += 2;
      const counted = Math.round((numbers.read(cells[4], 'the count of days') - DAYS_TO_1970) * 86_400_000) / 1000;
      // A spreadsheet rounds the count of days, so a written time is the better one.
      const stamp = `${cells[5]} ${cells[6]}`;
      const dated = /^\d{4}-\d\d-\d\d \d\d?:\d\d:\d\d$/.test(stamp) ? parseClockOrDate(stamp) : undefined;
      if (dated !== undefined && Math.abs(dated - counted) > 1 && !warned) {
        warned = true;
        warn(`has a count of days on line ${line} that is not ${stamp}; the written dates and times were used`);
      }
      emit({ id: '0', time: dated ?? counted, x, y, step, line, written: dated === undefined ? cells[4] : stamp });
    });
    return { degrees: true, remark: step > 2 ? 'absent at the breaks in its track' : undefined };
  },
};
