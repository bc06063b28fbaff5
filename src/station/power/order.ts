// A power control may rank a group by something other than the planned gains. SIC then follows that ranking.
import { z } from 'zod';
import type { Weigh } from '../access/access.js';
import type { SignalGroup } from '../signals.js';
import type { Slot } from '../slot.js';

export const orderOption = z
  .enum(['instant', 'mean'])
  .default('instant')
  .describe(
    'Whether a group is ranked by its planned gains, or by its mean gains, as a near and a far user are; in a network, by its mean SINRs.',
  );

export type SicOrder = z.output<typeof orderOption>;

/** What a grant is ranked by, least first, in place of its noise over gain. */
export type RankKey = (slot: Slot, grant: number) => number;

export const byMeanGain: RankKey = ({ gains }, grant) => 1 / gains.mean.effective[grant];

export function rankKeyOf(order: SicOrder | undefined): RankKey | undefined {
  return order === 'mean' ? byMeanGain : undefined;
}

/** Sorts a group by rising key. While `use` runs, `noiseOverGains` holds the keys; the true values then return. */
export function rankBy(group: SignalGroup, slot: Slot, keyOf: RankKey, use?: Weigh): void {
  const { size } = group;
  group.size = 0;
  // An insertion sort in place: `add` writes no further than the position that was just read.
  for (let k = 0; k < size; k++) group.add(group.members[k], keyOf(slot, group.members[k]), group.targets[k]);
  use?.(group);
  for (let k = 0; k < size; k++) group.noiseOverGains[k] = slot.noiseOverGains[group.members[k]];
}
