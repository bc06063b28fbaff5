import { z } from 'zod';
import { LoopGraph, type LoopFinder } from '../noma/graph.js';
import type { Grouping } from '../noma/grouping.js';
import { CompleteSearch } from '../noma/search/complete.js';
import { greedyFinder } from '../noma/search/greedy.js';
import { labelFinder } from '../noma/search/labels.js';
import { defineBuiltIn, type Cell, type Diagnostics } from './contract.js';
import { costOf, groupingFor, isIdeal } from './costs.js';
import { relieved } from './matching/relief.js';
import { bestChannels, escapeOverflow, presentChannels } from './placing.js';

const startOption = z
  .enum(['previous', 'best-channel'])
  .default('previous')
  .describe(
    'Start from the last grouping, with newcomers where their PCE is least, or from everyone on their best channel.',
  );

type Start = z.output<typeof startOption>;

function startingGrouping(cell: Cell, start: Start): Grouping {
  const previous = presentChannels(cell);
  if (start === 'best-channel' || previous.every((channel) => channel < 0)) {
    return groupingFor(cell, bestChannels(cell, cell.maxGroupSize));
  }
  const grouping = groupingFor(cell, previous);
  grouping.placeTheRest();
  return grouping;
}

/** The paper's Algorithm 1: applies negative loops until the finder has no more, or `mostLoops` are applied. */
function descend(
  cell: Cell,
  start: Start,
  finderFor: (graph: LoopGraph) => LoopFinder,
  mostLoops: number = Infinity,
): { channels: number[]; diagnostics: Diagnostics } {
  const grouping = startingGrouping(cell, start);
  if (!escapeOverflow(grouping)) return { channels: grouping.toArray(), diagnostics: { iterations: 0 } };
  const cost = isIdeal(cell) ? undefined : costOf(cell);
  if (cost) grouping.assign(relieved(cell, cost, grouping.toArray()));
  const graph = new LoopGraph(grouping);
  const find = finderFor(graph);
  const powers = [grouping.power()];
  while (powers.length <= mostLoops) {
    const loop = find();
    if (!loop) break;
    graph.apply(loop);
    powers.push(grouping.power());
  }
  // While a user is dropped, the cost includes `dropCost`, and so cannot be reported as a power.
  const served = powers.filter((power) => power < (cost?.dropCost ?? Infinity));
  return {
    channels: grouping.toArray(),
    diagnostics: { iterations: powers.length - 1, ...(served.length > 0 && { power_by_iteration_w: served }) },
  };
}

export const bellmanFord = defineBuiltIn({
  name: 'bellman-ford',
  words:
    "the Bellman-Ford search for negative loops of Guo et al.[, within {work} edges], {start|previous: starting from the last grouping|fresh: starting afresh|*: starting from each user's best channel}",
  description: "The paper's Algorithms 1 and 2: negative loops found by relaxing paths, then by a complete search.",
  weighsPower: () => true,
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

export const greedy = defineBuiltIn({
  name: 'greedy',
  words:
    "the greedy search for negative loops of Guo et al. (α = {alpha}), {start|previous: starting from the last grouping|fresh: starting afresh|*: starting from each user's best channel}",
  description: "The paper's Algorithms 1 and 3: negative loops found by following the lightest edges.",
  weighsPower: () => true,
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
