import { z } from 'zod';
import { LONGEST } from '../common/limits.js';
import { quantity, share } from '../input/fields.js';
import { orPlugin } from '../plugins/models.js';
import { radioSchema } from '../world/radio/radio.js';
import { accessModels } from './access/models.js';
import { linkModels } from './link/models.js';
import { powerModels } from './power/models.js';
import { predictorModels } from './predictor/models.js';
import { ratesSchema } from './rates.js';
import type { Role } from './role.js';

const duration = quantity('time', { min: 0, max: LONGEST });

const keys = {
  power: orPlugin(powerModels.schema, 'power control').describe(
    'How the powers are set in each slot. It may be the file of a plug-in.',
  ),
  predictor: orPlugin(predictorModels.schema, 'predictor').describe(
    'What the gains of the present slot, and of the coming epoch, are taken to be. It may be the file of a plug-in. Under `failures` the default is `filtered`.',
  ),
  rates: ratesSchema.describe(
    'Whether each user is sent its QoS rate, or as much as its planned SINR carries. Under `sum-rate` and `max-min` power the default is `adaptive`.',
  ),
  blocks: z
    .enum(['user', 'channel'])
    .describe(
      "Whether all of a user's channels carry one transport block at one rate, or each channel has a block of its own.",
    ),
  interference: z
    .enum(['reported', 'ignored', 'priced'])
    .describe(
      'What grouping sees of other cells: the interference last reported; none; or that, and what each watt costs the other cells.',
    ),
  stagger: z.boolean().describe('Whether the cells of a network regroup in turn, or all at once.'),
  settle: z
    .boolean()
    .describe("Whether a network's powers reach their fixed point in each slot. Without `time` they always do."),
  epoch: quantity('time', { min: 1e-9, max: LONGEST }).describe(
    'In place of `time.epoch`, so that entries with different epochs meet in one world. Default: `time.epoch`.',
  ),
  switch_time: duration.describe('A user that changes channel is not sent for this long.'),
  decision_delay: duration.describe(
    'An answer takes effect this long after its epoch, in simulated time. That of time 0 holds at once.',
  ),
  rounds: z
    .int()
    .min(0)
    .max(1000)
    .describe('Without `time`: how often each cell of a network regroups after its first, blind, grouping.'),
};

/** How the base station sends, whatever the grouping. */
export const stationSchema = z.strictObject({
  predictor: keys.predictor.prefault({ model: 'none' }),
  power: keys.power.prefault({ model: 'least' }),
  rates: keys.rates.default('target'),
  blocks: keys.blocks.default('user'),
  interference: keys.interference.default('reported'),
  stagger: keys.stagger.default(true),
  settle: keys.settle.default(false),
  rounds: keys.rounds.default(4),
  epoch: keys.epoch.optional(),
  switch_time: keys.switch_time.prefault('0 s'),
  decision_delay: keys.decision_delay.prefault('0 s'),
});

/** The keys of `station` for one entry's `sim`, where each key replaces the scenario's. */
export const simSchema = z.strictObject(keys).partial();

export type StationSettings = z.output<typeof stationSchema>;
export type SimSettings = z.output<typeof simSchema>;

export const entrySettingsSchema = z.strictObject({
  sees: z
    .enum(['instant', 'mean', 'forecast', 'future'])
    .default('instant')
    .describe(
      "The gains that grouping sees: the last report, after any filter; no fading; the predictor's view of the coming epoch; or its true gains, which no real station has.",
    ),
  access: z
    .enum(accessModels.names)
    .default('noma')
    .describe('With `oma`, the users of each group take turns instead.'),
});

/** How the base station uses a strategy. */
export interface EntrySettings extends z.output<typeof entrySettingsSchema> {
  /** The scenario's `station` under the entry's `sim`. `slot`, in s, is set if the entry's default slot differs. */
  station: StationSettings & { slot?: number };
  /** Whether neither the scenario's `station` nor the entry's `sim` names a power control. */
  hasDefaultPower?: boolean;
  role: Role;
}

/** The world's radio, and the link that the station sends over, with its distortion. */
export const radioAndLinkSchema = radioSchema.extend({
  evm: share({ min: 0 })
    .prefault(0)
    .describe(
      "The error vector magnitude. Its square, times a channel's whole power, is distortion that no receiver cancels. In the downlink `nr-mcs` brings a default of its own.",
    ),
  link: orPlugin(linkModels.schema, 'link')
    .prefault({ model: 'shannon' })
    .describe('The SINR that each rate needs. It may be the file of a plug-in.'),
});
