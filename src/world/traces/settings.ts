import { z } from 'zod';
import { filePath, quantity, scalar } from '../../input/fields.js';
import { parseQuantity } from '../../input/units.js';
import { pointSchema } from '../placement.js';
import { parseClockOrDate } from './times.js';

const column = (what: string): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe(`The header of the column that holds ${what}.`);

export const traceSchema = z.strictObject({
  file: filePath().describe('ns-2, BonnMotion, SUMO FCD or CSV, gzipped or not.'),
  format: z.enum(['ns2', 'bonnmotion', 'fcd', 'csv']).optional().describe('Default: told from the contents.'),
  base_station: z
    .union([
      pointSchema,
      z.strictObject({
        lat: z.number().min(-90).max(90).describe('Degrees north. This form says that the trace is in degrees.'),
        lon: z.number().min(-180).max(180).describe('Degrees east.'),
      }),
    ])
    .optional()
    .describe("In the trace's coordinates. Default: the middle of its extent."),
  start: scalar(['time'], (input) => parseClockOrDate(String(input)) ?? parseQuantity(input, 'time').value)
    .optional()
    .describe(
      'The trace time that becomes 0; also a clock reading or a timestamp. Default: 0, or the first sample where times are dates.',
    ),
  columns: z
    .strictObject({
      time: column('the time'),
      id: column("the mover's name"),
      x: column('x or the longitude'),
      y: column('y or the latitude'),
    })
    .optional()
    .describe('For a CSV whose header leaves doubt.'),
  dimensions: z.literal([2, 3]).optional().describe('For a BonnMotion or ns-2 file that does not say.'),
  max_gap: quantity('time', { above: 0 })
    .optional()
    .describe(
      'In FCD and CSV, a user is absent between samples further apart than this. Default: only where FCD leaves it out of a step.',
    ),
});

export type TraceSettings = z.output<typeof traceSchema>;
export type TraceFormat = NonNullable<TraceSettings['format']>;
