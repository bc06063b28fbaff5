import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import { defineModel } from '../../input/models.js';
import { expectAdaptiveRates, raiseToBudget, requireBudget, type PowerContext, type PowerControl } from './control.js';
import { meetQos, overloadOption } from './least.js';

export const sumRate = defineModel(
  'those that maximise the sum rate above the QoS rates ({overload|drop: users who do not fit are dropped|*: nobody is served where not all fit})',
  z
    .strictObject({ model: z.literal('sum-rate'), overload: overloadOption })
    .describe('The greatest sum of rates that still meets every QoS rate. Users are first dropped as under `least`.'),
  (shedding, context: PowerContext): PowerControl => {
    const { access, link } = context;
    const sharing = access.sharing!;
    requireBudget('sum-rate', context);
    if (access.residual > 0)
      throw new InputError(
        'sum-rate water-fills, which is not the optimum under radio.sic_residual; use max-min, ftpa or fixed',
      );
    if (link.steps)
      throw new InputError(
        'sum-rate water-fills, which is not the optimum on a table of rates; write "radio: { link: shannon }", or "power: max-min", or ftpa or fixed',
      );
    if (!link.hasOneGap)
      throw new InputError(
        'sum-rate water-fills, which is the optimum only on Shannon\'s curve; write "radio: { link: shannon }", or "power: max-min", or ftpa or fixed',
      );
    if (access.distortion > 0)
      throw new InputError(
        'sum-rate water-fills, which is not the optimum under radio.evm; write "radio: { evm: 0 }", or "power: max-min", or ftpa or fixed',
      );
    if (!sharing.isWaterFillingOptimal)
      throw new InputError(
        'sum-rate water-fills, which under NOMA is not the optimum with a gap; write "gap: 0 dB" in radio.link, or "power: max-min", or ftpa or fixed',
      );
    expectAdaptiveRates('sum-rate', context);
    const qos = meetQos(context, (scheme, rateOf) => scheme.leastPowerInEqualTurns(rateOf), shedding);
    return {
      ...qos,
      allocate(slot) {
        qos.allocate(slot);
        const powerAt = (level: number): number =>
          slot.groups.reduce((sum, group) => sum + sharing.waterFill(group, level, slot), 0);
        if (slot.groups.some(({ size }) => size > 0)) raiseToBudget(powerAt, slot.budget, slot.budget, Infinity);
      },
    };
  },
  { direction: 'downlink' as const, spendsBudget: true, meetsQos: true, raisesRates: true },
);
