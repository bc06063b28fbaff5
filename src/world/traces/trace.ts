import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import type { Route } from '../mobility/track.js';

/** One stay of one mover inside the cell. */
export interface Visit {
  id: string;
  arrival: Nanoseconds;
  /** Infinity if it outlasts the run. */
  departure: Nanoseconds;
  /** How many stays of the same mover came before. */
  earlier: number;
  /** Its range of the trace's `points`. */
  from: number;
  to: number;
}

/** The part of a trace that passes through the cell during a run. */
export interface Trace {
  /** In order of arrival. */
  visits: Visit[];
  /** Triples of time (s), x and y (m from the base station), in memory that worker threads share. */
  points: Float64Array;
  /** What was found, in a line. */
  description: string;
}

export function visitRoute({ points }: Trace, { arrival, from, to }: Visit): Route {
  const offset = toSeconds(arrival);
  return function* () {
    for (let k = from; k + 3 < to; k += 3) {
      const [start, x, y, end, nextX, nextY] = points.subarray(k, k + 6);
      // The first leg starts at the arrival, which is its own start rounded to a nanosecond.
      if (end > start)
        yield {
          start: k === from ? 0 : start - offset,
          end: end - offset,
          x,
          y,
          vx: (nextX - x) / (end - start),
          vy: (nextY - y) / (end - start),
        };
    }
  };
}

/** In m/s, over the time in which its movers move. */
export function meanSpeed(trace: Trace): number {
  let [metres, seconds] = [0, 0];
  for (const visit of trace.visits) {
    for (const { start, end, vx, vy } of visitRoute(trace, visit)()) {
      if (!vx && !vy) continue;
      metres += Math.hypot(vx, vy) * (end - start);
      seconds += end - start;
    }
  }
  return seconds > 0 ? metres / seconds : 0;
}
