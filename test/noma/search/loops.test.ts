import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LoopGraph } from '../../../src/noma/graph.js';
import { Grouping } from '../../../src/noma/grouping.js';
import { CompleteSearch } from '../../../src/noma/search/complete.js';
import { greedyFinder } from '../../../src/noma/search/greedy.js';
import { labelFinder } from '../../../src/noma/search/labels.js';
import { descend, instantOf } from '../../support/instants.js';
import {
  afterLoop,
  allLoops,
  cells,
  dealtOut,
  fits,
  hasNegativeLoop,
  plainGreedyLoop,
  range,
  totalPower,
} from '../../support/twins.js';

const graphOf = (cell, assignment = dealtOut(cell)) => new LoopGraph(new Grouping(cell, assignment));

test("a loop's weight equals the change in total power", () => {
  fc.assert(
    fc.property(cells(6, 3), (cell) => {
      const [graph, start] = [graphOf(cell), dealtOut(cell)];
      for (const loop of allLoops(cell, start).filter((each) => graph.loopWeight(each) < Infinity)) {
        const [before, after] = [totalPower(cell, start), totalPower(cell, afterLoop(start, loop))];
        expect(Math.abs(graph.loopWeight(loop) - (after - before))).toBeLessThan(1e-11 * (before + after));
        expect(fits(cell, afterLoop(start, loop))).toBe(true);
      }
    }),
    { numRuns: 60 },
  );
});

test('after each loop, the edges equal those of a graph built afresh', () => {
  fc.assert(
    fc.property(cells(9, 4), (cell) => {
      const graph = graphOf(cell);
      const weights = (of) => range(of.nodes).map((from) => range(of.nodes).map((to) => of.weight(from, to)));
      for (let find = labelFinder(graph), loop = find(); loop; loop = find()) {
        descend(graph, loop);
        expect(weights(graph)).toEqual(weights(graphOf(cell, graph.grouping.toArray())));
      }
    }),
    { numRuns: 60 },
  );
});

/** Few values, all powers of 2, so that many edges weigh exactly the same. */
const cellsWithTies = fc
  .array(fc.array(fc.constantFrom(1, 2, 4), { minLength: 4, maxLength: 4 }), { minLength: 4, maxLength: 10 })
  .map((rows) => instantOf(rows));

test.each([
  ['differ', cells(14, 6)],
  ['tie', cellsWithTies],
])('where edges %s, the tuned greedy search finds, loop after loop, what the plain one does', (_, anyCell) => {
  fc.assert(
    fc.property(anyCell, fc.constantFrom(0.1, 1, 5), (cell, alpha) => {
      const graph = graphOf(cell);
      for (const find = greedyFinder(graph, alpha); ;) {
        const [loop, power] = [find(), graph.grouping.power()];
        const plain = plainGreedyLoop(cell, graph.grouping.toArray(), (from, to) => graph.weight(from, to), alpha);
        expect(Math.abs((loop ? graph.loopWeight(loop) : 0) - plain.weight)).toBeLessThan(1e-10 * power);
        if (!loop) break;
        descend(graph, loop);
      }
    }),
  );
});

test('the complete search agrees with a brute-force search for loops, all the way down', () => {
  fc.assert(
    fc.property(cells(7, 4), (cell) => {
      const graph = graphOf(cell);
      for (const search = new CompleteSearch(graph, Infinity); !search.allStable;) {
        const [expected, loop] = [hasNegativeLoop(cell, graph.grouping.toArray()), search.find()];
        expect([loop !== undefined, search.allStable]).toEqual([expected, !expected]);
        if (loop) descend(graph, loop);
      }
    }),
    { numRuns: 60 },
  );
});
