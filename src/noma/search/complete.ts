import type { Loop, LoopGraph } from '../graph.js';

/**
 * The complete search of Algorithm 2: every path without a repeated group, as long as it stays negative. That misses
 * nothing, since a negative loop has a rotation whose prefixes are all negative. The search is exponential, so all
 * calls together may look at only `work` edges. Short loops are tried first.
 */
export class CompleteSearch {
  /** Whether the last call searched everything and found no negative loop: the grouping is all-stable. */
  allStable: boolean = false;
  private readonly path: Loop = [];
  private readonly used: Uint8Array;
  private cutShort: boolean = false;

  constructor(
    private readonly graph: LoopGraph,
    private work: number,
  ) {
    this.used = new Uint8Array(graph.grouping.channels);
  }

  find(): Loop | undefined {
    this.allStable = false;
    for (let longest = 3; ; longest = longest < 6 ? longest + 1 : 2 * longest) {
      this.cutShort = false;
      for (let source = 0; source < this.graph.nodes; source++) {
        const loop = this.extend(source, 0, longest);
        if (loop || this.work < 0) return loop;
      }
      if (!this.cutShort) break;
    }
    this.allStable = true;
    return undefined;
  }

  private extend(node: number, weight: number, longest: number): Loop | undefined {
    const { graph, path, used } = this;
    const { nodes, costs, own, groupOf } = graph;
    const row = node * nodes;
    let found: Loop | undefined;
    path.push(node);
    used[groupOf[node]] = 1;
    if (weight + (costs[row + path[0]] - own[path[0]]) < 0 && graph.isNegative(path)) found = path.slice();
    else if (path.length === longest) this.cutShort ||= longest < used.length;
    else if (path.length < used.length) {
      this.work -= nodes;
      for (let next = 0; next < nodes && !found && this.work >= 0; next++) {
        const longer = weight + (costs[row + next] - own[next]);
        if (longer < 0 && used[groupOf[next]] === 0) found = this.extend(next, longer, longest);
      }
    }
    used[groupOf[node]] = 0;
    path.pop();
    return found;
  }
}
