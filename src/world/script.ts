import { z } from 'zod';
import { quantity } from '../input/fields.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { powerBudget } from './cell.js';
import { varyingRate } from './qos.js';

const count = z.int().min(0).max(LIMITS.users, overLimit('users', 'users'));

/** Something that the scenario makes happen at a set time. */
export const eventSchema = z
  .strictObject({
    at: quantity('time', { min: 0 }).describe('When it happens.'),
    users: z.string().optional().describe('The population that `arrive`, `leave` and `rate` act on.'),
    arrive: count.optional().describe('This many users arrive.'),
    leave: count.optional().describe('This many users, chosen at random, leave; or all, if there are fewer.'),
    rate: varyingRate.optional().describe('The users present take this rate, until their next own change.'),
    power_budget: powerBudget.unwrap().optional().describe('The new budget.'),
  })
  .superRefine(({ users, arrive, leave, rate, power_budget }, context) => {
    const actsOnUsers = (arrive ?? leave ?? rate) !== undefined;
    const refuse = (message: string): void => context.addIssue({ code: 'custom', message });
    if (actsOnUsers && users === undefined) refuse('needs "users", the population to act on');
    else if (!actsOnUsers && users !== undefined) refuse('needs one of arrive, leave and rate');
    else if (!actsOnUsers && power_budget === undefined) refuse('needs one of arrive, leave, rate and power_budget');
  });

export type ScriptedEvent = z.output<typeof eventSchema>;
