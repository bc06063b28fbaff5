import { z } from 'zod';
import { fromDb } from '../../common/decibels.js';
import { quantity, share } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import { PowerAllocator, type GroupPosition } from '../../noma/budget.js';
import type { GroupPower } from '../../noma/group.js';
import type { Access, RateOf } from '../access/access.js';
import { ROUNDING } from '../link/link.js';
import type { Slot } from '../slot.js';
import type { Terminal } from '../users.js';
import type { PowerContext, PowerControl } from './control.js';

/** Removes the users whose QoS rates the link cannot carry. */
function shedUncarried({ groups }: Slot): void {
  for (const group of groups) {
    for (let k = group.size - 1; k >= 0; k--) if (group.targets[k] === Infinity) group.removeAt(k);
  }
}

/** The signals of the users who send more than they may, over all their channels. */
function overOwnLimits({ groups, grants: { terminals, parts } }: Slot): GroupPosition[] {
  const totals = new Map<Terminal, number>();
  for (const { size, members, powers } of groups) {
    for (let k = 0; k < size; k++) {
      const user = terminals[members[k]];
      if (parts[members[k]] > 1) totals.set(user, (totals.get(user) ?? 0) + powers[k]);
    }
  }
  const over: GroupPosition[] = [];
  groups.forEach(({ size, members, powers }, channel) => {
    for (let position = 0; position < size; position++) {
      const user = terminals[members[position]];
      if ((totals.get(user) ?? powers[position]) > user.maxPower * ROUNDING) over.push({ channel, position });
    }
  });
  return over;
}

export const overloadOption = z
  .enum(['drop', 'serve-nobody'])
  .default('drop')
  .describe('Where not all users with a channel fit: some are dropped, or the cell sends nothing in that slot.');

/** Sheds everyone unless all fit, since some studies score a slot that cannot serve everyone as zero. */
function shedAllOrNobody({ groups, waiting }: Slot): void {
  if (groups.reduce((served, { size }) => served + size, 0) < waiting) for (const group of groups) group.size = 0;
}

/** Gives each user the power for its QoS rate, with admission control: users who do not fit in the budget are shed. */
export function meetQos(
  { access, adapts, limit }: Pick<PowerContext, 'access' | 'adapts' | 'limit'>,
  powerFor: (access: Access, rateOf: RateOf, limitOf?: (member: number) => number) => GroupPower,
  { overload, channel_limit }: { overload?: z.output<typeof overloadOption>; channel_limit?: number } = {},
): PowerControl {
  const shedsAll = overload === 'serve-nobody';
  let allocator: PowerAllocator | undefined;
  const allocate = (slot: Slot): void => {
    const { terminals, needs, parts } = slot.grants;
    const rateOf = (member: number): number => needs[member];
    allocator ??= new PowerAllocator(
      slot.groups,
      powerFor(access, rateOf, limit.isPerUser ? (member) => terminals[member].maxPower / parts[member] : undefined),
      access.floor && powerFor(access.floor, rateOf),
      channel_limit,
      limit.isPerUser ? () => overOwnLimits(slot) : undefined,
    );
    // Under target rates, users whose rates the link cannot carry were never put in a group.
    if (adapts) shedUncarried(slot);
    allocator.allocate(slot.budget, (member) => terminals[member].priority);
    if (shedsAll) shedAllOrNobody(slot);
  };
  return { allocate, shedsAll };
}

/** Guo, Lu, Zhu and Wu (2018), Theorem 1, extended to residual SIC and OMA. */
export const least = defineModel(
  "the least that meet the QoS rates[ with a chance of failing of {outage}, for which each user has a margin of its own and not the cell's][ with a margin of {margin|*: *} in place of the cell's][, at most {channel_limit} on a channel] ({overload|drop: users who do not fit are dropped|*: nobody is served where not all fit})",
  z
    .strictObject({
      model: z.literal('least'),
      outage: share({ min: 1e-9, max: 0.5 })
        .optional()
        .describe(
          "Each user's chance of not decoding. It needs a predictor, and gives each the margin that its own uncertainty takes.",
        ),
      margin: quantity('decibel', { min: 0, max: 100 })
        .optional()
        .describe('Default: `cell.margin`, or 0 dB with `outage`.'),
      channel_limit: quantity('power', { above: 0 })
        .optional()
        .describe(
          'The most power on one channel. Users are dropped to keep to it, which ends a power race between cells. Default: none.',
        ),
      overload: overloadOption,
    })
    .describe(
      'The least powers that meet every QoS rate. Users are dropped to keep within the budget, or their own limits.',
    ),
  ({ outage, margin, ...shedding }, context: PowerContext): PowerControl => ({
    ...meetQos(context, (scheme, ...asked) => scheme.leastPower(...asked), shedding),
    // An outage target brings each user a margin of its own, and needs no other.
    margin: (margin ?? outage) === undefined ? undefined : fromDb(margin ?? 0),
    outage,
    pceOf: (group, position) => group.pceAt(position),
  }),
  { isLeast: true, meetsQos: true, wordsOfTurns: 'those that need the least power on the Shannon curve' },
);
