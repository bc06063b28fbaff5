import { z } from 'zod';
import { toSeconds, type Nanoseconds } from '../../engine/time.js';
import { checkBounds, filePath, quantity, scalar, tableColumn } from '../../input/fields.js';
import { parseClockOrDate } from '../../input/times.js';
import { parseQuantity, unitsOf } from '../../input/units.js';
import { coordinatesSchema } from '../region/region.js';
import type { Route } from './mobility.js';

export const traceSchema = z.strictObject({
  file: filePath().describe('ns-2, ns-3, BonnMotion, SUMO FCD, GPX, GeoLife PLT or CSV, gzipped or not.'),
  format: z
    .enum(['ns2', 'bonnmotion', 'fcd', 'csv', 'gpx', 'plt', 'ns3'])
    .optional()
    .describe('Default: told from the contents.'),
  base_station: z
    .union([
      coordinatesSchema,
      z.strictObject({
        lat: z.number().min(-90).max(90).describe('Degrees north. This form says that the trace is in degrees.'),
        lon: z.number().min(-180).max(180).describe('Degrees east.'),
      }),
    ])
    .optional()
    .describe(
      "In the trace's coordinates. Default: the middle of its extent. In a network it is the point that becomes [0, 0], and by default the trace lies on the map of the sites. Over listed sites in metres, a trace in degrees needs it.",
    ),
  start: scalar(['time'], (input) => parseClockOrDate(String(input)) ?? parseQuantity(input, 'time').value)
    .optional()
    .describe(
      'The trace time that becomes 0; also a timestamp, or a clock reading on the first day. Default: 0, or the first sample where times are dates.',
    ),
  columns: z
    .strictObject({
      time: tableColumn('the time'),
      date: tableColumn('the date, if the time has none'),
      id: tableColumn("the mover's name (`none` for one mover)"),
      x: tableColumn('x or the longitude'),
      y: tableColumn('y or the latitude'),
    })
    .optional()
    .describe('For a CSV whose header leaves doubt, or that has none.'),
  units: z
    .strictObject({
      time: z.enum(unitsOf('time')).optional().describe('Default: what the header says, or s.'),
      distance: z.enum(unitsOf('length')).optional().describe('Default: what the header says, or m.'),
    })
    .optional()
    .describe(
      'For a CSV whose header does not give them. In any format, `distance: m` says that what looks like degrees is not.',
    ),
  frame_rate: scalar(['frequency'], (input) => {
    const { value } = parseQuantity(String(input).replace(/fps$/i, 'Hz'), 'frequency');
    checkBounds(input, value, { above: 0 }, 'Hz');
    return value;
  })
    .optional()
    .describe('For a CSV that counts frames in place of time. Frame 0 is the time 0.'),
  dates: z
    .enum(['day-first', 'month-first'])
    .optional()
    .describe('For a CSV with dates such as 01/02/2025, where no row settles the order.'),
  max_speed: quantity('speed', { above: 0 })
    .optional()
    .describe('Fixes that would need more, or that repeat a time, are dropped and counted.'),
  presence: z
    .enum(['always', 'moving'])
    .optional()
    .describe(
      'In ns-2 and BonnMotion, `moving` keeps a node only from its first order to the end of its last. Default: `moving` for an export of SUMO, and else `always`.',
    ),
  activity: filePath()
    .optional()
    .describe("For an ns-2 trace, SUMO's file of the times at which each node starts and stops."),
  dimensions: z.literal([2, 3]).optional().describe('For a BonnMotion or ns-2 file that does not say.'),
  max_gap: quantity('time', { above: 0 })
    .optional()
    .describe(
      'In FCD, CSV, GPX and PLT, a user is absent between samples further apart than this. Default: only where FCD leaves it out of a step, or a GPS track has a break.',
    ),
});

export type TraceSettings = z.output<typeof traceSchema>;
export type TraceFormat = NonNullable<TraceSettings['format']>;

/** One stay of one mover inside the cell. */
export interface Visit {
  id: string;
  arrival: Nanoseconds;
  /** Infinity if the stay outlasts the run. */
  departure: Nanoseconds;
  /** How many stays of the same mover came before. */
  earlier: number;
  /** The stay's samples lie in the trace's `points`, from the index `from` up to but not including `to`. */
  from: number;
  to: number;
}

/** The part of a trace that passes through the cell during a run. */
export interface Trace {
  /** In order of arrival. */
  visits: Visit[];
  /** Triples of time (s), x and y (m from the base station), in memory that worker threads share. */
  points: Float64Array;
  /** A one-line summary of what the file was found to hold. */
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
