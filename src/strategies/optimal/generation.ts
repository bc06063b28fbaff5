import { indexes } from '../placing.js';
import { totalPower, type Column } from './columns.js';
import type { Master, Relaxation } from './master.js';
import type { Pricer } from './pricing.js';

/** Prices, and the lower bound that they prove for the users and channels that are open. */
export interface Dual {
  prices: Float64Array;
  bound: number;
}

/** Dual smoothing: the LP's duals swing widely, so pricing blends in these shares of the best prices, in turn. */
const BLENDS = [0.7, 0.35, 0];
const TOLERANCE = 1e-6;
/** Above this many columns per user, the LP drops those with the greatest reduced cost. */
const CROWDED = 20;

function reducedCost({ channel, users, power }: Column, { prices, rents }: Relaxation): number {
  return users.reduce((cost, user) => cost - prices[user], power - rents[channel]);
}

/** Column generation: solve the LP, add the groups that its prices favour, and again. */
export class ColumnGeneration {
  /** The last solve, whose shares match the master's first columns. */
  relaxation: Relaxation | undefined;
  /** A group within this much of its channel's best reduced cost is added too. It adapts to give a few per channel. */
  private slack: number = 1;
  dual: Dual;

  constructor(
    readonly pricer: Pricer,
    readonly master: Master,
    prices: Float64Array,
  ) {
    this.dual = { prices, bound: pricer.best(prices).bound };
  }

  /** Fixes in the solution, in turn, each column that clashes with none before it, and returns the fixed ones. */
  settle(columns: Column[]): Column[] {
    const taken: Column[] = [];
    for (const column of columns) {
      if (!this.pricer.isOpen(column)) continue;
      this.pricer.settle(column);
      this.master.settle(column);
      taken.push(column);
    }
    this.dual = { prices: this.dual.prices, bound: this.pricer.best(this.dual.prices).bound };
    return taken;
  }

  /** Generates columns until the LP's value is within `gap` of the bound, for at most `rounds`. */
  converge(rounds: number, gap: number): void {
    for (let round = 1; ; round++) {
      const relaxation = (this.relaxation = this.master.relax());
      if (!relaxation || round >= rounds || this.pricer.work.spent) return;
      if (relaxation.value - this.dual.bound <= gap) return;
      if (!BLENDS.some((blend) => this.addColumns(relaxation, blend))) return;
      this.shed(relaxation);
    }
  }

  private addColumns(relaxation: Relaxation, blend: number): boolean {
    const { pricer } = this;
    const prices = relaxation.prices.map((price, user) => blend * this.dual.prices[user] + (1 - blend) * price);
    const { bound, columns } = pricer.best(prices);
    if (bound > this.dual.bound) this.dual = { prices, bound };
    const near = pricer.within(prices, this.slack, 10 * pricer.channels + 100);
    if (!near) this.slack /= 2;
    else if (near.length < 4 * pricer.channels + 40) this.slack = Math.min(100, 1.5 * this.slack);
    const useful = [...columns, ...(near ?? [])].filter((column) => reducedCost(column, relaxation) < -TOLERANCE);
    return this.master.add(useful) > 0;
  }

  private shed(relaxation: Relaxation): void {
    const { master, pricer } = this;
    const most = CROWDED * pricer.users;
    if (master.columns.length <= most) return;
    const costs = Float64Array.from(master.columns, (column) => reducedCost(column, relaxation)).sort();
    const dearest = Math.max(TOLERANCE, costs[Math.floor(most / 2)]);
    master.keep((column) => reducedCost(column, relaxation) <= dearest);
  }
}

/** A dive fixes the column with the greatest share in the LP, and every other whose share is above this. */
const SURE = 0.9;

/**
 * A diving heuristic: fixes the LP's surest columns and generates columns for the rest of the cell, again and again,
 * until all users are settled or `cutoff` is out of reach. Returns the fixed columns. `generation` is then used up.
 */
export function dive(generation: ColumnGeneration, cutoff: number): Column[] {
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
