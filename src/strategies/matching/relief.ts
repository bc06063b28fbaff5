// Making room for users whom no power can serve. Most changes leave the number of drops as it is, and the power then leads
// away from a grouping that serves all, since serving takes power. So these searches go by the groups' loads instead.
import { NOBODY, type AccessCost, type ChannelCost } from '../../noma/channel-cost.js';
import type { Cell } from '../contract.js';
import { Matching, stabilize, usualWork } from './matching.js';
import { PowerObjective } from './power-objective.js';

/** The extra cost of a group of the mean load that drops anyone, in units of `dropCost`. */
const OVERLOAD = 5;

/**
 * A group that drops a user also pays for the square of its load, so that spreading the load counts as progress. A load is the sum
 * of ln(1 + SINR) over a group.
 */
function withOverloads(power: AccessCost, channels: number): ChannelCost {
  const { dropCost } = power;
  const loads = power.targets.map(Math.log1p);
  const meanLoad = loads.reduce((sum, load) => sum + load, 0) / channels;
  return {
    dropCost,
    of(channel, members, leaving = NOBODY, coming = NOBODY) {
      const cost = power.of(channel, members, leaving, coming);
      if (cost < dropCost) return cost;
      let load = coming === NOBODY ? 0 : loads[coming];
      for (const member of members) if (member !== leaving) load += loads[member];
      return cost + OVERLOAD * dropCost * (load / meanLoad) ** 2;
    },
  };
}

/** The objective of a search for room for dropped users: the power, plus a penalty on overloaded groups. */
export function reliefObjective(cell: Cell, matching: Matching, power: AccessCost): PowerObjective {
  return new PowerObjective(cell, matching, power, withOverloads(power, cell.channels));
}

/** Each user's channel after moves and swaps, if they lead to fewer dropped users; otherwise `channels` as given. */
export function relieved(cell: Cell, power: AccessCost, channels: number[]): number[] {
  const matching = new Matching(cell, channels.slice());
  const before = matching.costUnder(power);
  if (before < power.dropCost) return channels;
  stabilize(matching, reliefObjective(cell, matching, power), cell.maxGroupSize, usualWork(cell));
  return matching.costUnder(power) < before - power.dropCost / 2 ? matching.channelOf : channels;
}
