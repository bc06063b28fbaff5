import { z } from 'zod';
import { CompleteSearch } from '../../noma/search/complete.js';
import { labelFinder } from '../../noma/search/labels.js';
import { defineBuiltIn } from '../contract.js';
import { descend, startOption } from './descent.js';

export default defineBuiltIn({
  name: 'bellman-ford',
  description: "The paper's Algorithms 1 and 2: negative loops found by relaxing paths, then by a complete search.",
  groupsForNoma: true,
  options: z.object({
    work: z
      .number()
      .min(0)
      .optional()
      .describe(
        'Edges that the complete search may look at in one epoch. Default: 200 (N + G)², and at least a million.',
      ),
    start: startOption,
  }),
  create:
    ({ options }) =>
    (cell) => {
      const work = options.work ?? Math.max(1e6, 200 * (cell.users.length + cell.channels) ** 2);
      let complete: CompleteSearch | undefined;
      const answer = descend(cell, options.start, (graph) => {
        const quick = labelFinder(graph);
        complete = new CompleteSearch(graph, work);
        return () => quick() ?? complete?.find();
      });
      answer.diagnostics.all_stable = complete?.allStable ?? false;
      return answer;
    },
});
