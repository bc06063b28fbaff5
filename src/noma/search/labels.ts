import type { Loop, LoopFinder, LoopGraph } from '../graph.js';

/** The most visits to a node in one search, on average. With no repeated groups allowed, labels may never settle. */
const VISITS_PER_NODE = 5;

/**
 * The quick pass of Algorithm 2: a label-correcting search from each node in turn, with one path a node, each free of
 * repeated groups. A path is closed at any node on it, not only the first. The pass can miss loops.
 *
 * Here an edge subtracts the PCE of the user who is pushed out, not of the one who moves. Loops weigh the same, a
 * path's weight becomes the change in power so far, and only paths that stay negative need following.
 */
export function labelFinder(graph: LoopGraph): LoopFinder {
  const search = new LabelSearch(graph);
  let source = 0;
  return () => {
    for (let tried = 0; tried < graph.nodes; tried++) {
      const loop = search.from(source);
      source = (source + 1) % graph.nodes;
      if (loop) return loop;
    }
    return undefined;
  };
}

class LabelSearch {
  /** For each node, the weight of the best path that pushes it out, before its own PCE is taken off. */
  private readonly labels: Float64Array;
  /** For each node, the visit from which its best path came. */
  private readonly reachedFrom: Int32Array;
  /** Visits never change once made, so a path read back through them is the one that was weighed. */
  private readonly visitNodes: Int32Array;
  private readonly visitParents: Int32Array;
  private readonly visitLabels: Float64Array;
  private readonly queued: Uint8Array;
  /** For each group, the last visit whose path runs through it. */
  private readonly usedBy: Int32Array;
  private visits: number = 0;
  private best: Loop | undefined;
  private least: number = 0;

  constructor(private readonly graph: LoopGraph) {
    const visits = VISITS_PER_NODE * graph.nodes;
    this.labels = new Float64Array(graph.nodes);
    this.reachedFrom = new Int32Array(graph.nodes);
    this.visitNodes = new Int32Array(visits + graph.nodes);
    this.visitParents = new Int32Array(visits);
    this.visitLabels = new Float64Array(visits);
    this.queued = new Uint8Array(graph.nodes);
    this.usedBy = new Int32Array(graph.grouping.channels);
  }

  /** The lightest loop that the search from `source` meets. */
  from(source: number): Loop | undefined {
    const { labels, reachedFrom, visitNodes, visitParents, visitLabels, queued } = this;
    labels.set(this.graph.own);
    queued.fill(0);
    this.usedBy.fill(-1);
    visitNodes[0] = source;
    reachedFrom[source] = -1;
    this.visits = 1;
    this.best = undefined;
    this.least = 0;
    for (let visit = 0; visit < this.visits && visit < visitParents.length; visit++) {
      const node = visitNodes[visit];
      visitParents[visit] = reachedFrom[node];
      visitLabels[visit] = labels[node];
      queued[node] = 0;
      this.close(visit);
      this.relax(visit);
    }
    return this.best;
  }

  /** Marks the groups on the visit's path, and weighs the loop back to each of its nodes. */
  private close(visit: number): void {
    const { graph, visitNodes, visitParents, visitLabels, usedBy } = this;
    const { nodes, costs, own, groupOf } = graph;
    const node = visitNodes[visit];
    const weight = visitLabels[visit] - own[node];
    for (let step = visit; step >= 0; step = visitParents[step]) {
      usedBy[groupOf[visitNodes[step]]] = visit;
      const closed = weight + costs[node * nodes + visitNodes[step]] - visitLabels[step];
      if (closed < this.least) this.consider(step, visit, closed);
    }
  }

  private relax(visit: number): void {
    const { labels, usedBy, queued } = this;
    const { nodes, costs, own, groupOf } = this.graph;
    const node = this.visitNodes[visit];
    const weight = labels[node] - own[node];
    const row = node * nodes;
    for (let next = 0; next < nodes; next++) {
      const label = weight + costs[row + next];
      if (label < labels[next] && usedBy[groupOf[next]] !== visit) {
        labels[next] = label;
        this.reachedFrom[next] = visit;
        if (queued[next] === 0) this.visitNodes[this.visits++] = next;
        queued[next] = 1;
      }
    }
  }

  private consider(first: number, last: number, weight: number): void {
    const loop = [this.visitNodes[first]];
    for (let step = last; step !== first; step = this.visitParents[step]) loop.splice(1, 0, this.visitNodes[step]);
    if (this.graph.isNegative(loop)) [this.best, this.least] = [loop, weight];
  }
}
