import { sumSimple } from 'simple-statistics';
import { z } from 'zod';
import { quote } from '../../common/errors.js';
import { defineModel } from '../../input/models.js';
import { shown } from '../../plugins/models.js';
import type { Access } from '../access/access.js';
import { ROUNDING } from '../link/link.js';
import type { Slot } from '../slot.js';
import type { Terminal } from '../users.js';
import type { PowerContext, PowerControl } from './control.js';
import { orderOption, rankBy, rankKeyOf, type RankKey } from './order.js';

/**
 * The factor by which powers that were worked out in float32 may pass the budget: one rounding for each term of their
 * sum, and a few for the rest. A list or JSON does not tell that it was float32, so any powers may.
 */
function float32Rounding(users: number): number {
  return 1 + (users + 16) * 2 ** -24;
}

/**
 * A checked copy of a plug-in's powers, one for each user or grant. Throws if they are not powers, or if those of the
 * users who are `sent` to exceed the budget. Powers that pass it by float32's rounding are scaled to fit.
 */
export function readPowers(
  given: unknown,
  users: number,
  budget: number,
  userAt: (position: number) => number = (position) => position,
  sent: (user: number) => boolean = () => true,
): Float64Array {
  if (!Array.isArray(given) && !(ArrayBuffer.isView(given) && 'length' in given))
    throw new Error(`its powers are ${quote(given)}, not a list with one power in W for each user`);
  const list = given as ArrayLike<unknown>;
  if (list.length !== users) throw new Error(`it gave ${list.length} powers for ${users} users`);
  const powers = new Float64Array(users);
  let total = 0;
  for (let user = 0; user < users; user++) {
    const power = list[user];
    if (typeof power !== 'number' || !Number.isFinite(power) || power < 0) {
      throw new Error(
        `it gave user ${userAt(user)} the power ${shown(power)}; a power is a finite number of watts, from 0`,
      );
    }
    powers[user] = power;
    if (sent(user)) total += power;
  }
  if (total > budget * float32Rounding(users) || total === Infinity)
    throw new Error(`its powers add up to ${total} W, over the budget of ${budget} W`);
  const scale = scaleToFit(total, budget, users);
  return scale === 1 ? powers : powers.map((power) => power * scale);
}

/** The factor that fits `total` into `limit`. It is a little small, so that the terms fit in any order of adding. */
function scaleToFit(total: number, limit: number, terms: number): number {
  return total <= limit * ROUNDING ? 1 : (limit / total) * (1 - 2 * (terms + 1) * Number.EPSILON);
}

export type LimitedUser = Pick<Terminal, 'id' | 'maxPower'>;

/** Checks powers against users' `maxPower`, as `readPowers` does the budget. `users` has each sent power's owner. */
export function withinOwnLimits(powers: Float64Array, users: readonly (LimitedUser | undefined)[]): Float64Array {
  const totals = new Map<LimitedUser | undefined, number>();
  users.forEach((user, k) => user && user.maxPower < Infinity && totals.set(user, (totals.get(user) ?? 0) + powers[k]));
  if (totals.size === 0) return powers;
  return powers.map((power, k) => {
    const [user, total] = [users[k], totals.get(users[k])];
    if (!user || !total) return power;
    if (total > user.maxPower * float32Rounding(users.length))
      throw new Error(
        `its powers for ${quote(user.id)} add up to ${total} W, over its max_power of ${user.maxPower} W`,
      );
    return power * scaleToFit(total, user.maxPower, users.length);
  });
}

/** Sends each member the given mean power. Any turns are equal. */
export function sendPowers(slot: Slot, access: Access, powerOf: (member: number) => number, rankKey?: RankKey): void {
  for (const group of slot.groups) {
    if (rankKey) rankBy(group, slot, rankKey);
    access.shareTime(group);
    for (let k = 0; k < group.size; k++) group.powers[k] = powerOf(group.members[k]);
  }
}

export const fromStrategy = defineModel(
  'chosen by the strategy[, decoded in a fixed order by {order|mean: mean gain|*: planned gain}]',
  z
    .strictObject({
      model: z.literal('strategy'),
      order: orderOption
        .unwrap()
        .optional()
        .describe(
          'Fixes the order of decoding: by planned gain or by mean gain. Default: by planned gain in the downlink, and in the uplink whichever signal can be decoded.',
        ),
    })
    .describe(
      "The `powers` in the strategy's answer, held for the epoch. If the budget falls meanwhile, all are scaled to fit.",
    ),
  ({ order }, { access }: PowerContext): PowerControl => ({
    order,
    rankKey: rankKeyOf(order),
    allocate(slot) {
      const total = sumSimple(slot.grants.heldPowers);
      const scale = total > slot.budget ? slot.budget / total : 1;
      sendPowers(slot, access, (member) => scale * slot.grants.heldPowers[member], rankKeyOf(order));
    },
  }),
  { needsPowers: true, isLocal: true },
);
