import { InputError, KeyError, quote, shortPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { plainText } from '../../input/numbers.js';
import { readLines, type TextSource } from '../../input/text.js';
import { readNumber } from '../../input/times.js';
import type { TraceSettings } from '../../world/mobility/trace.js';
import type { Sample, TraceReader } from './reader.js';

/** A time on the road, in s. `stop` is Infinity for a node that is still there when the trace ends. */
interface Trip {
  start: number;
  stop: number;
}

const LINE = /^\$ns_ at (\S+) ?["\u201c] ?\$\w+\((\d{1,15})\) (start|stop) ?["\u201d] ?;?$/i;

/** Each node's trips, from the activity file of SUMO's traceExporter. */
async function readActivity(source: TextSource): Promise<Map<string, Trip[]>> {
  const nodes = new Map<string, Trip[]>();
  let count = 0;
  await readLines(source, (text) => {
    const code = plainText(text.split('#')[0]).replace(/\s+/g, ' ');
    if (code === '') return;
    const match = LINE.exec(code);
    if (!match)
      throw new InputError(`${quote(code)} is not of the form '$ns_ at t "$g(i) start"', or the same with stop`);
    if (++count > LIMITS.traceSamples) throw new InputError(`the file is ${overLimit('traceSamples', 'orders')}`);
    const [time, id] = [readNumber(match[1], 'the time'), String(Number(match[2]))];
    const trips = nodes.get(id) ?? [];
    nodes.set(id, trips);
    const last = trips.at(-1);
    if (match[3].toLowerCase() === 'start') {
      if (last && time < last.stop) throw new InputError(`node ${id} starts again at ${time} before it has stopped`);
      trips.push({ start: time, stop: Infinity });
    } else if (last?.stop !== Infinity) {
      throw new InputError(`node ${id} stops at ${time} with no start on an earlier line`);
    } else if (time !== 0) {
      // The exporter writes a stop at 0 for a vehicle that is on the road in the last step.
      if (time < last.start) throw new InputError(`node ${id} stops at ${time}, before its start at ${last.start}`);
      last.stop = time;
    }
  });
  return nodes;
}

/** The part of a node's path that a trip covers. The node stands still before its path and after it. */
function during(path: Sample[], { start, stop }: Trip): Sample[] {
  const at = (time: number, next: number): Sample => {
    if (next <= 0) return { ...path.at(next)!, time };
    const [from, to] = [path[next - 1], path[next]];
    const done = (time - from.time) / (to.time - from.time);
    return { ...to, time, x: from.x + done * (to.x - from.x), y: from.y + done * (to.y - from.y) };
  };
  return [
    at(
      start,
      path.findIndex(({ time }) => time > start),
    ),
    ...path.filter(({ time }) => time > start && time < stop),
    at(
      stop,
      path.findIndex(({ time }) => time >= stop),
    ),
  ];
}

/** Keeps each node to its trips in the activity file. The reader must give one node's samples after another's. */
function withActivity(reader: TraceReader, file: string): TraceReader {
  return {
    ...reader,
    lasting: false,
    async read(source, settings, emit) {
      const activity = await readActivity({ ...source, file });
      const unfinished: Sample[] = [];
      let path: Sample[] = [];
      let end = 0;
      const flush = (): void => {
        if (path.length === 0) return;
        const { id, time: last } = path.at(-1)!;
        const trips = activity.get(id);
        if (!trips) throw new InputError(`node ${id} of ${shortPath(source.file)} never starts`, { file });
        activity.delete(id);
        for (const [k, { start, stop }] of trips.entries()) {
          const known = stop < Infinity ? stop : Math.max(start, last);
          const samples = during(path, { start, stop: known }).map((sample) => ({ ...sample, step: 2 * k }));
          samples.forEach((sample) => emit(sample));
          if (stop === Infinity) unfinished.push(samples.at(-1)!);
          end = Math.max(end, known);
        }
        path = [];
      };
      const facts = await reader.read(source, settings, (sample) => {
        if (sample.id !== path[0]?.id) flush();
        path.push(sample);
      });
      flush();
      for (const sample of unfinished) if (sample.time < end) emit({ ...sample, time: end });
      const [stranger] = activity.keys();
      if (stranger)
        source.warn(
          `${shortPath(file)} starts node ${stranger}, which is not in ${shortPath(source.file)} [unused-data]`,
        );
      return facts;
    },
  };
}

/** Applies `presence: moving`. The reader itself trims the standing at either end, since it knows the orders. */
function whileMoving(reader: TraceReader): TraceReader {
  return {
    ...reader,
    lasting: false,
    async read(source, settings, emit) {
      const still = new Set<string>();
      let first: Sample | undefined;
      const facts = await reader.read(source, settings, (sample) => {
        if (sample.id !== first?.id) still.add((first = sample).id);
        else if (sample.time > first.time) still.delete(sample.id);
        emit(sample);
      });
      if (still.size > 0) {
        source.warn(
          `the trace ${shortPath(source.file)} has nodes that never move (${still.size}), which "presence: moving" leaves out [trace-content]`,
        );
      }
      return facts;
    },
  };
}

/** Gives arrivals and departures to a format whose nodes would exist for the whole run. */
export function withPresence(reader: TraceReader, { presence, activity }: TraceSettings): TraceReader {
  if (activity && presence) throw new KeyError(['presence'], 'has no use beside "activity"; leave it out', true);
  if (activity) return withActivity(reader, activity);
  return presence === 'moving' ? whileMoving(reader) : reader;
}
