import { sum } from 'simple-statistics';
import { z } from 'zod';
import { share } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import type { Weigh } from '../access/access.js';
import { requireBudget, type PowerContext, type PowerControl, type PowerTraits } from './control.js';
import { orderOption, rankBy, rankKeyOf, type SicOrder } from './order.js';

/**
 * Gives each channel an equal part of the budget, and splits that part by weight. `weigh` is given the ranked group,
 * whose `noiseOverGains` are right only up to a common factor.
 */
function splitEachChannel(order: SicOrder, { access }: PowerContext, weigh: Weigh): PowerControl {
  const split = access.sharing!.splitter(weigh);
  const rankKey = rankKeyOf(order);
  return {
    order,
    rankKey,
    allocate(slot) {
      const { groups } = slot;
      const share = slot.budget / slot.channelPowers.length;
      for (let at = 0; at < groups.length; at++) {
        const group = groups[at];
        const { size, powers } = group;
        if (size === 0) continue;
        if (rankKey) rankBy(group, slot, rankKey, split);
        else split(group);
        let weights = 0;
        for (let k = 0; k < size; k++) weights += powers[k];
        for (let k = 0; k < size; k++) powers[k] *= share / weights;
      }
    },
  };
}

const TRAITS: Partial<PowerTraits> = {
  direction: 'downlink',
  spendsBudget: true,
  ignoresMargin: true,
  isLocal: true,
  wordsInTurns: 'an equal budget for each channel, all of it in each turn',
};

/** The fixed power allocation of Ding, Yang, Fan and Poor (2014). */
export const fixed = defineModel(
  'fixed shares of {shares} of an equal budget for each channel, from the weakest by {order|mean: mean gain|received: received power|*: planned gain}',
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
    return splitEachChannel(order, context, ({ channel, size, powers }) => {
      if (size > shares.length) {
        const advice = `give more shares, or write "cell: { max_group_size: ${shares.length} }"`;
        throw new RangeError(`channel ${channel} has ${size} users for ${shares.length} shares; ${advice}`);
      }
      for (let k = 0; k < size; k++) powers[k] = shares[size - 1 - k];
    });
  },
  TRAITS,
);

/** Fractional transmit power allocation, FTPA (Saito, Benjebbour, Kishiyama and Nakamura 2013): p ~ gain^-decay. */
export const ftpa = defineModel(
  'shares of an equal budget for each channel by fractional transmit power allocation (a decay of {decay}), ranked by {order|mean: mean gain|received: received power|*: planned gain}',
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
      // Weights are relative to the weakest user's, so that none overflows.
      for (let k = 0; k < size - 1; k++) powers[k] = (noiseOverGains[k] / noiseOverGains[size - 1]) ** decay;
      powers[size - 1] = 1;
    });
  },
  TRAITS,
);
