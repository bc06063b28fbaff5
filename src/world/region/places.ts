// The keys of a table of places, which holds a network's sites or a population's users.
import { z } from 'zod';
import { quantity, tableColumn } from '../../input/fields.js';
import { coordinatesSchema } from './region.js';

export const degreesSchema = z.strictObject({
  lat: z.number().min(-90).max(90).describe('Degrees north.'),
  lon: z.number().min(-180).max(180).describe('Degrees east.'),
});

/** A place in a file's own coordinates: metres or degrees. */
export const originSchema = z.union([coordinatesSchema, degreesSchema]);

export type MapOrigin = z.output<typeof originSchema>;

export const placeColumns = z.strictObject({
  x: tableColumn('x'),
  y: tableColumn('y'),
  lon: tableColumn('the longitude'),
  lat: tableColumn('the latitude'),
});

const cellValue = z.union([z.string().describe('Letter case does not count.'), z.number(), z.boolean()]);

export const placeTable = z.strictObject({
  columns: placeColumns
    .optional()
    .describe('`x` and `y`, or `lon` and `lat`, for a table whose header leaves doubt, or that has none.'),
  where: z
    .record(z.string(), z.union([cellValue, z.array(cellValue).min(1)]))
    .optional()
    .describe('Keeps the rows that have this value in each column named, or one of a list of values. `any` keeps all.'),
  within: quantity('length', { above: 0 }).optional().describe('Keeps the places that are this near [0, 0].'),
});

export type PlaceTable = z.output<typeof placeTable> & { file: string };
