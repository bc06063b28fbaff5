import { InputError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { detached, type TraceReader } from './reader.js';
import { parseClockOrDate, readNumber } from './times.js';
import { readXml } from './xml.js';

/**
 * GPX 1.0 and 1.1 (TopoGrafix): each track is a mover. A receiver starts a new segment after it was off or lost
 * reception, so the mover is absent between segments. Waypoints and routes are plans, and are left out.
 */
export const gpx: TraceReader = {
  title: 'GPX',
  lasting: false,
  jumps: false,
  async read(source, _, emit) {
    const path: string[] = [];
    const taken = new Set<string>();
    let [tracks, segments] = [0, 0];
    let [text, name] = ['', ''];
    let id: string | undefined;
    let point: { x: number; y: number; line: number; time?: number } | undefined;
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
        if (tag === 'trk') [tracks, name, id] = [tracks + 1, '', undefined];
        if (tag === 'trkseg') segments++;
        if (tag === 'trkpt') point = { x: readNumber(lon, 'lon'), y: readNumber(lat, 'lat'), line };
      },
      text(more) {
        if (path.at(-1) === 'name' || path.at(-1) === 'time') text += more;
      },
      close(tag) {
        path.pop();
        if (tag === 'name' && path.at(-1) === 'trk') name = text.trim().normalize();
        if (tag === 'time' && path.at(-1) === 'trkpt') {
          point!.time = parseClockOrDate(text.trim());
          if (point!.time === undefined)
            throw new InputError(`the time ${quote(text)} cannot be read; write it as 2024-03-01T10:00:00Z`);
        }
        if (tag !== 'trkpt') return;
        const { time, ...place } = point!;
        if (time === undefined) throw new InputError('<trkpt> has no <time>; export the track with its times');
        emit({ id: (id ??= nameTrack()), time, ...place, step: 2 * segments });
      },
    });
    if (tracks === 0)
      throw new InputError('the GPX file has no <trk>; waypoints and routes are not read', { file: source.file });
    return { degrees: true, remark: segments > tracks ? `${segments} segments, with absences between` : undefined };
  },
};
