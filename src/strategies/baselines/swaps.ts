import { z } from 'zod';
import type { Cell } from '../contract.js';

export const swapOptions = z.object({
  swaps: z.boolean().default(false).describe('Then exchange two users whenever both get a better gain.'),
});

/** Exchanges two users' channels whenever both gain, until no such pair is left. Each exchange raises two gains, so it ends. */
export function swapWhileBothGain({ gains, channels }: Cell, assigned: number[]): number[] {
  const gainsBy = (user: number, other: number): boolean =>
    gains[user * channels + assigned[other]] > gains[user * channels + assigned[user]];
  for (let changed = true; changed;) {
    changed = false;
    for (let first = 0; first < assigned.length; first++) {
      for (let second = first + 1; second < assigned.length; second++) {
        if (!gainsBy(first, second) || !gainsBy(second, first)) continue;
        [assigned[first], assigned[second]] = [assigned[second], assigned[first]];
        changed = true;
      }
    }
  }
  return assigned;
}
