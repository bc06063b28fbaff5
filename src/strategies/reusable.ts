import { z } from 'zod';
import { InputError } from '../common/errors.js';
import { conform } from '../input/conform.js';
import { KeyError } from '../input/key-error.js';
import { keysOf } from '../input/shapes.js';
import { MoveCost } from './anneal/anneal.js';
import type { Policy, Strategy, StrategyContext } from './contract.js';

/** A strategy whose `create` checks its options itself, and fills in their defaults. */
export interface ReusableStrategy extends Strategy {
  create(context: Omit<StrategyContext<unknown>, 'options'> & { options?: unknown }): Policy | Promise<Policy>;
}

/** Options may also come checked already, as when a plug-in borrows the schema. Only a move cost then has another form. */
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

export function reusable(strategy: Strategy): ReusableStrategy {
  const { name, description, options } = strategy;
  return Object.freeze<ReusableStrategy>({
    name,
    description,
    ...(options && { options }),
    create: (context) => strategy.create({ ...context, options: checkedOptions(strategy, context.options ?? {}) }),
  });
}
