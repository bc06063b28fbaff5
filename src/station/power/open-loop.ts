// Power controls of the uplink in which each user sets its own power, whatever its group and its fading.
import { z } from 'zod';
import { quantity } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import type { Slot } from '../slot.js';
import { requireBudget, type PowerContext, type PowerControl } from './control.js';
import { sendPowers } from './given.js';
import { rankKeyOf, type RankKey } from './order.js';

const orderOption = z
  .enum(['instant', 'mean', 'received'])
  .optional()
  .describe(
    'Fixes the order of decoding: by planned gain, mean gain, or power times planned gain. Default: the station decodes whichever signal it can.',
  );

const TRAITS = { direction: 'uplink', spendsBudget: true, ignoresMargin: true } as const;

function eachAlone(
  order: z.output<typeof orderOption>,
  { access }: PowerContext,
  powerOf: NonNullable<PowerControl['powerOf']>,
): PowerControl {
  const powerAt = ({ grants, gains }: Slot, grant: number): number =>
    powerOf(grants.terminals[grant].maxPower, gains.mean.serving[grant], grants.parts[grant]);
  const byReceivedPower: RankKey = (slot, grant) => slot.noiseOverGains[grant] / powerAt(slot, grant);
  const rankKey = order === 'received' ? byReceivedPower : rankKeyOf(order);
  return {
    powerOf,
    order,
    rankKey,
    readsMeanGains: true,
    allocate: (slot) => sendPowers(slot, access, (grant) => powerAt(slot, grant), rankKey),
  };
}

export const full = defineModel(
  "each user's limit[, decoded in a fixed order by {order|mean: mean gain|received: received power|*: planned gain}]",
  z
    .strictObject({ model: z.literal('full'), order: orderOption })
    .describe('In the uplink: each user sends its `max_power`, in equal parts on its channels.'),
  ({ order }, context: PowerContext): PowerControl => {
    requireBudget('full', context);
    return eachAlone(order, context, (maxPower, _meanGain, channels) => maxPower / channels);
  },
  TRAITS,
);

/** The bandwidth in Hz of a resource block of 15 kHz subcarriers, for which the standard states the target P0. */
const RESOURCE_BLOCK = 180e3;

/** The open-loop fractional power control of LTE and NR (3GPP TS 38.213, section 7.1.1). */
export const fractional = defineModel(
  'set by fractional power control (a target of {target} for each resource block, α = {alpha})[, decoded in a fixed order by {order|mean: mean gain|received: received power|*: planned gain}]',
  z
    .strictObject({
      model: z.literal('fractional'),
      target: quantity('power', { above: 0 })
        .prefault('-85 dBm')
        .describe('The power in each 180 kHz at no loss. With an `alpha` of 1, it is what the station receives.'),
      alpha: z.number().min(0).max(1).default(0.8).describe('The share of the mean loss in dB that is made up for.'),
      order: orderOption,
    })
    .describe(
      'In the uplink: `target` + `alpha` x the loss in dB, in each 180 kHz of a channel, up to an equal part of `max_power`.',
    ),
  ({ target, alpha, order }, context: PowerContext): PowerControl =>
    eachAlone(order, context, (maxPower, meanGain, channels) =>
      // A recorded gain may be 0.
      Math.min(
        maxPower / channels,
        (target * (context.bandwidth / RESOURCE_BLOCK)) / Math.max(meanGain, 1e-100) ** alpha,
      ),
    ),
  { ...TRAITS, byResourceBlock: true },
);
