import { PowerAllocator } from '../../noma/budget.js';
import type { GroupPower } from '../../noma/power.js';
import type { Access, RateOf } from '../access/access.js';
import type { Slot } from '../station.js';

/** Removes the users whose QoS rates the link cannot carry. */
function shedUncarried({ groups }: Slot): void {
  for (const group of groups) {
    for (let k = group.size - 1; k >= 0; k--) if (group.targets[k] === Infinity) group.removeAt(k);
  }
}

/** Gives each user the power for its QoS rate, and sheds those who do not fit in the budget. */
export function meetQos(
  access: Access,
  powerFor: (access: Access, rateOf: RateOf) => GroupPower,
): (slot: Slot) => void {
  let current: Slot | undefined;
  let allocator: PowerAllocator;
  const priorityOf = (member: number): number => current!.grants[member].terminal.priority;
  return (slot) => {
    if (slot !== current) {
      const rateOf = (member: number): number => slot.needs[member];
      allocator = new PowerAllocator(
        slot.groups,
        powerFor(access, rateOf),
        access.floor && powerFor(access.floor, rateOf),
      );
      current = slot;
    }
    shedUncarried(slot);
    allocator.allocate(slot.budget, priorityOf);
  };
}
