import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LoopGraph } from '../../../src/noma/graph.js';
import { Grouping } from '../../../src/noma/grouping.js';
import { CompleteSearch } from '../../../src/noma/search/complete.js';
import { greedyFinder, SortedEdges } from '../../../src/noma/search/greedy.js';
import { labelFinder } from '../../../src/noma/search/labels.js';
import { descend, groupingOf, instantOf } from '../../support/instants.js';
import { cells, dealtOut, hasNegativeLoop, range } from '../../support/twins.js';

const FINDERS = Object.entries({
  greedy: (graph) => greedyFinder(graph),
  labels: (graph) => labelFinder(graph),
  complete: (graph) => () => new CompleteSearch(graph, Infinity).find(),
});

/** Each user is alone on a channel, at 2 W. It would need 1 W on the next of its ring, and 64 W on any other. */
function rings(...sizes) {
  const next = sizes.flatMap((size, ring) => {
    const first = sizes.slice(0, ring).reduce((a, b) => a + b, 0);
    return range(size).map((k) => first + ((k + 1) % size));
  });
  const noiseOverGains = next.map((better, user) => next.map((_, g) => (g === user ? 2 : g === better ? 1 : 64)));
  return new LoopGraph(groupingOf(noiseOverGains, range(next.length), { maxGroupSize: 1 }));
}

test.each(FINDERS)('%s finds the only negative loop, however long, and then none', (_, finderOf) => {
  for (const size of [2, 3, 4, 7, 13]) {
    const graph = rings(size);
    const find = finderOf(graph);
    graph.apply(find());
    expect([graph.grouping.power(), find()]).toEqual([size, undefined]);
  }
});

test.each(FINDERS)('%s leaves a saving that is only rounding', (_, finderOf) => {
  expect(finderOf(new LoopGraph(groupingOf([[1, 1 - 1e-13]], [0])))()).toBeUndefined();
});

test.each([
  [4, 3],
  [5, 4],
  [6, 5],
  [7, 6],
  [13, 12],
])('the complete search finds, before a loop of %i, one of %i', (long, short) => {
  expect(new CompleteSearch(rings(long, short), Infinity).find()).toHaveLength(short);
});

test('the complete search claims all-stable only after a whole search that found nothing', () => {
  // Proving that two users are best where they are takes one look from each of the 4 nodes at all 4.
  const stableWith = (work) => {
    const search = new CompleteSearch(
      new LoopGraph(
        groupingOf(
          [
            [1, 2],
            [2, 1],
          ],
          [0, 1],
        ),
      ),
      work,
    );
    return [search.allStable, search.find(), search.allStable];
  };
  expect(stableWith(16)).toEqual([false, undefined, true]);
  expect(stableWith(15)).toEqual([false, undefined, false]);
});

test('the complete search takes no loop that runs through one group twice', () => {
  // The edges of 6, 2, 3, 0 add up to less than 0, but user 3 and virtual user 6 are both on channel 2.
  const rows = [
    [1, 64, 1, 64],
    [1, 64, 4, 64],
    [4, 4, 2, 64],
    [4, 64, 4, 64],
  ];
  const [cell, channels] = [instantOf(rows, { maxGroupSize: 2 }), [0, 0, 1, 2]];
  const graph = new LoopGraph(new Grouping(cell, channels));
  expect([graph.isNegative([6, 2, 3, 0]), hasNegativeLoop(cell, channels)]).toEqual([true, false]);
  expect(new CompleteSearch(graph, Infinity).find()).toBeUndefined();
});

test('the complete search finds nothing once its work is spent', () => {
  expect([3, 4].map((work) => new CompleteSearch(rings(2), work).find())).toEqual([undefined, [0, 1]]);
});

/** The label search from one node, with each path written out. Gives the weight of the lightest loop that it meets. */
function plainLabelSearch(graph, source) {
  const { nodes, grouping } = graph;
  const groupOf = (node) => (node < grouping.users ? grouping.channelOf(node) : node - grouping.users);
  const own = range(nodes).map((node) => (node < grouping.users ? grouping.pce(node) : 0));
  const best = range(nodes).map((node) => ({ change: 0, path: [node] }));
  let least = 0;
  for (let queue = [source], visits = 0; queue.length > 0 && visits < 5 * nodes; visits++) {
    const node = queue.shift();
    const { change, path } = best[node];
    for (const loop of path.map((_, k) => path.slice(k)))
      if (graph.isNegative(loop)) least = Math.min(least, graph.loopWeight(loop));
    for (const next of range(nodes).filter((other) => !path.some((on) => groupOf(on) === groupOf(other)))) {
      const longer = change + graph.costs[node * nodes + next] - own[next];
      if (longer >= best[next].change) continue;
      best[next] = { change: longer, path: [...path, next] };
      if (!queue.includes(next)) queue.push(next);
    }
  }
  return least;
}

test('the label search finds, loop after loop, what the plain one does', () => {
  fc.assert(
    fc.property(cells(14, 6), (cell) => {
      const graph = new LoopGraph(new Grouping(cell, dealtOut(cell)));
      for (let find = labelFinder(graph), source = 0; ;) {
        let least = 0;
        for (let tried = 0; tried < graph.nodes && least === 0; tried++)
          least = plainLabelSearch(graph, source++ % graph.nodes);
        const loop = find();
        expect(Math.abs((loop ? graph.loopWeight(loop) : 0) - least)).toBeLessThan(1e-10 * graph.grouping.power());
        if (!loop) break;
        descend(graph, loop);
      }
    }),
    { numRuns: 40 },
  );
});

test('equal edges are sorted by their end, so the order does not depend on earlier loops', () => {
  const noiseOverGains = fc.array(fc.array(fc.constantFrom(1, 2), { minLength: 4, maxLength: 4 }), {
    minLength: 2,
    maxLength: 7,
  });
  fc.assert(
    fc.property(noiseOverGains, (rows) => {
      const graph = new LoopGraph(
        groupingOf(
          rows,
          rows.map((_, user) => 3 - (user % 4)),
        ),
      );
      const edges = new SortedEdges(graph);
      edges.refresh();
      graph.apply([0, 1]);
      edges.refresh();
      for (const from of range(graph.nodes)) {
        const cost = (to) => Math.min(1e9, graph.costs[from * graph.nodes + to]);
        const sorted = range(graph.nodes).sort((a, b) => cost(a) - cost(b) || a - b);
        const lightest = sorted.filter(
          (to) => to === sorted.find((other) => graph.groupOf[other] === graph.groupOf[to]),
        );
        expect(range(4).map((rank) => edges.ends[4 * from + edges.order[4 * from + rank]])).toEqual(lightest);
      }
    }),
    { numRuns: 20 },
  );
});
