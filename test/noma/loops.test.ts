import fc from 'fast-check';
import { CompleteSearch, greedyFinder, Grouping, labelFinder, LoopGraph } from 'nomasim';
import { expect, test } from 'vitest';
import { channelsOf, snapshotOf, solve } from '../support/solving.js';
import { afterLoop, allLoops, cells, dealtOut, fits, plainGreedyLoop, range, totalPower } from '../support/twins.js';

const graphOf = (cell, assignment = dealtOut(cell)) => new LoopGraph(new Grouping(cell, assignment));

function hasNegativeLoop(cell, assignment) {
  const before = totalPower(cell, assignment);
  return allLoops(cell, assignment)
    .map((loop) => afterLoop(assignment, loop))
    .some((after) => fits(cell, after) && totalPower(cell, after) < before * (1 - 1e-10));
}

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
        graph.apply(loop);
        expect(weights(graph)).toEqual(weights(graphOf(cell, graph.grouping.toArray())));
      }
    }),
    { numRuns: 60 },
  );
});

test('the tuned greedy search finds, loop after loop, what the plain one does', () => {
  fc.assert(
    fc.property(cells(14, 6), fc.constantFrom(0.1, 1, 5), (cell, alpha) => {
      const graph = graphOf(cell);
      for (const find = greedyFinder(graph, alpha); ;) {
        const [loop, power] = [find(), graph.grouping.power()];
        const plain = plainGreedyLoop(cell, graph.grouping.toArray(), (from, to) => graph.weight(from, to), alpha);
        expect(Math.abs((loop ? graph.loopWeight(loop) : 0) - plain.weight)).toBeLessThan(1e-10 * power);
        if (!loop) break;
        graph.apply(loop);
      }
    }),
  );
});

test.each(['greedy', 'bellman-ford'])('each iteration of %s lowers the power', async (name) => {
  await fc.assert(
    fc.asyncProperty(cells(14, 5), async (cell) => {
      const solution = await solve(snapshotOf(cell), name);
      const powers = solution.power_by_iteration_w;
      expect(powers.filter((power, k) => power >= powers[k - 1])).toEqual([]);
      expect(powers).toHaveLength(solution.iterations + 1);
      expect(powers.at(-1) / totalPower(cell, channelsOf(solution))).toBeCloseTo(1, 10);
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
        if (loop) graph.apply(loop);
      }
    }),
    { numRuns: 60 },
  );
});

test('bellman-ford claims all_stable where brute force finds no loop, and not when it ran out of work', async () => {
  await fc.assert(
    fc.asyncProperty(cells(7, 4), async (cell) => {
      const solution = await solve(snapshotOf(cell), 'bellman-ford');
      expect([solution.all_stable, hasNegativeLoop(cell, channelsOf(solution))]).toEqual([true, false]);
      if (cell.channels > 1)
        expect((await solve(snapshotOf(cell), 'bellman-ford', { work: 0 })).all_stable).toBe(false);
    }),
    { numRuns: 100 },
  );
});

test.each(['greedy', 'bellman-ford', 'anneal'])('%s groups the same at any scale of power', async (name) => {
  await fc.assert(
    fc.asyncProperty(cells(10, 4), async (cell) => {
      const at = async (scale) => channelsOf(await solve(snapshotOf({ ...cell, noise: cell.noise * scale }), name));
      expect(await at(2 ** -80)).toEqual(await at(2 ** 80));
    }),
    { numRuns: 30 },
  );
});
