import type { Cell } from '../contract.js';
import { forEachSet, TIE_FACTOR, type Bidder } from './bidders.js';
import type { Subband } from './subbands.js';

/**
 * Improves `groups` under a power control that shares the budget between the channels, so that none can be scored
 * alone. Each subband in turn takes the group, of up to `maxUsers`, that is best for the whole cell, given the others.
 */
export function improve(
  cell: Cell,
  groups: number[][],
  bidders: Bidder[],
  subbands: readonly Subband[],
  maxUsers: number,
): void {
  if (bidders.length === 0) return;
  const score = (): number => {
    const { rates } = cell.evaluate(groups);
    return bidders.reduce((sum, { user, weight }) => sum + weight * rates[user], 0);
  };
  for (const { first, end } of subbands) {
    let [best, greatest] = [groups[first], score()];
    const { rates } = cell.evaluate(groups.fill([], first, end));
    const open = bidders.filter(({ user, lacking }) => rates[user] < lacking).map(({ user }) => user);
    for (let size = 1; size <= maxUsers; size++) {
      forEachSet(open, size, (set) => {
        groups.fill([...set], first, end);
        const sum = score();
        if (sum > greatest * TIE_FACTOR) [best, greatest] = [groups[first], sum];
      });
    }
    groups.fill(best, first, end);
  }
}
