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

/** Every key besides these is an option of the strategy. */
export const entrySchema = z.looseObject({
  use: z.string().min(1).describe("A built-in strategy's name, or a plug-in's file."),
  label: z.string().min(1).optional().describe("Its name in the results; unique. Default: the strategy's name."),
  ...givenEntrySchema.shape,
});

const precisionSchema = z.strictObject({
  power: quantity('decibel', { above: 0 })
    .optional()
    .describe('The widest ± of the mean power; of the median power with `time` or `drops` and no budget.'),
  outage: share({ above: 0 }).optional().describe('The widest ± of the outage, as a share of the outage itself.'),
  throughput: share({ above: 0 })
    .optional()
    .describe(
      'The widest ± of the throughput, as a share of itself; of the perceived throughput where all users have packets.',
    ),
  max_replications: z
    .int()
    .min(2)
    .max(LIMITS.runs, overLimit('runs', 'runs'))
    .default(200)
    .describe('A sweep point stops here, however wide its intervals are.'),
});

export const FIGURE_FORMATS = ['svg', 'pdf', 'png'] as const;

const levelSchema = z.union([z.number(), z.string().min(1)]);

export const reportSchema = z.strictObject({
  formats: z
    .array(z.enum(FIGURE_FORMATS))
    .min(1, 'needs at least one format')
    .optional()
    .describe('The files written for each figure. Default: svg.'),
  labels: z
    .record(z.string(), z.string().min(1))
    .optional()
    .describe('Swept keys, each with the words that stand for it on an axis.'),
  crossings: z
    .record(z.string(), z.union([levelSchema, z.array(levelSchema).min(1, 'needs at least one level')]))
    .optional()
    .describe(
      "Metrics, each with a level or a list of levels: where each strategy's curve crosses it, along the first swept key. `far.outage` is the outage of the population `far`.",
    ),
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
  report: reportSchema.optional().describe('The figures and crossings. Changing it runs nothing again.'),
  sweep: z
    .union([sweepMap, z.array(sweepMap)])
    .optional()
    .describe(
      'Dotted paths, each with a list of values or a range, run in every combination; or a list of such maps, one after the other.',
    ),
});
