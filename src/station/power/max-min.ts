import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import type { GroupPower } from '../../noma/group.js';
import { expectAdaptiveRates, raiseToBudget, requireBudget, type PowerContext, type PowerControl } from './control.js';

/** Max-min fairness (Timotheou and Krikidis 2015): a bisection on the common rate, with the least powers for each. */
export const maxMin = defineModel(
  'those that maximise the least rate',
  z
    .strictObject({ model: z.literal('max-min') })
    .describe('The greatest rate that every user with a channel can have, whatever their QoS rates.'),
  (_, context: PowerContext): PowerControl => {
    requireBudget('max-min', context);
    expectAdaptiveRates('max-min', context);
    const { link } = context;
    let commonRate = 0;
    let groupPower: GroupPower | undefined;
    return {
      allocate({ groups, budget, grants: { parts } }) {
        // A user's rate goes in equal parts on its channels.
        groupPower ??= context.access.leastPowerInEqualTurns((member) => commonRate / parts[member]);
        const powerAt = (rate: number): number => {
          commonRate = rate;
          const whole = link.sinrFor(rate);
          let total = 0;
          for (const group of groups) {
            const { size, members, targets } = group;
            for (let k = 0; k < size; k++)
              targets[k] = parts[members[k]] === 1 ? whole : link.sinrFor(rate / parts[members[k]]);
            total += groupPower!(group);
          }
          return total;
        };
        let fewest = Infinity;
        for (const { size, members } of groups)
          for (let k = 0; k < size; k++) fewest = Math.min(fewest, parts[members[k]]);
        if (fewest < Infinity) raiseToBudget(powerAt, budget, 1, fewest * link.maxRate);
      },
    };
  },
  { direction: 'downlink' as const, spendsBudget: true, raisesRates: true },
);
