import { z } from 'zod';
import { InputError, KeyError } from '../common/errors.js';
import { conform } from '../input/conform.js';
import { keysOf } from '../input/shapes.js';
import { anneal, MoveCost } from './anneal/anneal.js';
import { hungarian } from './baselines/hungarian.js';
import { galeShapley, userPreference } from './baselines/paper.js';
import { atRandom, bestChannel, nearFar, roundRobin } from './baselines/simple.js';
import type { Policy, Strategy, StrategyContext, StrategyTraits } from './contract.js';
import { bellmanFord, greedy } from './loops.js';
import { swapMatching } from './matching/swap-matching.js';
import { optimal } from './optimal/optimal.js';
import { proportionalFair } from './scheduling/proportional-fair.js';
import { takeTurns } from './scheduling/take-turns.js';

/** A strategy whose `create` checks its options itself, and fills in their defaults. */
interface ReusableStrategy extends Strategy {
  create(context: Omit<StrategyContext<unknown>, 'options'> & { options?: unknown }): Policy | Promise<Policy>;
}

/** Checks options, which may be parsed already if a plug-in borrows the schema. Only `move_cost` then differs. */
function checkedOptions({ name, options: schema = z.object({}) }: Strategy, given: unknown): unknown {
  const { move_cost, ...others } = given as { move_cost?: unknown };
  try {
    if (move_cost instanceof MoveCost && keysOf(schema).includes('move_cost'))
      return { ...(conform(schema, others).value as object), move_cost };
    return conform(schema, given).value;
  } catch (error) {
    throw error instanceof KeyError ? new InputError(`${[name, ...error.path].join('.')}: ${error.reason}`) : error;
  }
}

function reusable(strategy: Strategy): ReusableStrategy {
  const { name, description, options, schedules } = strategy;
  return Object.freeze<ReusableStrategy>({
    name,
    description,
    ...(options && { options }),
    ...(schedules && { schedules }),
    create: (context) => strategy.create({ ...context, options: checkedOptions(strategy, context.options ?? {}) }),
  });
}

const BY_NAME = {
  anneal,
  optimal,
  'bellman-ford': bellmanFord,
  greedy,
  'swap-matching': swapMatching,
  'proportional-fair': proportionalFair,
  'take-turns': takeTurns,
  hungarian,
  'user-preference': userPreference,
  'gale-shapley': galeShapley,
  'near-far': nearFar,
  'best-channel': bestChannel,
  'round-robin': roundRobin,
  random: atRandom,
};

export const BUILT_INS: (Strategy & StrategyTraits)[] = Object.values(BY_NAME);

/** The traits of the built-in that an entry's `use` names. A plug-in has none, even if it starts from a built-in. */
export function traitsOfStrategy(use: string | null): StrategyTraits {
  return BUILT_INS.find(({ name }) => name === use) ?? {};
}

/** The built-in strategies by name, for a plug-in to start from. Options are written as in a scenario. */
export const builtIns = Object.freeze(
  Object.fromEntries(BUILT_INS.map((strategy) => [strategy.name, reusable(strategy)])),
) as Readonly<Record<keyof typeof BY_NAME, ReturnType<typeof reusable>>>;
