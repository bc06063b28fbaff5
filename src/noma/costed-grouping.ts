import { NOBODY, type ChannelCost } from './channel-cost.js';
import { Grouping, type Instant } from './grouping.js';

/**
 * A grouping whose powers and PCEs come from any ChannelCost, in place of ideal NOMA's closed forms. The paper's graph
 * still holds: an edge is the change in that cost when one user takes another's place.
 */
export class CostedGrouping extends Grouping {
  /** A cache for each channel until its group changes: the members, and the cost without each one (or NOBODY). */
  private readonly known: ({ members: number[]; without: Map<number, number> } | undefined)[] = [];

  constructor(
    instant: Instant,
    private readonly cost: ChannelCost,
    channels?: ArrayLike<number>,
  ) {
    super(instant);
    if (channels) this.assign(channels);
  }

  override move(user: number, channel: number): void {
    const from = this.channelOf(user);
    super.move(user, channel);
    for (const changed of [from, channel]) if (changed >= 0) this.known[changed] = undefined;
  }

  override pce(user: number, channel: number = this.channelOf(user), without: number = NOBODY): number {
    if (channel < 0) return 0;
    const { members } = this.groupOn(channel);
    if (channel !== this.channelOf(user))
      return this.cost.of(channel, members, without, user) - this.costWithout(channel, without);
    if (without === NOBODY || without === user)
      return this.costWithout(channel, NOBODY) - this.costWithout(channel, user);
    const others = members.filter((member) => member !== without);
    return this.costWithout(channel, without) - this.cost.of(channel, others, user);
  }

  override power(channel?: number): number {
    if (channel !== undefined) return this.costWithout(channel, NOBODY);
    let total = 0;
    for (let each = 0; each < this.channels; each++) total += this.costWithout(each, NOBODY);
    return total;
  }

  /** No lower bound holds: a newcomer can even lower the cost, if a dearer member is then shed for a cheaper one. */
  protected override leastPce(): number {
    return -Infinity;
  }

  private groupOn(channel: number): { members: number[]; without: Map<number, number> } {
    return (this.known[channel] ??= { members: this.members(channel), without: new Map() });
  }

  private costWithout(channel: number, leaving: number): number {
    const { members, without } = this.groupOn(channel);
    let cost = without.get(leaving);
    if (cost === undefined) without.set(leaving, (cost = this.cost.of(channel, members, leaving)));
    return cost;
  }
}
