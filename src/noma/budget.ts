import { Group, type GroupPower } from './group.js';

/** A total above this counts as having no finite solution, so that sums of powers over time stay finite too. */
const GREATEST_POWER = 1e290;
const UNKNOWN = -2;
const NOBODY = -1;
/** In groups of fewer members than this, `skipAhead` costs more than it saves. */
const CROWDED = 16;

export interface GroupPosition {
  channel: number;
  position: number;
}

/** A user who was shed, with the PCE that it would have beside those who are left. */
interface ShedMember {
  channel: number;
  user: number;
  noiseOverGain: number;
  target: number;
  pce: number;
}

/** Admission control: sets one slot's least powers within a budget, shedding users where it must. */
export class PowerAllocator {
  private readonly channels: number[];
  private readonly totals: Float64Array;
  /** For each group, the position and PCE of the member that it would give up first. */
  private readonly victims: Int32Array;
  private readonly victimPces: Float64Array;
  /** The groups as they came, while their members are let back in, one priority at a time. */
  private readonly waiting: Group[];

  /**
   * `floor` is a quick lower bound on a `groupPower` that is costly to work out after every user shed. It must never
   * rise when a member goes, and it changes no result. `groupLimit` is the most power for one group, in W. Where users
   * have limits of their own, `overOwnLimits` gives the members that exceed them at the groups' present powers.
   */
  constructor(
    private readonly groups: readonly Group[],
    private readonly groupPower: GroupPower,
    private readonly floor?: GroupPower,
    private readonly groupLimit: number = GREATEST_POWER,
    private readonly overOwnLimits?: () => GroupPosition[],
  ) {
    this.groupLimit = Math.min(groupLimit, GREATEST_POWER);
    this.channels = [...groups.keys()];
    this.totals = new Float64Array(groups.length);
    this.victims = new Int32Array(groups.length);
    this.victimPces = new Float64Array(groups.length);
    this.waiting = groups.map(() => new Group());
  }

  /**
   * Returns the total power, and removes shed users from their groups. Priorities are settled from the highest down,
   * and each keeps what fits beside those above it. So nobody is shed for a user who is then shed too.
   */
  allocate(budget: number, priorityOf: (user: number) => number): number {
    const { groups, waiting, totals } = this;
    let fits = true;
    for (let g = 0; g < groups.length; g++)
      if ((totals[g] = this.groupPower(groups[g])) > this.groupLimit) fits = false;
    if (fits && this.total() <= Math.min(budget, GREATEST_POWER) && !this.overOwnLimits?.().length) return this.total();
    const levels = new Set<number>();
    groups.forEach((group, g) => {
      waiting[g].size = 0;
      for (let k = 0; k < group.size; k++) {
        levels.add(priorityOf(group.members[k]));
        waiting[g].add(group.members[k], group.noiseOverGains[k], group.targets[k]);
      }
      group.size = 0;
    });
    for (const level of [...levels].sort((a, b) => b - a)) {
      const isOfLevel = (user: number): boolean => priorityOf(user) === level;
      this.admit(isOfLevel, budget);
      this.readmit(isOfLevel, budget);
    }
    return this.total();
  }

  /**
   * Adds the users of one priority, then sheds them one at a time, greatest PCE first: from any group that is over its
   * limit or has no finite solution, and then while the total exceeds the budget.
   */
  private admit(isOfLevel: (user: number) => boolean, budget: number): void {
    const { groups, totals, groupLimit } = this;
    for (let g = 0; g < groups.length; g++) {
      const { size, members, noiseOverGains, targets } = this.waiting[g];
      for (let k = 0; k < size; k++)
        if (isOfLevel(members[k])) groups[g].add(members[k], noiseOverGains[k], targets[k]);
      this.settle(g);
      if (!(totals[g] <= groupLimit)) this.skipAhead([g], groupLimit, isOfLevel);
      while (!(totals[g] <= groupLimit)) {
        this.findVictim(g, isOfLevel);
        this.shed(g);
      }
    }
    if (this.total() > budget) this.skipAhead(this.channels, budget, isOfLevel);
    while (this.total() > budget) this.shed(this.groupToThin(this.channels, isOfLevel));
    for (let over; (over = this.overOwnLimits?.())?.length;) this.relieve(over, isOfLevel);
  }

  /** Tries each shed user again, least PCE first, since users who were shed later may have made room. */
  private readmit(isOfLevel: (user: number) => boolean, budget: number): void {
    const shed = this.shedMembers(isOfLevel);
    // A lone shed user has already failed beside exactly the users who remain, so a second try is pointless.
    if (shed.length < 2) return;
    const tooDear: (ShedMember[] | undefined)[] = [];
    for (const member of shed.sort((a, b) => a.pce - b.pce || 0)) {
      const { channel, user, noiseOverGain, target } = member;
      const group = this.groups[channel];
      // A crowded group's power is costly to work out. If a stronger user at a lower rate did not fit, nor will this.
      const isNoDearer = (other: ShedMember): boolean => other.noiseOverGain <= noiseOverGain && other.target <= target;
      if (tooDear[channel]?.some(isNoDearer)) continue;
      group.add(user, noiseOverGain, target);
      this.settle(channel);
      const isAffordable = this.totals[channel] <= this.groupLimit && this.total() <= budget;
      if (isAffordable && !this.overOwnLimits?.().length) continue;
      if (!isAffordable && this.waiting[channel].size >= CROWDED) (tooDear[channel] ??= []).push(member);
      this.victims[channel] = group.members.indexOf(user);
      this.shed(channel);
    }
  }

