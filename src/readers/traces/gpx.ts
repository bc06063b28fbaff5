import { InputError, quote, shortPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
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
        `the trace ${shortPath(file)} has points with no <time> (${untimed.points}, the first on line ${untimed.line}); they are skipped${whole}`,
      );
    }
    const remark = timedSegments > taken.size ? `${timedSegments} segments, with absences between` : undefined;
    return { degrees: true, remark };
  },
};
