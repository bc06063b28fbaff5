import type { z } from 'zod';
import type { Instant } from '../noma/grouping.js';

/** A user as a strategy sees it at one epoch. */
export interface CellUser {
  /** `population/serial`, or `population/trace id`. */
  readonly id: string;
  readonly population: string;
  /** Higher is dropped later. */
  readonly priority: number;
  /** In bit/s/Hz. */
  readonly rate: number;
  /** The known gain without fading, linear. */
  readonly meanGain: number;
  /** In m east and north of the base station. */
  readonly x: number;
  readonly y: number;
  /** In m/s. */
  readonly speed: number;
  /** Its present channel, or -1. */
  readonly channel: number;
}

/** What a strategy sees at one epoch. It is the strategy's own copy: editing it changes nothing else. */
export interface Cell extends Instant {
  /** In s. */
  readonly time: number;
  /** In W; Infinity if there is none. */
  readonly powerBudget: number;
  /** Linear. */
  readonly margin: number;
  /** In order of arrival. */
  readonly users: readonly CellUser[];
  /** The known gain, linear. `user` is an index into `users`. */
  gain(user: number, channel: number): number;
}

/** What a strategy may report besides its answer. Any other key whose value can be written as JSON is kept too. */
export interface Diagnostics {
  iterations?: number;
  /** The total power at the start and after each iteration. */
  power_by_iteration_w?: number[];
  /** Whether it was proved that no negative loop is left. */
  all_stable?: boolean;
  /** No grouping needs less power. */
  lower_bound_w?: number;
  proven_optimal?: boolean;
  [key: string]: unknown;
}

/** One channel for each user, from 0, or -1 to leave the user out. */
export type Answer = ArrayLike<number> | { channels: ArrayLike<number>; diagnostics?: Diagnostics };

/** Called once an epoch. */
export type Policy = (cell: Cell) => Answer | Promise<Answer>;

export interface StrategyContext<Options> {
  options: Options;
  /** Uniform on [0, 1), and decided by the seed and the replication. */
  random: () => number;
  /** Registers what to do when the run ends, however it ends. */
  onClose: (cleanUp: (run: { failed: boolean }) => unknown) => void;
}

export interface Strategy<Schema extends z.ZodType = z.ZodType> {
  name: string;
  /** One line for `nomasim list`. */
  description?: string;
  /** A `z.object` of the options that a scenario may give. */
  options?: Schema;
  /** Called once a run. */
  create(context: StrategyContext<z.output<Schema>>): Policy | Promise<Policy>;
}

/** Declares a strategy. A plug-in exports the result as its default. */
export function defineStrategy<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  strategy: Strategy<Schema>,
): Strategy<Schema> {
  return strategy;
}
