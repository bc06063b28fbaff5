import type { Group } from '../../noma/group.js';
import { optimalTurns } from '../../noma/oma.js';
import { nomaPower, type GroupPower } from '../../noma/power.js';
import type { LinkModel } from '../link/link.js';
import type { PowerContext } from './control.js';

/** The rate of a group's member, in bit/s/Hz, by its index among all users. */
type RateOf = (user: number) => number;

export function takeEqualTurns({ size, turns }: Group): void {
  turns.fill(1 / size, 0, size);
}

/** In its turn a member must go at its rate over its share of the time. Returns the total of the mean powers. */
function powerForTurns(
  { size, members, noiseOverGains, turns, powers }: Group,
  link: LinkModel,
  rateOf: RateOf,
): number {
  let total = 0;
  for (let k = 0; k < size; k++) {
    const rate = rateOf(members[k]);
    powers[k] = rate === 0 ? 0 : turns[k] * noiseOverGains[k] * link.sinrFor(rate / turns[k]);
    total += powers[k];
  }
  return total;
}

/** The least powers that give a group its QoS rates. Under OMA the turns are those that are best on the Shannon curve. */
export function leastPower(
  { access, residual, link }: Pick<PowerContext, 'access' | 'residual' | 'link'>,
  rateOf: RateOf,
): GroupPower {
  if (access === 'noma') return nomaPower(residual);
  return (group) => (optimalTurns(group, rateOf, link.maxRate) ? powerForTurns(group, link, rateOf) : Infinity);
}

/** The same with equal turns. */
export function leastPowerInEqualTurns(context: PowerContext, rateOf: RateOf): GroupPower {
  if (context.access === 'noma') return leastPower(context, rateOf);
  return (group) => {
    takeEqualTurns(group);
    return powerForTurns(group, context.link, rateOf);
  };
}
