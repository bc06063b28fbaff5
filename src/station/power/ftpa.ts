import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import { requireBudget, type PowerContext, type PowerControl } from './control.js';
import { orderOption, splitEachChannel } from './split.js';

/** Fractional transmit power allocation (Saito, Benjebbour, Kishiyama and Nakamura 2013): shares go as gain^-decay. */
export const ftpa = defineModel(
  z
    .strictObject({
      model: z.literal('ftpa'),
      decay: z.number().min(0).max(10).default(0.4).describe('0 gives equal shares; more gives more to the weak.'),
      order: orderOption,
    })
    .describe("Shares of each channel's power that go as gain^-decay, for the gain that ranks the group."),
  ({ decay, order }, context: PowerContext): PowerControl => {
    requireBudget('ftpa', context);
    return splitEachChannel(order, context, ({ size, noiseOverGains, powers }) => {
      // Relative to the weakest, so that no weight overflows.
      for (let k = 0; k < size; k++) powers[k] = (noiseOverGains[k] / noiseOverGains[size - 1]) ** decay;
    });
  },
  { spendsBudget: true, ignoresMargin: true },
);
