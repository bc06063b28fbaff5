import { InputError, quote, shortPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { plainText } from '../../input/numbers.js';
import { readTable, TableNumbers } from '../../input/table.js';
import { parseClockOrDate, readNumber } from '../../input/times.js';
import { detached, readXml, type TraceReader } from './reader.js';

/**
 * GPX 1.0 and 1.1 (TopoGrafix): each track is a mover. A receiver starts a new segment after it was off or lost
 * reception, so the mover is absent between segments. Waypoints and routes are plans, and are left out. So are points
 * with no time, which is how a receiver keeps a saved track.
 */
export const gpx: TraceReader = {
  title: 'GPX',
  lasting: false,
  jumps: false,
  logged: true,
  async read(source, _, emit) {
    const path: string[] = [];
    const taken = new Set<string>();
    let [tracks, segments, timedSegments, lastTimed] = [0, 0, 0, 0];
    const untimed = { points: 0, tracks: 0, line: 0, inTrack: 0, firstTrack: '' };
    let [text, name] = ['', ''];
    let id: string | undefined;
    let point: { x: number; y: number; line: number; time?: number; written?: string } | undefined;
    const nameTrack = (): string => {
      if (taken.size >= LIMITS.traceMovers) throw new InputError(`the trace is ${overLimit('traceMovers', 'movers')}`);
      let unique = name || String(tracks - 1);
      while (taken.has(unique)) unique += `-${tracks - 1}`;
      taken.add(detached(unique));
      return unique;
    };
    await readXml(source, {
      open(tag, { lat, lon }, line) {
        path.push(tag);
        text = '';
        if (tag === 'trk') [tracks, name, id, untimed.inTrack] = [tracks + 1, '', undefined, 0];
        if (tag === 'trkseg') segments++;
        if (tag === 'trkpt') point = { x: readNumber(lon, 'lon'), y: readNumber(lat, 'lat'), line };
      },
      text(more) {
        if (path.at(-1) === 'name' || path.at(-1) === 'time') text += more;
      },
      close(tag) {
        path.pop();
        if (tag === 'name' && path.at(-1) === 'trk') name = text.trim().normalize();
        if (tag === 'time' && path.at(-1) === 'trkpt' && text.trim()) {
          point!.written = text.trim();
          point!.time = parseClockOrDate(point!.written);
          if (point!.time === undefined)
            throw new InputError(`the time ${quote(text)} cannot be read; write it as 2024-03-01T10:00:00Z`);
        }
        if (tag === 'trk' && id === undefined && untimed.inTrack > 0 && untimed.tracks++ === 0)
          untimed.firstTrack = name || String(tracks - 1);
        if (tag !== 'trkpt') return;
        const { time, ...rest } = point!;
        if (time === undefined) {
          untimed.line ||= rest.line;
          untimed.points++;
          untimed.inTrack++;
          return;
        }
        if (lastTimed !== segments) [lastTimed, timedSegments] = [segments, timedSegments + 1];
        emit({ id: (id ??= nameTrack()), time, ...rest, step: 2 * segments });
      },
    });
    const { file } = source;
    if (tracks === 0) throw new InputError('the GPX file has no <trk>; waypoints and routes are not read', { file });
    if (untimed.points > 0) {
      if (taken.size === 0)
        throw new InputError('<trkpt> has no <time>; export the track with its times', { file, line: untimed.line });
      const others = untimed.tracks > 1 ? ` and ${untimed.tracks - 1} more` : '';
      const whole = untimed.tracks > 0 ? `, and so is all of the track ${quote(untimed.firstTrack)}${others}` : '';
      source.warn(
        `the trace ${shortPath(file)} has points with no <time> (${untimed.points}, the first on line ${untimed.line}); they are skipped${whole} [unused-data]`,
      );
    }
    const remark = timedSegments > taken.size ? `${timedSegments} segments, with absences between` : undefined;
    return { degrees: true, remark };
  },
};

/** The days from 30 December 1899, the epoch of PLT files, to 1 January 1970. */
const DAYS_TO_1970 = 25_569;
const HEADER_LINES = 20;

/** Matches the first line of a PLT file. The second line names the datum. */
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
    const warn = (text: string): void => source.warn(`the trace ${shortPath(source.file)} ${text} [trace-content]`);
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
