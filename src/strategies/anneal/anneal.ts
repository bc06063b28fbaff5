import { z } from 'zod';
import { checkBounds, scalar } from '../../input/fields.js';
import { parseNumber } from '../../input/numbers.js';
import { parseQuantity } from '../../input/units.js';
import { defineBuiltIn } from '../contract.js';
import { isIdeal } from '../costs.js';
import { presentChannels } from '../placing.js';
import { annealedForStation } from './any-cost.js';
import { annealed } from './ideal.js';

/** The cost of a change of channel: `watts`, plus a `share` of the mean power per user. One of the two is 0. */
export class MoveCost {
  constructor(
    readonly watts: number,
    readonly share: number,
  ) {}
}

const moveCost = scalar(['power'], (input): MoveCost => {
  const share = parseNumber(String(input));
  const watts = share === undefined ? parseQuantity(input, 'power').value : 0;
  checkBounds(input, share ?? watts, { min: 0 });
  return new MoveCost(watts, share ?? 0);
});

const options = z.object({
  effort: z
    .number()
    .positive()
    .max(1e6)
    .default(1)
    .describe('Scales the number of moves tried, and so the time taken.'),
  move_cost: moveCost
    .prefault(0)
    .describe('What a change of channel must save: a power, or a bare number for that share of the mean power a user.'),
  start: z
    .enum(['previous', 'fresh'])
    .default('previous')
    .describe('Start from the last grouping where that beats a fresh start, or always afresh.'),
});

export const anneal = defineBuiltIn({
  name: 'anneal',
  words:
    "simulated annealing for the least power, at an effort of {effort}[, with a cost of {move_cost} for each change of channel (without a unit, a share of the mean power of a user)], {start|previous: starting from the last grouping|fresh: starting afresh|*: starting from each user's best channel}",
  description: 'Recommended. Simulated annealing over chains of moves: close to the optimum, and fast.',
  weighsPower: () => true,
  options,
  create:
    ({ options: { effort, move_cost, start }, random }) =>
    (cell) => {
      const previous = presentChannels(cell);
      const warm = start === 'previous' && previous.some((channel) => channel >= 0);
      const fee = (meanPower: number): number => move_cost.watts + move_cost.share * meanPower;
      return (isIdeal(cell) ? annealed : annealedForStation)(cell, { effort, previous, warm, fee }, random);
    },
});
