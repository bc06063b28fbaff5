import type { z } from 'zod';
import type { Random } from '../../engine/random.js';
import { handoverTiming, ofKind } from '../../plugins/kinds.js';
import { createdBy, pluginFailure, refusePromise, shown, type PluginModel } from '../../plugins/models.js';
import type { HandoverRule, HandoverUser, UserRule } from './rule.js';

/** Returns the cell that should serve the user from now on. `user` is a copy, which the plug-in may keep or change. */
export type HandoverPolicy = (user: HandoverUser) => number;

export interface HandoverPlugin<Schema extends z.ZodType = z.ZodType> {
  name: string;
  /** One line for the report's methods text. */
  description?: string;
  /** A `z.object` of the options that a scenario may give. */
  options?: Schema;
  /** Called once a run. `random` is uniform on [0, 1), and decided by the seed and the replication. */
  create(context: { options: z.output<Schema>; random: () => number }): HandoverPolicy;
}

/** Declares a handover rule. A plug-in exports the result as its default. */
export function defineHandover<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  rule: HandoverPlugin<Schema>,
): HandoverPlugin<Schema> {
  return ofKind('handover rule', rule);
}

/** Adapts a plug-in as a handover rule. The plug-in is created at first use, so checking a scenario needs no run. */
export function pluginHandover(model: PluginModel, random: Random): HandoverRule {
  let policy: HandoverPolicy | undefined;
  const measure: UserRule['measure'] = (user) => {
    const cells = user.meanGains.length;
    try {
      policy ??= createdBy<HandoverPolicy>(model, { random }, 'user');
      const cell = refusePromise(policy({ ...user, meanGains: user.meanGains.slice() }), 'it');
      if (Number.isInteger(cell) && cell >= 0 && cell < cells) return cell;
      throw new Error(`it gave ${user.id} the cell ${shown(cell)}; use 0 to ${cells - 1}, or user.cell to stay`);
    } catch (cause) {
      throw pluginFailure(model, `${policy ? '' : 'in create, '}at t = ${user.time} s`, cause);
    }
  };
  return { ...handoverTiming.parse(model.shared ?? {}), forUser: () => ({ measure }) };
}
