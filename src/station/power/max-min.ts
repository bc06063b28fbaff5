import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import { expectAdaptiveRates, raiseToBudget, requireBudget, type PowerContext, type PowerControl } from './control.js';

/** Max-min fairness, as in Timotheou and Krikidis (2015): a bisection on the common rate, with the least powers for each. */
export const maxMin = defineModel(
  z
    .strictObject({ model: z.literal('max-min') })
    .describe('The greatest rate that every user with a channel can have, whatever their QoS rates.'),
  (_, context: PowerContext): PowerControl => {
    requireBudget('max-min', context);
    expectAdaptiveRates('max-min', context);
    const { link } = context;
    let commonRate = 0;
    const groupPower = context.access.leastPowerInEqualTurns(() => commonRate);
    return {
      allocate({ groups, budget }) {
        const powerAt = (rate: number): number => {
          commonRate = rate;
          const sinr = link.sinrFor(rate);
          let total = 0;
          for (const group of groups) {
            for (let k = 0; k < group.size; k++) group.targets[k] = sinr;
            total += groupPower(group);
          }
          return total;
        };
        if (groups.some(({ size }) => size > 0)) raiseToBudget(powerAt, budget, 1, link.maxRate);
      },
    };
  },
  { spendsBudget: true },
);
