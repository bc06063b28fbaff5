import { InputError, quote } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { plainText } from '../../input/numbers.js';
import { readLines, type TextSource } from '../../input/text.js';
import { readNumber } from '../../input/times.js';

/** A time on the road, in s. `stop` is Infinity for a node that is still there when the trace ends. */
export interface Trip {
  start: number;
  stop: number;
}

const LINE = /^\$ns_ at (\S+) ?["\u201c] ?\$\w+\((\d{1,15})\) (start|stop) ?["\u201d] ?;?$/i;

/** Each node's trips, from the activity file of SUMO's traceExporter. */
export async function readActivity(source: TextSource): Promise<Map<string, Trip[]>> {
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
