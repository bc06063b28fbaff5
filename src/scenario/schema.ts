import { z } from 'zod';
import { LIMITS, overLimit } from '../common/limits.js';
import { quantity, share } from '../input/fields.js';
import { recordSchema, timeSchema } from '../simulation/settings.js';
import { entrySettingsSchema, radioAndLinkSchema, simSchema, stationSchema } from '../station/settings.js';
import { cellSchema } from '../world/cell.js';
import { networkSchema } from '../world/network.js';
import { populationSchema } from '../world/population.js';
import { eventSchema } from '../world/script.js';

export const givenEntrySchema = entrySettingsSchema.extend({
  sim: simSchema.optional().describe("Any keys of `station`, which replace the scenario's for this entry."),
});

/** An entry of `strategies`. Every key besides these is an option of the strategy. */
export const entrySchema = z.looseObject({
  use: z.string().min(1).describe("A built-in strategy's name, or a plug-in's file."),
  label: z.string().min(1).optional().describe("Its name in the results; unique. Default: the strategy's name."),
  ...givenEntrySchema.shape,
});

const precisionSchema = z.strictObject({
  power: quantity('decibel', { above: 0 })
    .optional()
    .describe(
      'The widest ± of the mean power where it has settled, and of the median power wherever powers follow the fading.',
    ),
  outage: share({ above: 0 })
    .optional()
    .describe(
      'The widest ± of the outage, as a share of the outage itself; of `failures` where nobody has a QoS rate.',
    ),
  throughput: share({ above: 0 })
    .optional()
    .describe(
      'The widest ± of the throughput, as a share of itself; of the perceived throughput where all users have packets.',
    ),
  diagnostics: z
    .record(z.string(), share({ above: 0 }))
    .optional()
    .describe(
      'Numbers that strategies report, each with the widest ± of its mean, as a share of itself. `diagnostics.NAME: 5 %` says the same.',
    ),
  max_replications: z
    .int()
    .min(2)
    .max(LIMITS.runs, overLimit('runs', 'runs'))
    .default(200)
    .describe('A sweep point stops here, however wide its intervals are.'),
});

export const REPORT_FORMATS = ['svg', 'pdf', 'png', 'tex'] as const;
export const SCALES = ['linear', 'log'] as const;

export const plotSchema = z.strictObject({
  name: z
    .string()
    .regex(
      /^[\p{L}\p{N}][\p{L}\p{N}_-]{0,79}$/u,
      'names files, so it takes up to 80 letters, digits, hyphens and underscores',
    )
    .optional()
    .describe('Of its files. Default: `plot-1`, and so on.'),
  x: z.string().min(1).describe('A swept key, or a metric.'),
  y: z
    .string()
    .min(1)
    .describe('A metric: a column of runs.csv, such as `diagnostics.NAME`, or `far.outage` for the population `far`.'),
  strategies: z
    .array(z.string().min(1))
    .min(1, 'needs at least one strategy')
    .optional()
    .describe('Their labels. Default: all.'),
  x_scale: z
    .enum(SCALES)
    .optional()
    .describe('Default: linear for a metric; for a swept key, as in the plots of the sweep.'),
  y_scale: z.enum(SCALES).optional().describe('Default: linear, but log for an outage that spans decades.'),
});

const levelSchema = z.union([z.number(), z.string().min(1)]);

export const reportSchema = z.strictObject({
  formats: z
    .array(z.enum(REPORT_FORMATS))
    .min(1, 'needs at least one format')
    .optional()
    .describe('The files written for each plot; `tex` adds the tables and the methods text for LaTeX. Default: svg.'),
  labels: z
    .record(z.string(), z.string().min(1))
    .optional()
    .describe('Swept keys and `diagnostics.NAME`s, each with the words that stand for it on an axis.'),
  crossings: z
    .record(z.string(), z.union([levelSchema, z.array(levelSchema).min(1, 'needs at least one level')]))
    .optional()
    .describe(
      "Metrics, each with a level or a list of levels: where each strategy's curve crosses it, along the first swept key. `far.outage` is the outage of the population `far`.",
    ),
  plots: z.array(plotSchema).optional().describe('Plots of your own choice.'),
});

const sweepMap = z.record(z.string(), z.unknown());

export const scenarioSchema = z.strictObject({
  name: z.string().min(1).optional().describe("Names the output folder. Default: the file's name."),
  seed: z.int().default(1).describe('With the replication, it decides every random draw.'),
  replications: z
    .int()
    .min(1)
    .max(LIMITS.runs, overLimit('runs', 'runs'))
    .default(1)
    .describe('Independent worlds. An interval needs two or more.'),
  drops: z
    .int()
    .min(1)
    .max(LIMITS.drops, overLimit('drops', 'drops'))
    .optional()
    .describe('Without `time`: each replication averages this many independent instants. Default: 1.'),
  precision: z
    .union([precisionSchema, z.literal('none')])
    .optional()
    .describe('Adds replications until the intervals are this tight. `replications` is then the least number.'),
  time: timeSchema.optional().describe('Without it, a run is one epoch and one slot of 1 ms.'),
  network: z
    .union([networkSchema, z.literal('none')])
    .optional()
    .describe(
      'Without it, or with `none`, there is one cell. With it, `cell` describes each cell, and users are counted over all.',
    ),
  cell: cellSchema.prefault({}).describe("The defaults are the paper's cell."),
  radio: radioAndLinkSchema.prefault({}).describe("The defaults are the paper's channel."),
  station: stationSchema.prefault({}).describe('How the base station sends, whatever the grouping.'),
  users: z.array(populationSchema).describe('The populations.'),
  events: z
    .array(eventSchema)
    .max(LIMITS.scriptedEvents, overLimit('scriptedEvents', 'scripted events'))
    .default([])
    .describe('Things that happen at set times.'),
  strategies: z
    .array(z.union([z.string().min(1), entrySchema]))
    .min(1, 'needs at least one strategy')
    .describe('Each is a name, a file, or a map with its options. The first is what the others are compared with.'),
  record: recordSchema.prefault({}).describe('What each run stores.'),
  report: reportSchema.optional().describe('The plots, crossings and formats. Changing it runs nothing again.'),
  sweep: z
    .union([sweepMap, z.array(sweepMap)])
    .optional()
    .describe(
      'Dotted paths, each with a list of values or a range, run in every combination; or a list of such maps, one after the other.',
    ),
});
