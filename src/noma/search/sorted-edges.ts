import type { LoopGraph } from '../graph.js';

/** For each node, its lightest edge into each group, and those groups from lightest to heaviest. */
export class SortedEdges {
  /** The edge's end and its cost, at `node * channels + group`. Ties go to the lower node. */
  readonly ends: Uint16Array;
  readonly costs: Float64Array;
  /** The groups in order, at `node * channels + rank`. */
  readonly order: Uint16Array;
  /** Each group's place in that order, at `node * channels + group`. */
  readonly ranks: Uint16Array;
  private seen: number = -1;

  constructor(private readonly graph: LoopGraph) {
    const size = graph.nodes * graph.grouping.channels;
    this.ends = new Uint16Array(size);
    this.ranks = new Uint16Array(size);
    this.costs = new Float64Array(size);
    this.order = Uint16Array.from({ length: size }, (_, k) => k % graph.grouping.channels);
  }

  /** Catches up with the loops that have been applied since the last call. */
  refresh(): void {
    const { graph, ends, costs, order, ranks } = this;
    const { channels } = graph.grouping;
    for (let group = 0; group < channels; group++) {
      if (graph.changedAt[group] > this.seen) this.findLightest(group);
    }
    this.seen = graph.applied;
    // Insertion sort: a loop leaves most of each list in order.
    for (let row = 0; row < order.length; row += channels) {
      for (let rank = 1; rank < channels; rank++) {
        const group = order[row + rank];
        const cost = costs[row + group];
        let k = row + rank;
        for (; k > row; k--) {
          const other = row + order[k - 1];
          if (costs[other] < cost || (costs[other] === cost && ends[other] < ends[row + group])) break;
          order[k] = order[k - 1];
        }
        order[k] = group;
      }
      for (let rank = 0; rank < channels; rank++) ranks[row + order[row + rank]] = rank;
    }
  }

  private findLightest(group: number): void {
    const { nodes, costs, grouping } = this.graph;
    const members = this.graph.nodesOf(group).sort((a, b) => a - b);
    for (let from = 0; from < nodes; from++) {
      let end = members[0];
      for (let k = 1; k < members.length; k++) {
        if (costs[from * nodes + members[k]] < costs[from * nodes + end]) end = members[k];
      }
      this.ends[from * grouping.channels + group] = end;
      this.costs[from * grouping.channels + group] = costs[from * nodes + end];
    }
  }
}
