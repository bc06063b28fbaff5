import { Group, idealPower, targetSinr } from './group.js';

/** What grouping needs to know of one instant. A strategy's `cell` is one. */
export interface Instant {
  readonly channels: number;
  /** Noise power on one channel, in W. */
  readonly noise: number;
  /** The most users on one channel; Infinity if there is no limit. */
  readonly maxGroupSize: number;
  /** Each user's rate in bit/s/Hz, and its target SINR (by default 2^rate - 1). `Grouping` reads only these two. */
  readonly users: readonly Readonly<{ rate: number; targetSinr?: number; priority?: number; margin?: number }>[];
  /** Linear power gains, at `user * channels + channel`. */
  readonly gains: Float64Array;
}

/** The SINR to plan a user's power for. A user whose rate the link cannot carry is sent nothing, and so needs none. */
export function plannedSinr({ rate, targetSinr: sinr = targetSinr(rate) }: Instant['users'][number]): number {
  return sinr === Infinity ? 0 : sinr;
}

/** An editable assignment of users to channels, with its powers in W under ideal SIC, before any margin or budget. */
export class Grouping {
  readonly users: number;
  readonly channels: number;
  readonly maxGroupSize: number;
  /** @internal Noise over gain, at `user * channels + channel`. */
  readonly noiseOverGains: Float64Array;
  /** @internal The SINR that each user needs. */
  readonly targets: Float64Array;
  private readonly groups: Group[];
  private readonly assigned: Int32Array;

  /** Starts from the given channel for each user (-1 for none), or with nobody assigned. */
  constructor(instant: Instant, channels?: ArrayLike<number>) {
    const { gains, noise } = instant;
    this.users = instant.users.length;
    this.channels = instant.channels;
    this.maxGroupSize = instant.maxGroupSize;
    const noiseOverGains = (this.noiseOverGains = new Float64Array(gains.length));
    for (let k = 0; k < gains.length; k++) noiseOverGains[k] = noise / gains[k];
    this.targets = Float64Array.from(instant.users, plannedSinr);
    this.groups = Array.from({ length: this.channels }, () => new Group());
    this.assigned = new Int32Array(this.users).fill(-1);
    if (channels) this.assign(channels);
  }

  /** The user's channel, or -1. */
  channelOf(user: number): number {
    return this.assigned[user];
  }

  /** The users on a channel, strongest first. */
  members(channel: number): number[] {
    const { members, size } = this.groups[channel];
    const users: number[] = [];
    for (let k = 0; k < size; k++) users.push(members[k]);
    return users;
  }

  size(channel: number): number {
    return this.groups[channel].size;
  }

  hasRoom(channel: number): boolean {
    return this.size(channel) < this.maxGroupSize;
  }

  /** Puts a user on a channel, or on none with -1. It does not check for room, so that a swap can be two moves. */
  move(user: number, channel: number): void {
    if (!(Number.isInteger(user) && user >= 0 && user < this.users)) throw new RangeError(`there is no user ${user}`);
    if (channel !== -1 && !this.groups[channel]) throw new RangeError(`there is no channel ${channel}`);
    const from = this.assigned[user];
    if (from === channel) return;
    if (from >= 0) this.groups[from].removeAt(this.groups[from].members.indexOf(user));
    if (channel >= 0)
      this.groups[channel].add(user, this.noiseOverGains[user * this.channels + channel], this.targets[user]);
    this.assigned[user] = channel;
  }

  /** Moves every user to its entry in `channels`. */
  assign(channels: ArrayLike<number>): void {
    for (let user = 0; user < this.users; user++) this.move(user, channels[user]);
  }

  /**
   * The user's PCE: the power that it adds to a channel (by default its own), once the user `without` has left it.
   * On no channel it adds nothing.
   */
  pce(user: number, channel: number = this.assigned[user], without: number = -1): number {
    if (channel < 0) return 0;
    return this.groups[channel].pce(
      user,
      this.noiseOverGains[user * this.channels + channel],
      this.targets[user],
      without,
    );
  }

  /** The channel where the user's PCE is least, among its own and those with room; the emptiest on a tie; or -1. */
  cheapestChannel(user: number): number {
    const { channels } = this;
    let best = -1;
    let least = Infinity;
    for (let channel = 0; channel < channels; channel++) {
      if (this.leastPce(user, channel) > least) continue;
      if (!this.hasRoom(channel) && channel !== this.assigned[user]) continue;
      const pce = this.pce(user, channel);
      if (best < 0 || pce < least || (pce === least && this.size(channel) < this.size(best))) {
        best = channel;
        least = pce;
      }
    }
    return best;
  }

  /** @internal A PCE is never below the power that the user would need alone. */
  protected leastPce(user: number, channel: number): number {
    return this.targets[user] * this.noiseOverGains[user * this.channels + channel];
  }

  /** Puts each user that has no channel on its cheapest channel, in the order of the users. */
  placeTheRest(): void {
    for (let user = 0; user < this.users; user++) {
      if (this.assigned[user] < 0) this.move(user, this.cheapestChannel(user));
    }
  }

  /** The power of one channel, or of all. Infinity where it overflows. */
  power(channel?: number): number {
    if (channel !== undefined) return idealPower(this.groups[channel]);
    return this.groups.reduce((total, group) => total + idealPower(group), 0);
  }

  /** The power sent to one user in the downlink. */
  userPower(user: number): number {
    const group = this.groups[this.assigned[user]] as Group | undefined;
    if (!group) return 0;
    idealPower(group);
    return group.powers[group.members.indexOf(user)];
  }

  /** Each user's channel: a strategy's answer. */
  toArray(): number[] {
    return Array.from(this.assigned);
  }
}
