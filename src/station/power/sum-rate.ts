import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import { defineModel } from '../../input/models.js';
import type { Group } from '../../noma/group.js';
import type { LinkModel } from '../link/link.js';
import type { Slot } from '../slot.js';
import { raiseToBudget } from './bisection.js';
import { expectAdaptiveRates, requireBudget, type PowerContext, type PowerControl } from './control.js';
import { leastPowerInEqualTurns } from './needed.js';
import { meetQos } from './shedding.js';

/** Sets a group's powers for a water level, and returns their total. The level is what one more nat may cost, in W. */
type Fill = (group: Group, level: number, slot: Slot) => number;

/**
 * A nat for the member at k costs (gap + its SINR) (a + the stronger users' power), times 1 + SINR of each weaker one.
 * With no gap that is least for the strongest (Zhu, Wang, Huang, He, You and Yang 2017), so it alone gets more than its
 * QoS rate, and the next only once it has the link's greatest.
 */
function fillNoma({ gap }: LinkModel, greatestSinr: number): Fill {
  return ({ size, noiseOverGains, targets, powers }, level) => {
    let stronger = 0;
    let isNext = true;
    for (let k = 0; k < size; k++) {
      let sinr = targets[k];
      if (isNext) {
        let cost = noiseOverGains[k] + stronger;
        for (let weaker = k + 1; weaker < size; weaker++) cost *= 1 + targets[weaker];
        sinr = Math.max(sinr, Math.min(level / cost - gap, greatestSinr));
        isNext = sinr >= greatestSinr;
      }
      powers[k] = sinr === 0 ? 0 : sinr * (noiseOverGains[k] + stronger);
      stronger += powers[k];
    }
    return stronger;
  };
}

/** Each turn is a channel of its own, so this is plain water-filling above the QoS rates. */
function fillOma(link: LinkModel, greatestSinr: number): Fill {
  return ({ size, members: users, noiseOverGains, turns, powers }, level, slot) => {
    let total = 0;
    for (let k = 0; k < size; k++) {
      const needed = link.sinrFor(slot.users[users[k]].rate / turns[k]);
      powers[k] =
        turns[k] * noiseOverGains[k] * Math.max(needed, Math.min(level / noiseOverGains[k] - link.gap, greatestSinr));
      total += powers[k];
    }
    return total;
  };
}

export const sumRate = defineModel(
  z
    .strictObject({ model: z.literal('sum-rate') })
    .describe('The greatest sum of rates that still meets every QoS rate. Users are first dropped as under `least`.'),
  (_, context: PowerContext): PowerControl => {
    const { access, link, residual } = context;
    requireBudget('sum-rate', context);
    if (access === 'noma' && residual > 0)
      throw new InputError(
        'sum-rate water-fills, which is not the optimum under radio.sic_residual; use max-min, ftpa or fixed',
      );
    expectAdaptiveRates('sum-rate', context);
    if (link.stepped || (access === 'noma' && link.gap > 1))
      context.warn(
        'with a gap under NOMA, or with nr-mcs, sum-rate power meets the QoS rates but may miss the greatest sum',
      );
    const serve = meetQos(context, leastPowerInEqualTurns);
    const fill = (access === 'oma' ? fillOma : fillNoma)(link, link.sinrFor(link.maxRate));
    return {
      allocate(slot) {
        serve(slot);
        const powerAt = (level: number): number =>
          slot.groups.reduce((sum, group) => sum + fill(group, level, slot), 0);
        if (slot.groups.some(({ size }) => size > 0)) raiseToBudget(powerAt, slot.budget, slot.budget, Infinity);
      },
    };
  },
  { spendsBudget: true, meetsQos: true },
);
