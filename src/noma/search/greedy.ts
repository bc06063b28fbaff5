import { quickselect } from 'simple-statistics';
import type { Loop, LoopFinder, LoopGraph } from '../graph.js';

/** For each node, its lightest edge into each group, and those groups from lightest to heaviest. */
export class SortedEdges {
  /** Each edge's end node (`ends`) and cost (`costs`), at `node * channels + group`. Ties go to the lower node. */
  readonly ends: Uint16Array;
  readonly costs: Float64Array;
  /** The groups in order, at `node * channels + rank`. */
  readonly order: Uint16Array;
  /** Each group's rank in `order`, at `node * channels + group`. */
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

/**
 * Algorithm 3. From each of the ceil(alpha (N + G)) lightest negative edges, keep following the lightest edge into an
 * unused group, and at every length weigh the loop closed back to the first node. The lightest loop seen wins.
 */
export function greedyFinder(graph: LoopGraph, alpha: number = 5): LoopFinder {
  const search = new GreedySearch(graph);
  return () => search.lightestLoop(Math.ceil(alpha * graph.nodes));
}

/** A path under construction. Its groups fill `groups` from the left, and the unused ones make up the rest. */
interface PartialPath {
  nodes: Uint16Array;
  groups: Uint16Array;
  /** The weight of the edge into each node. */
  steps: Float64Array;
}

function emptyPath(channels: number): PartialPath {
  return { nodes: new Uint16Array(channels), groups: new Uint16Array(channels), steps: new Float64Array(channels) };
}

/**
 * Starting edges with the same end share most of their way: each follows the one trunk that leaves that end, up to
 * where the trunk enters the group of the edge's first node. So the trunk is walked once, and only the tails differ.
 */
class GreedySearch {
  private readonly edges: SortedEdges;
  private readonly trunk: PartialPath;
  private readonly branch: PartialPath;
  private best: Loop | undefined;
  private least: number = 0;

  constructor(private readonly graph: LoopGraph) {
    this.edges = new SortedEdges(graph);
    this.trunk = emptyPath(graph.grouping.channels);
    this.branch = emptyPath(graph.grouping.channels);
  }

  lightestLoop(starts: number): Loop | undefined {
    const { nodes } = this.graph;
    this.edges.refresh();
    this.best = undefined;
    this.least = 0;
    const firstsOf = Array.from({ length: nodes }, (): number[] => []);
    for (const edge of lightestEdges(this.graph, starts)) firstsOf[edge % nodes].push(Math.floor(edge / nodes));
    firstsOf.forEach((firsts, second) => {
      if (firsts.length > 0) this.walkTrunk(second);
      for (const first of firsts) this.closeTo(first, this.branchOff(first));
    });
    return this.best;
  }

  private walkTrunk(second: number): void {
    const { nodes, groups } = this.trunk;
    for (let group = 0; group < groups.length; group++) groups[group] = group;
    groups[0] = this.graph.groupOf[second];
    groups[groups[0]] = 0;
    nodes[0] = second;
    this.extend(this.trunk, 1, groups.length);
  }

  /** The path from the trunk's start that keeps out of the group of `first`. */
  private branchOff(first: number): PartialPath {
    const { trunk, branch } = this;
    const last = trunk.groups.length - 1;
    const fork = trunk.groups.indexOf(this.graph.groupOf[first]);
    if (fork === last) return trunk;
    branch.nodes.set(trunk.nodes);
    branch.groups.set(trunk.groups);
    branch.steps.set(trunk.steps);
    branch.groups[fork] = branch.groups[last];
    this.extend(branch, fork, last);
    return branch;
  }

  /** Fills the path from position `from` to `end`, always by the lightest edge into an unused group. */
  private extend({ nodes, groups, steps }: PartialPath, from: number, end: number): void {
    const { ranks, ends, costs } = this.edges;
    const { own } = this.graph;
    const channels = groups.length;
    for (let position = from; position < end; position++) {
      const last = nodes[position - 1];
      const row = last * channels;
      // The least of (rank, position) pairs packed into one integer, without a branch that could be mispredicted.
      let least = 0x3fffffff;
      for (let k = position; k < end; k++) {
        const lead = (((ranks[row + groups[k]] << 14) | k) - least) | 0;
        least = (least + (lead & (lead >> 31))) | 0;
      }
      const group = groups[least & 0x3fff];
      groups[least & 0x3fff] = groups[position];
      groups[position] = group;
      nodes[position] = ends[row + group];
      steps[position] = costs[row + group] - own[last];
    }
  }

  /** Weighs the loop from `first` along the path and back, at every length. */
  private closeTo(first: number, { nodes: path, steps }: PartialPath): void {
    const { graph } = this;
    const { nodes, costs, own } = graph;
    let weight = graph.weight(first, path[0]);
    let { least } = this;
    let length = 0;
    for (let position = 0; position < path.length - 1; position++) {
      const last = path[position];
      const closed = weight + (costs[last * nodes + first] - own[last]);
      if (closed < least) {
        least = closed;
        length = position + 1;
      }
      weight += steps[position + 1];
    }
    if (length === 0) return;
    const loop = [first, ...path.subarray(0, length)];
    if (graph.isNegative(loop)) [this.best, this.least] = [loop, least];
  }
}

/** Up to `count` of the lightest negative edges, each as `from * nodes + to`. */
function lightestEdges({ nodes, costs, own, grouping }: LoopGraph, count: number): number[] {
  const weightOf = (edge: number): number => costs[edge] - own[Math.floor(edge / nodes)];
  let edges: number[] = [];
  // Whenever over 2 x `count` edges are held, the lightest `count` stay, and the bar for entry drops to theirs.
  let bar = 0;
  const thin = (): void => {
    const weights = edges.map(weightOf);
    quickselect(weights, count - 1);
    bar = weights[count - 1];
    edges = [...edges.filter((edge) => weightOf(edge) < bar), ...edges.filter((edge) => weightOf(edge) === bar)];
    edges.length = count;
  };
  for (let from = 0; from < grouping.users; from++) {
    const here = own[from];
    const limit = bar;
    if (-here >= limit) continue;
    for (let edge = from * nodes, end = edge + nodes; edge < end; edge++) {
      if (costs[edge] - here < limit) edges.push(edge);
    }
    if (edges.length > 2 * count) thin();
  }
  if (edges.length > count) thin();
  return edges;
}
