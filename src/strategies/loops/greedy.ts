import { z } from 'zod';
import { greedyFinder } from '../../noma/search/greedy.js';
import { defineBuiltIn } from '../contract.js';
import { descend, startOption } from './descent.js';

export default defineBuiltIn({
  name: 'greedy',
  description: "The paper's Algorithms 1 and 3: negative loops found by following the lightest edges.",
  groupsForNoma: true,
  options: z.object({
    alpha: z.number().positive().default(5).describe('Starting edges tried for each loop, per user and channel.'),
    start: startOption,
  }),
  // At most N + G loops: the bound that the paper gets by letting each user start a loop only once.
  create:
    ({ options }) =>
    (cell) =>
      descend(cell, options.start, (graph) => greedyFinder(graph, options.alpha), cell.users.length + cell.channels),
});
