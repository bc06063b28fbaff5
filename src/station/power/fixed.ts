import { sum } from 'simple-statistics';
import { z } from 'zod';
import { share } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import { requireBudget, type PowerContext, type PowerControl } from './control.js';
import { orderOption, splitEachChannel } from './split.js';

/** The fixed power allocation of Ding, Yang, Fan and Poor (2014). */
export const fixed = defineModel(
  z
    .strictObject({
      model: z.literal('fixed'),
      shares: z
        .array(share({ above: 0 }))
        .min(1)
        .refine((shares) => Math.abs(sum(shares) - 1) < 0.011, 'must add up to 1')
        .prefault([0.8, 0.2])
        .describe('Weakest user first. A smaller group takes the first ones, rescaled; a larger one fails the run.'),
      order: orderOption,
    })
    .describe("Fixed shares of each channel's power, which is the budget over the number of channels."),
  ({ shares, order }, context: PowerContext): PowerControl => {
    requireBudget('fixed', context);
    return splitEachChannel(order, context, ({ size, powers }, channel) => {
      if (size > shares.length) {
        const advice = `give more shares, or write "cell: { max_group_size: ${shares.length} }"`;
        throw new RangeError(`channel ${channel} has ${size} users for ${shares.length} shares; ${advice}`);
      }
      for (let k = 0; k < size; k++) powers[k] = shares[size - 1 - k];
    });
  },
  { spendsBudget: true, ignoresMargin: true },
);
