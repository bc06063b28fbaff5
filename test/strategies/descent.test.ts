import fc from 'fast-check';
import { expect, test } from 'vitest';
import { channelsOf, snapshotOf, solve } from '../support/solving.js';
import { cells, hasNegativeLoop, totalPower } from '../support/twins.js';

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
