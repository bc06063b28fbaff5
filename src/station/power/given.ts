import { sumSimple } from 'simple-statistics';
import { z } from 'zod';
import { quote } from '../../common/errors.js';
import { defineModel } from '../../input/models.js';
import { shown } from '../../plugins/models.js';
import type { Access } from '../access/access.js';
import { ROUNDING } from '../link.js';
import type { Slot } from '../slot.js';
import type { PowerContext, PowerControl } from './control.js';
import { orderOption, rankByMeanGain, type Order } from './order.js';

/**
 * The factor by which powers that were worked out in float32 may pass the budget: one rounding for each term of their
 * sum, and a few for the rest. A list or JSON does not tell that it was float32, so any powers may.
 */
function float32Rounding(users: number): number {
  return 1 + (users + 16) * 2 ** -24;
}

/**
 * A checked copy of the powers that a plug-in gave, one for each user or grant. Throws where they are not powers, or where those
 * of the users who are `sent` to exceed the budget. Powers that pass it by float32's rounding are scaled to fit.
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
  if (total <= budget * ROUNDING) return powers;
  // A little short, so that they stay within the budget in whatever order they are added up.
  const scale = (budget / total) * (1 - 2 * (users + 1) * Number.EPSILON);
  return powers.map((power) => power * scale);
}

/** Sends each member the given mean power. Any turns are equal. */
export function sendPowers(slot: Slot, access: Access, powerOf: (member: number) => number, order?: Order): void {
  for (const group of slot.groups) {
    if (order === 'mean') rankByMeanGain(group, slot);
    access.shareTime(group);
    for (let k = 0; k < group.size; k++) group.powers[k] = powerOf(group.members[k]);
  }
}

export const fromStrategy = defineModel(
  z
    .strictObject({ model: z.literal('strategy'), order: orderOption })
    .describe(
      "The `powers` in the strategy's answer, held for the epoch. If the budget falls meanwhile, all are scaled to fit.",
    ),
  ({ order }, { access }: PowerContext): PowerControl => ({
    allocate(slot) {
      const total = sumSimple(slot.grants.heldPowers);
      const scale = total > slot.budget ? slot.budget / total : 1;
      sendPowers(slot, access, (member) => scale * slot.grants.heldPowers[member], order);
    },
  }),
  { needsPowers: true, isLocal: true },
);
