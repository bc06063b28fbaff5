import { z } from 'zod';
import type { Group } from '../../noma/group.js';
import type { Slot } from '../slot.js';
import type { PowerContext, PowerControl } from './control.js';
import { takeEqualTurns } from './needed.js';

export const orderOption = z
  .enum(['instant', 'mean'])
  .default('instant')
  .describe('Whether a group is ranked by its known gains, or by its mean gains, as a near and a far user are.');

/** Writes each member's weight to `group.powers`. The group is ranked, with noise over gain known up to a factor. */
type Weigh = (group: Group, channel: number) => void;

/** Ranks a group by mean gain, weighs it, and then gives each member its planned noise over gain back. */
function weighByMeanGain(group: Group, channel: number, { users }: Slot, weigh: Weigh, planned: number[]): void {
  const { size } = group;
  group.size = 0;
  // An insertion sort in place: `add` writes no further than the position that was just read.
  for (let k = 0; k < size; k++) {
    const user = group.members[k];
    planned[user] = group.noiseOverGains[k];
    group.add(user, 1 / users[user].meanGain, group.targets[k]);
  }
  weigh(group, channel);
  for (let k = 0; k < size; k++) group.noiseOverGains[k] = planned[group.members[k]];
}

/** Gives each channel an equal part of the budget, and splits it by weight. Under OMA each turn has the whole part. */
export function splitEachChannel(order: 'instant' | 'mean', { access }: PowerContext, weigh: Weigh): PowerControl {
  const planned: number[] = [];
  return {
    allocate(slot) {
      slot.groups.forEach((group, channel) => {
        const { size, powers } = group;
        if (size === 0) return;
        if (access === 'oma') {
          takeEqualTurns(group);
          powers.fill(1, 0, size);
        } else if (order === 'mean') weighByMeanGain(group, channel, slot, weigh, planned);
        else weigh(group, channel);
        let weights = 0;
        for (let k = 0; k < size; k++) weights += powers[k];
        for (let k = 0; k < size; k++) powers[k] *= slot.budget / slot.groups.length / weights;
      });
    },
  };
}
