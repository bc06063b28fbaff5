import { startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { readPowers } from '../../../src/station/power/given.js';
import { every, load } from '../../support/runs.js';

const BUDGET = 0.1;
const CELL = { time: every('1 ms', '2 ms'), cell: { channels: 2, power_budget: '0.1 W' }, users: [{ count: 4 }] };
const CHANNELS = [0, 1, 0, 1];
// The float32 nearest to 0.025 is 0.02500000037.
const QUARTERS = new Float32Array(4).fill(BUDGET / 4);
const sum = (values) => values.reduce((total, value) => total + value, 0);

function expectAtBudget(power) {
  expect(power).toBeLessThanOrEqual(BUDGET);
  expect(power).toBeGreaterThan(BUDGET * (1 - 1e-10));
}

test.each([[QUARTERS], [[...QUARTERS]]])('an answer and evaluate send the budget for %o', async (powers) => {
  const episode = await startEpisode(await load(CELL), { sim: { power: 'strategy' } });
  expectAtBudget(episode.cell.evaluate(CHANNELS, powers).power);
  expectAtBudget(episode.step({ channels: CHANNELS, powers }).power);
});

test('so does a power plug-in', async () => {
  const control = `import { definePowerControl } from 'nomasim';
export default definePowerControl({ name: 'mine', create: () => ({ budget }) => new Float32Array(4).fill(budget / 4) });`;
  const episode = await startEpisode(await load(CELL, { 'p.ts': control }), { sim: { power: './p.ts' } });
  expectAtBudget(episode.cell.evaluate(CHANNELS).power);
  expectAtBudget(episode.step(CHANNELS).power);
});

test('shares of a long float32 sum keep their ratios, and fit in either order', () => {
  // Added up one by one in float32, 10,000 times 0.1 gives 999.903.
  const total = new Array(10_000).fill(Math.fround(0.1)).reduce((so, weight) => Math.fround(so + weight));
  const given = new Float32Array(10_000).fill((BUDGET * 0.1) / total);
  [given[0], given[1]] = [2 * given[0], 0];
  expect(sum(given)).toBeGreaterThan(BUDGET * (1 + 1e-5));
  const powers = readPowers(given, 10_000, BUDGET);
  expect([powers[0], powers[1]]).toEqual([2 * powers[2], 0]);
  expectAtBudget(sum(powers));
  expectAtBudget(sum(powers.toReversed()));
});

test('powers within the rounding of doubles are untouched, and ten parts in a million too many are refused', () => {
  expect([...readPowers([0.05, 0.05 + 1e-11], 2, BUDGET)]).toEqual([0.05, 0.05 + 1e-11]);
  expect(() => readPowers(Float32Array.of(0.05, 0.050001), 2, BUDGET)).toThrow('over the budget of 0.1 W');
});
