import { indexes } from '../placing.js';
import { totalPower, type Column } from './columns.js';
import type { Generation } from './generation.js';

/** Columns with a greater share than this are taken along with the surest. */
const SURE = 0.9;

/**
 * Takes the LP's surest columns for good and generates columns for the rest of the cell, again and again, until all
 * users are settled or `cutoff` is out of reach. Returns the columns taken. The generation is spent afterwards.
 */
export function dive(generation: Generation, cutoff: number): Column[] {
  const { pricer, master } = generation;
  const taken: Column[] = [];
  while (generation.relaxation && totalPower(taken) + generation.dual.bound < cutoff) {
    const { shares } = generation.relaxation;
    const surest = indexes(shares.length)
      .filter((k) => shares[k] > 1e-6 && pricer.isOpen(master.columns[k]))
      .sort((a, b) => shares[b] - shares[a])
      .filter((k, rank) => rank === 0 || shares[k] > SURE);
    if (surest.length === 0) break;
    taken.push(...generation.settle(surest.map((k) => master.columns[k])));
    generation.converge(4, 1);
  }
  return taken;
}
