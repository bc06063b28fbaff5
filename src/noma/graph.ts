import { LIMITS, overLimit } from '../common/limits.js';
import type { Grouping } from './grouping.js';

/** Nodes in different groups, each of which takes the next one's place; the last takes the first's. */
export type Loop = number[];

/** A loop counts as negative when it saves more than this share of the power of the groups that it touches. */
const NEGLIGIBLE = 1e-11;

/**
 * The paper's graph over a grouping in which everyone has a channel. Nodes 0 to N-1 are the users, and node N+g is
 * channel g's virtual user, of rate 0. The edge from i to j means that i takes j's place, and a loop weighs exactly
 * the change in total power. While the graph is in use, change the grouping only through `apply`.
 */
export class LoopGraph {
  readonly nodes: number;
  /** @internal Each node's channel. */
  readonly groupOf: Int32Array;
  /** @internal The PCE of i in j's place, at `i * nodes + j`; Infinity where there is no edge. */
  readonly costs: Float64Array;
  /** @internal Each node's PCE where it is. */
  readonly own: Float64Array;
  /** @internal For each group, the value of `applied`, the count of loops applied, when the group last changed. */
  readonly changedAt: Int32Array;
  /** @internal */
  applied: number = 0;
  private readonly powers: Float64Array;

  constructor(readonly grouping: Grouping) {
    const { users, channels } = grouping;
    this.nodes = users + channels;
    if (this.nodes > LIMITS.graphNodes) {
      throw new RangeError(`${this.nodes} users and channels are ${overLimit('graphNodes', 'for a loop search')}`);
    }
    this.groupOf = Int32Array.from({ length: this.nodes }, (_, i) => (i < users ? grouping.channelOf(i) : i - users));
    if (this.groupOf.includes(-1)) throw new RangeError('the graph needs every user on a channel');
    this.costs = new Float64Array(this.nodes ** 2);
    this.own = new Float64Array(this.nodes);
    this.changedAt = new Int32Array(channels);
    this.powers = new Float64Array(channels);
    for (let channel = 0; channel < channels; channel++) this.weighEdgesInto(channel);
  }

  /** The PCE of `from` in the place of `to`, less its PCE where it is. Infinity where there is no edge. */
  weight(from: number, to: number): number {
    const cost = this.costs[from * this.nodes + to];
    return cost === Infinity ? cost : cost - this.own[from];
  }

  /** The change in total power that applying the loop would make. */
  loopWeight(loop: Loop): number {
    return loop.reduce((sum, node, k) => sum + this.weight(node, loop[(k + 1) % loop.length]), 0);
  }

  /** Whether the loop saves more than rounding could account for. */
  isNegative(loop: Loop): boolean {
    const involved = loop.reduce((sum, node) => sum + this.powers[this.groupOf[node]], 0);
    return this.loopWeight(loop) < -NEGLIGIBLE * involved;
  }

  /** Moves the loop's users, and weighs again only the edges into the groups that changed. */
  apply(loop: Loop): void {
    const channels = loop.map((node) => this.groupOf[node]);
    if (new Set(channels).size < loop.length) throw new RangeError("a loop's nodes must lie in different groups");
    loop.forEach((node, k) => {
      if (node >= this.grouping.users) return;
      this.groupOf[node] = channels[(k + 1) % loop.length];
      this.grouping.move(node, this.groupOf[node]);
    });
    this.applied++;
    for (const channel of channels) this.weighEdgesInto(channel);
  }

  /** @internal A channel's nodes, the virtual one last. */
  nodesOf(channel: number): number[] {
    return [...this.grouping.members(channel), this.grouping.users + channel];
  }

  private weighEdgesInto(channel: number): void {
    const { grouping, nodes, costs, groupOf } = this;
    const { users } = grouping;
    this.changedAt[channel] = this.applied;
    this.powers[channel] = grouping.power(channel);
    for (const to of this.nodesOf(channel)) {
      const closed = to >= users && !grouping.hasRoom(channel);
      if (to < users) this.own[to] = grouping.pce(to);
      for (let from = 0; from < users; from++) {
        costs[from * nodes + to] = closed || groupOf[from] === channel ? Infinity : grouping.pce(from, channel, to);
      }
      for (let from = users; from < nodes; from++) costs[from * nodes + to] = groupOf[from] === channel ? Infinity : 0;
    }
  }
}

/** Returns a negative loop of its graph as it now stands, or undefined when it finds none. */
export type LoopFinder = () => Loop | undefined;
