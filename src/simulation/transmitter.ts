import { fromDb } from '../common/decibels.js';
import type { Nanoseconds } from '../engine/time.js';
import { PowerAllocator } from '../noma/budget.js';
import { decodes } from '../noma/decoding.js';
import { Group } from '../noma/group.js';
import { omaPower } from '../noma/oma.js';
import { idealPower, nomaPower } from '../noma/power.js';
import { noisePower } from '../world/cell.js';
import type { Member } from './member.js';
import type { Frame } from './records.js';
import type { RunSettings, Use } from './settings.js';

/** Sets the powers of the members' groups on the known gains, and sees who decodes on the true ones. */
export class Transmitter {
  private readonly groups: Group[];
  private readonly allocator: PowerAllocator;
  private readonly noise: number;
  private readonly margin: number;
  /** Whether the known gains are always the true ones. */
  private readonly perfectlyKnown: boolean;
  private readonly priorityOf: (index: number) => number;

  /** `members` is the live list of those present. */
  constructor(
    private readonly members: readonly Member[],
    { cell, radio }: RunSettings,
    access: Use['access'],
  ) {
    this.groups = Array.from({ length: cell.channels }, () => new Group());
    this.allocator = new PowerAllocator(this.groups, access === 'oma' ? omaPower : nomaPower(radio.sic_residual));
    this.noise = noisePower(cell);
    this.margin = fromDb(cell.margin);
    this.perfectlyKnown = radio.csi.delay === 0 && radio.csi.error === 0;
    this.priorityOf = (index) => members[index].user.priority;
  }

  /** The total power under ideal NOMA, with no margin and no budget. */
  idealPower(now: Nanoseconds): number {
    this.fillGroups(now, this.noise);
    return this.groups.reduce((total, group) => total + idealPower(group), 0);
  }

  /** Sends one slot: sets each member's power and outage, and returns the total power. */
  transmit(now: Nanoseconds, budget: number): number {
    const { members, groups, noise, perfectlyKnown } = this;
    this.fillGroups(now, noise * this.margin);
    const total = this.allocator.allocate(budget, this.priorityOf);
    for (let channel = 0; channel < groups.length; channel++) {
      const { size, users, noiseOverGains, powers } = groups[channel];
      for (let k = 0; k < size; k++) {
        const member = members[users[k]];
        const served =
          perfectlyKnown ||
          member.target === 0 ||
          decodes(noise / member.user.link.trueGain(channel), noiseOverGains[k]);
        member.power = powers[k];
        member.outage = served ? undefined : 'channel';
      }
    }
    return total;
  }

  /** Each member in the slot just sent. */
  picture(): Frame['users'] {
    return this.members.map(({ user: { id, rate, link }, channel, power, outage }, index) => {
      const group = this.groups[channel];
      const pce = power > 0 ? group.pceAt(group.users.indexOf(index)) : 0;
      return { id, x: link.track.x, y: link.track.y, rate, channel, power, pce, outage };
    });
  }

  /** Whoever is still in a group after allocation gets another power and outage than those set here. */
  private fillGroups(now: Nanoseconds, noise: number): void {
    const { members, groups } = this;
    for (let channel = 0; channel < groups.length; channel++) groups[channel].size = 0;
    for (let index = 0; index < members.length; index++) {
      const member = members[index];
      const { channel } = member;
      const { link } = member.user;
      link.moveTo(now);
      member.power = 0;
      member.outage = channel < 0 ? 'unassigned' : 'budget';
      if (channel >= 0) groups[channel].add(index, noise / link.knownGain(channel), member.target);
    }
  }
}
