import type { Group } from '../noma/group.js';
import { ROUNDING, type LinkModel } from './link/link.js';
import { Slot, type Receiver } from './slot.js';
import type { Stages } from './stages.js';

/** One slot in two halves: a plan on the known gains, and its reception on the true ones. */
export class Transmitter {
  /** How many signals of the last slot shared a channel, and would have gone faster but for the link's top rate. */
  capped: number = 0;
  private slot: Slot;

  constructor(private readonly stages: Stages) {
    this.slot = new Slot(stages.channels, 0);
  }

  /** Sets each user's `power`, and returns the total. */
  plan(users: readonly Receiver[], time: number, budget: number): number {
    const { stages } = this;
    if (users.length > this.slot.rates.length) this.slot = new Slot(stages.channels, 2 * users.length);
    const { slot } = this;
    slot.users = users;
    slot.time = time;
    slot.budget = budget;
    this.capped = 0;
    this.planGains();
    stages.control.allocate(slot);
    let total = 0;
    for (const group of slot.groups) {
      if (group.size === 0) continue;
      stages.setRates(group, slot);
      if (stages.adapts && stages.superposes) this.capped += sharingAtTheTop(group, slot, stages.link);
      let sent = 0;
      for (let k = 0; k < group.size; k++) sent += users[group.members[k]].power = group.powers[k];
      total += sent;
    }
    return total;
  }

  /** Sets each user's `decodedRate` and `outage`. */
  receive(): void {
    for (const group of this.slot.groups) this.deliver(group);
  }

  /** What a user added to its group's power in the slot just sent. Only least powers give that a meaning. */
  pce(user: number): number {
    const { channel, power } = this.slot.users[user];
    if (!this.stages.control.isLeast || power === 0) return 0;
    const group = this.slot.groups[channel];
    return group.pceAt(group.members.indexOf(user));
  }

  /** Fills the groups. Whoever is still in one after power control gets another outcome than that set here. */
  private planGains(): void {
    const { users, groups, needs, targets, rates, thresholds } = this.slot;
    const { adapts } = this.stages;
    const noise = this.stages.noise * this.stages.margin;
    for (let channel = 0; channel < groups.length; channel++) groups[channel].size = 0;
    for (let index = 0; index < users.length; index++) {
      const user = users[index];
      const { channel, targetSinr } = user;
      needs[index] = user.rate;
      targets[index] = targetSinr;
      user.power = user.decodedRate = rates[index] = thresholds[index] = 0;
      user.outage = user.rate === 0 ? undefined : channel < 0 ? 'unassigned' : 'budget';
      if (channel >= 0 && (adapts || targetSinr < Infinity))
        groups[channel].add(index, noise / user.plannedGain(), targetSinr);
    }
  }

  private deliver(group: Group): void {
    const { slot } = this;
    const { noise, decodes } = this.stages;
    for (let k = 0; k < group.size; k++) {
      const member = group.members[k];
      const [user, rate] = [slot.users[member], slot.rates[member]];
      if (rate > 0 && decodes) {
        slot.trueNoiseOverGains[member] = noise / user.trueGain();
        if (!decodes(group, k, slot)) {
          user.outage = 'channel';
          continue;
        }
      }
      user.decodedRate = rate;
      user.outage = rate * ROUNDING < user.rate ? 'budget' : undefined;
    }
  }
}

function sharingAtTheTop({ size, members }: Group, { rates }: Slot, { maxRate }: LinkModel): number {
  let [sent, fast] = [0, 0];
  for (let k = 0; k < size; k++) {
    if (rates[members[k]] > 0) sent++;
    if (rates[members[k]] * ROUNDING >= maxRate) fast++;
  }
  return sent > 1 ? fast : 0;
}
