import { munkres } from 'munkres';
import { defineBuiltIn, type Cell } from '../contract.js';
import { groupingFor } from '../costs.js';
import { indexes } from '../placing.js';

/** Scales the costs to at most 1, so that no sum overflows. An infinite cost becomes more than all others together. */
function bounded(costs: number[][]): number[][] {
  const greatest = costs.flat().reduce((most, cost) => (cost > most && cost < Infinity ? cost : most), 0) || 1;
  return costs.map((row) => row.map((cost) => (cost < Infinity ? cost / greatest : costs.length + 1)));
}

/** Each layer is an assignment problem (Kuhn 1955; Munkres 1957) on the users' PCEs, given the earlier layers. */
function assignInLayers(cell: Cell): number[] {
  const { users, channels, maxGroupSize } = cell;
  const ranked = indexes(users.length).sort((a, b) => users[b].meanGain - users[a].meanGain);
  const grouping = groupingFor(cell);
  for (let first = 0; first < Math.min(users.length, channels * maxGroupSize); first += channels) {
    const layer = ranked.slice(first, first + channels);
    const costs = layer.map((user) => indexes(channels).map((channel) => grouping.pce(user, channel)));
    for (const [row, channel] of munkres(bounded(costs))) grouping.move(layer[row], channel);
  }
  return grouping.toArray();
}

export const hungarian = defineBuiltIn({
  name: 'hungarian',
  words: 'layers of users, each assigned by the Hungarian method at the least added power',
  description: 'Users in layers of one for each channel, strongest first; each layer is assigned at least added power.',
  weighsPower: () => true,
  create: () => assignInLayers,
});
