import { z } from 'zod';
import { LoopGraph } from '../../noma/graph.js';
import { Grouping } from '../../noma/grouping.js';
import type { LoopFinder } from '../../noma/search/finder.js';
import type { Cell, Diagnostics } from '../contract.js';
import { bestChannels, escapeOverflow, presentChannels } from '../placing.js';

export const startOption = z
  .enum(['previous', 'best-channel'])
  .default('previous')
  .describe(
    'Start from the last grouping, with newcomers where their PCE is least, or from everyone on their best channel.',
  );

type Start = z.output<typeof startOption>;

function startingGrouping(cell: Cell, start: Start): Grouping {
  const previous = presentChannels(cell);
  if (start === 'best-channel' || previous.every((channel) => channel < 0)) {
    return new Grouping(cell, bestChannels(cell, cell.maxGroupSize));
  }
  const grouping = new Grouping(cell, previous);
  grouping.placeTheRest();
  return grouping;
}

/** Algorithm 1: applies negative loops until the finder has no more, or `mostLoops` are applied. */
export function descend(
  cell: Cell,
  start: Start,
  finderFor: (graph: LoopGraph) => LoopFinder,
  mostLoops: number = Infinity,
): { channels: number[]; diagnostics: Diagnostics } {
  const grouping = startingGrouping(cell, start);
  if (!escapeOverflow(grouping)) return { channels: grouping.toArray(), diagnostics: { iterations: 0 } };
  const graph = new LoopGraph(grouping);
  const find = finderFor(graph);
  const powers = [grouping.power()];
  while (powers.length <= mostLoops) {
    const loop = find();
    if (!loop) break;
    graph.apply(loop);
    powers.push(grouping.power());
  }
  return { channels: grouping.toArray(), diagnostics: { iterations: powers.length - 1, power_by_iteration_w: powers } };
}
