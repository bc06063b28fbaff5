import { PowerAllocator } from '../../noma/budget.js';
import type { GroupPower } from '../../noma/power.js';
import type { Slot } from '../slot.js';

/** Removes the users whose QoS rates the link cannot carry. */
function dropUncarried({ groups }: Slot): void {
  for (const group of groups) {
    for (let k = group.size - 1; k >= 0; k--) if (group.targets[k] === Infinity) group.removeAt(k);
  }
}

/** Gives each user the power for its QoS rate, and drops those who do not fit in the budget. */
export function meetQos(powerFor: (rateOf: (user: number) => number) => GroupPower): (slot: Slot) => void {
  let users: Slot['users'] = [];
  const priorityOf = (user: number): number => users[user].priority;
  let allocator: PowerAllocator | undefined;
  return (slot) => {
    users = slot.users;
    dropUncarried(slot);
    allocator ??= new PowerAllocator(
      slot.groups,
      powerFor((user) => users[user].rate),
    );
    allocator.allocate(slot.budget, priorityOf);
  };
}
