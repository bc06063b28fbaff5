import { z } from 'zod';
import type { Weigh } from '../access/access.js';
import type { PowerContext, PowerControl } from './control.js';

export const orderOption = z
  .enum(['instant', 'mean'])
  .default('instant')
  .describe('Whether a group is ranked by its known gains, or by its mean gains, as a near and a far user are.');

/** Ranks a group by mean gain, weighs it, and then gives each member its planned noise over gain back. */
function byMeanGain(weigh: Weigh): Weigh {
  const planned: number[] = [];
  return (group, channel, slot) => {
    const { size } = group;
    group.size = 0;
    // An insertion sort in place: `add` writes no further than the position that was just read.
    for (let k = 0; k < size; k++) {
      const member = group.members[k];
      planned[member] = group.noiseOverGains[k];
      group.add(member, 1 / slot.grants[member].terminal.meanGain, group.targets[k]);
    }
    weigh(group, channel, slot);
    for (let k = 0; k < size; k++) group.noiseOverGains[k] = planned[group.members[k]];
  };
}

/**
 * Gives each channel an equal part of the budget, and splits it by weight. `weigh` meets the group ranked, with noise
 * over gain known up to a factor.
 */
export function splitEachChannel(order: 'instant' | 'mean', { access }: PowerContext, weigh: Weigh): PowerControl {
  const split = access.splitter(order === 'mean' ? byMeanGain(weigh) : weigh);
  return {
    allocate(slot) {
      slot.groups.forEach((group, channel) => {
        const { size, powers } = group;
        if (size === 0) return;
        split(group, channel, slot);
        let weights = 0;
        for (let k = 0; k < size; k++) weights += powers[k];
        for (let k = 0; k < size; k++) powers[k] *= slot.budget / slot.groups.length / weights;
      });
    },
  };
}
