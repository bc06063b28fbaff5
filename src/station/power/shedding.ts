import { PowerAllocator } from '../../noma/budget.js';
import type { GroupPower } from '../../noma/power.js';
import { shannonLink } from '../link/shannon.js';
import type { Slot } from '../slot.js';
import type { PowerContext } from './control.js';

/** Removes the users whose QoS rates the link cannot carry. */
function shedUncarried({ groups }: Slot): void {
  for (const group of groups) {
    for (let k = group.size - 1; k >= 0; k--) if (group.targets[k] === Infinity) group.removeAt(k);
  }
}

/** Gives each user the power for its QoS rate, and sheds those who do not fit in the budget. */
export function meetQos(
  context: PowerContext,
  powerFor: (context: PowerContext, rateOf: (user: number) => number) => GroupPower,
): (slot: Slot) => void {
  const { access, link } = context;
  let users: Slot['users'] = [];
  const priorityOf = (user: number): number => users[user].priority;
  const rateOf = (user: number): number => users[user].rate;
  // Turns are costly to work out. The steps of a table can make them dearer for fewer users, but never cheaper than its curve.
  const floor =
    access === 'oma' ? powerFor({ ...context, link: shannonLink(link.gap, link.maxRate) }, rateOf) : undefined;
  let allocator: PowerAllocator | undefined;
  return (slot) => {
    users = slot.users;
    shedUncarried(slot);
    allocator ??= new PowerAllocator(slot.groups, powerFor(context, rateOf), floor);
    allocator.allocate(slot.budget, priorityOf);
  };
}