  private shedMembers(isOfLevel: (user: number) => boolean): ShedMember[] {
    const shed: ShedMember[] = [];
    this.waiting.forEach(({ size, members, noiseOverGains, targets }, channel) => {
      const group = this.groups[channel];
      // The group and its `waiting` copy are in the same order, so one pass finds the missing members.
      for (let k = 0, kept = 0; k < size; k++) {
        const user = members[k];
        if (kept < group.size && group.members[kept] === user) kept++;
        else if (isOfLevel(user)) {
          const [noiseOverGain, target] = [noiseOverGains[k], targets[k]];
          shed.push({ channel, user, noiseOverGain, target, pce: group.pce(user, noiseOverGain, target, NOBODY) });
        }
      }
    });
    return shed;
  }

  /**
   * Sheds the weakest of the newcomers who are over their own limits, since stronger users then need less. Anyone else
   * who is over did fit before, so the newcomer who costs that user most goes instead: the one of greatest rate in the
   * same group, chosen among the weaker members if there are any.
   */
  private relieve(over: GroupPosition[], isOfLevel: (user: number) => boolean): void {
    const { groups } = this;
    const isNew = ({ channel, position }: GroupPosition): boolean =>
      isOfLevel(groups[channel].members[position]) && groups[channel].powers[position] > 0;
    const greatest = (places: GroupPosition[], column: 'noiseOverGains' | 'targets'): GroupPosition | undefined =>
      places.toSorted((a, b) => groups[a.channel][column][a.position] - groups[b.channel][column][b.position]).at(-1);
    const beside = (isWeaker: boolean): GroupPosition[] =>
      over.flatMap(({ channel, position: own }) =>
        Array.from({ length: groups[channel].size }, (_, position) => ({ channel, position })).filter(
          (place) => isNew(place) && place.position > own === isWeaker,
        ),
      );
    const { channel, position } =
      greatest(over.filter(isNew), 'noiseOverGains') ??
      greatest(beside(true), 'targets') ??
      greatest(beside(false), 'targets') ??
      over[0];
    this.victims[channel] = position;
    this.shed(channel);
  }

  /**
   * Sheds the users who must go from these groups because even their floor is over the limit. The order of shedding
   * does not depend on the powers, so it takes strides that double, and once one has gone too far, strides that halve.
   */
  private skipAhead(channels: number[], limit: number, isOfLevel: (user: number) => boolean): void {
    const { groups, victims, floor } = this;
    if (!floor || channels.every((g) => groups[g].size < CROWDED)) return;
    for (let stride = 1, growth = 2; stride >= 1; stride *= growth) {
      const gone: [g: number, user: number, noiseOverGain: number, target: number][] = [];
      while (gone.length < stride) {
        const g = this.groupToThin(channels, isOfLevel);
        // Stop at a user of rate 0, since whether that user is shed depends on the powers.
        if (g === NOBODY || groups[g].targets[victims[g]] === 0) break;
        const { members, noiseOverGains, targets } = groups[g];
        gone.push([g, members[victims[g]], noiseOverGains[victims[g]], targets[victims[g]]]);
        groups[g].removeAt(victims[g]);
        victims[g] = UNKNOWN;
      }
      if (gone.length === stride && channels.reduce((sum, g) => sum + floor(groups[g]), 0) > limit) continue;
      growth = 1 / 2;
      for (const [g, ...member] of gone) {
        groups[g].add(...member);
        victims[g] = UNKNOWN;
      }
    }
    for (const g of channels) this.settle(g);
  }

  /** The total power in W, summed afresh: subtracting a huge power that is shed would leave only rounding error. */
  private total(): number {
    const { totals } = this;
    let total = 0;
    for (let g = 0; g < totals.length; g++) total += totals[g];
    return total;
  }

  private groupToThin(channels: number[], isOfLevel: (user: number) => boolean): number {
    const { victims, victimPces } = this;
    let chosen = NOBODY;
    for (const g of channels) {
      if (victims[g] === UNKNOWN) this.findVictim(g, isOfLevel);
      if (victims[g] !== NOBODY && (chosen === NOBODY || victimPces[g] > victimPces[chosen])) chosen = g;
    }
    return chosen;
  }

  private findVictim(g: number, isOfLevel: (user: number) => boolean): void {
    const { size, members, noiseOverGains, targets } = this.groups[g];
    // PCE = y (a + S) prod(1 + y) over the weaker users, for target y, noise over gain a and stronger users' power S.
    // Divided by prod(1 + y) over all members, it ranks them just the same and cannot overflow.
    let scaledStronger = 0;
    let shrink = 1;
    let greatest = -1;
    let victim = NOBODY;
    for (let k = 0; k < size; k++) {
      if (targets[k] === 0) continue;
      const share = targets[k] / (1 + targets[k]);
      const scaled = share * (noiseOverGains[k] * shrink + scaledStronger);
      scaledStronger += share * noiseOverGains[k] * shrink;
      shrink /= 1 + targets[k];
      if (isOfLevel(members[k]) && scaled > greatest) {
        greatest = scaled;
        victim = k;
      }
    }
    // A user of rate 0 has a PCE of 0, and so goes last. Under OMA it can still cost power, by taking a turn.
    if (victim === NOBODY && this.totals[g] > 0) victim = members.subarray(0, size).findLastIndex(isOfLevel);
    this.victims[g] = victim;
    if (victim !== NOBODY) this.victimPces[g] = this.groups[g].pceAt(victim);
  }

  private shed(g: number): void {
    this.groups[g].removeAt(this.victims[g]);
    this.settle(g);
  }

  /** Sets a group's powers after a change of its members. */
  private settle(g: number): void {
    this.totals[g] = this.groupPower(this.groups[g]);
    this.victims[g] = UNKNOWN;
  }
}
