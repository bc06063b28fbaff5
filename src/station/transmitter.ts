import { Group } from '../noma/group.js';
import { decodes, decodesLeastPowers } from './decoding.js';
import { ROUNDING } from './link/link.js';
import type { PowerContext, PowerControl, PowerTraits } from './power/control.js';
import { RATE_CHOICES, type RateChoice } from './rates.js';
import { Signals } from './signals.js';
import type { Receiver, Slot } from './slot.js';

/** What a transmitter needs to know of the cell and of how the entry sends. */
export interface Stages extends Pick<PowerContext, 'access' | 'rates' | 'link' | 'residual'> {
  control: PowerControl & Partial<PowerTraits>;
  predicts: boolean;
  channels: number;
  /** On one channel, in W. */
  noise: number;
  /** Linear: the power control's, or else the cell's. */
  margin: number;
  /** Whether the planned gains are always the true ones. */
  perfectlyKnown: boolean;
}

/** One slot, stage by stage: planned gains, power control, rates, and decoding on the true gains. */
export class Transmitter {
  /** How many signals of the last slot shared a channel, and would have gone faster but for the link's top rate. */
  capped: number = 0;
  private readonly slot: Slot;
  private readonly signals: Signals;
  private readonly chooseRates: RateChoice;

  constructor(private readonly air: Stages) {
    this.slot = {
      time: 0,
      budget: Infinity,
      users: [],
      groups: Array.from({ length: air.channels }, () => new Group()),
    };
    this.signals = new Signals(air.access === 'noma', air.residual);
    this.chooseRates = RATE_CHOICES[air.rates](air.link);
  }

  /** Sets each user's `power`, `decodedRate` and `outage`, and returns the total power. */
  send(users: readonly Receiver[], time: number, budget: number): number {
    const { slot } = this;
    const { control } = this.air;
    slot.users = users;
    slot.time = time;
    slot.budget = budget;
    this.capped = 0;
    this.planGains();
    control.allocate(slot);
    const isLeast = control.isLeast && this.air.rates === 'target';
    let total = 0;
    for (const group of slot.groups) {
      if (group.size > 0) total += isLeast ? this.deliverLeastPowers(group) : this.deliver(group);
    }
    return total;
  }

  /** What a user added to its group's power in the slot just sent. Only least powers give that a meaning. */
  pce(user: number): number {
    const { channel, power } = this.slot.users[user];
    if (!this.air.control.isLeast || power === 0) return 0;
    const group = this.slot.groups[channel];
    return group.pceAt(group.members.indexOf(user));
  }

  /** Fills the groups. Whoever is still in one after power control gets another outcome than that set here. */
  private planGains(): void {
    const { users, groups } = this.slot;
    const noise = this.air.noise * this.air.margin;
    const needsTarget = this.air.rates === 'target';
    for (let channel = 0; channel < groups.length; channel++) groups[channel].size = 0;
    for (let index = 0; index < users.length; index++) {
      const user = users[index];
      const { channel, targetSinr } = user;
      user.power = 0;
      user.decodedRate = 0;
      user.outage = user.rate === 0 ? undefined : channel < 0 ? 'unassigned' : 'budget';
      if (channel < 0 || (needsTarget && targetSinr === Infinity)) continue;
      groups[channel].add(index, noise / user.plannedGain(), targetSinr);
    }
  }

  /** Sets a group's rates, sees who decodes, and returns its power. */
  private deliver(group: Group): number {
    const { signals } = this;
    const { users } = this.slot;
    signals.read(group);
    this.chooseRates(signals, group, users);
    if (this.air.rates === 'adaptive') this.capped += signals.sharingAt(this.air.link.maxRate);
    let total = 0;
    for (let k = 0; k < group.size; k++) {
      const user = users[group.members[k]];
      const rate = signals.rates[k];
      total += user.power = rate > 0 ? group.powers[k] : 0;
      if (rate > 0 && !decodes(signals, k, this.air.noise / user.trueGain())) {
        user.outage = 'channel';
        continue;
      }
      user.decodedRate = rate;
      user.outage = rate * ROUNDING < user.rate ? 'budget' : undefined;
    }
    return total;
  }

  /** The same for QoS rates at least powers, which most runs use, with the shorter test of decoding. */
  private deliverLeastPowers({ size, members: users, noiseOverGains, powers }: Group): number {
    const { noise, perfectlyKnown } = this.air;
    let total = 0;
    for (let k = 0; k < size; k++) {
      const user = this.slot.users[users[k]];
      const served =
        perfectlyKnown || user.rate === 0 || decodesLeastPowers(noise / user.trueGain(), noiseOverGains[k]);
      total += user.power = powers[k];
      user.decodedRate = served ? user.rate : 0;
      user.outage = served ? undefined : 'channel';
    }
    return total;
  }
}
