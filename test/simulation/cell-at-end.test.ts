import { expect, test } from 'vitest';
import { startSteppedRun } from '../../src/library/episode.js';
import { load } from '../support/runs.js';

const WALKERS = { count: 3, mobility: { model: 'straight', speed: 0.5 }, qos: { rate: 1 } };
const timed = (duration) => ({ time: { duration, epoch: 0.02, slot: 0.001 } });
const dataOf = ({ time, powerBudget, users, last, gains }) =>
  structuredClone({ time, powerBudget, users, last, gains });

async function afterTwoSteps(length, users) {
  const run = await startSteppedRun(await load({ cell: { channels: 2, power_budget: '1 W' }, users, ...length }), {});
  run.step([0, 0, 0]);
  run.step([1, -1, 0]);
  return run;
}

test.each([
  [timed(0.04), timed(0.06), WALKERS],
  [{ drops: 2 }, { drops: 3 }, { count: 3 }],
])('the cell at the end of %j is that which %j shows then, and changes no figure', async (short, long, users) => {
  const [ended, going] = [await afterTwoSteps(short, [users]), await afterTwoSteps(long, [users])];
  const figures = { ...ended.summary };
  expect(dataOf(ended.cellAtEnd())).toEqual(dataOf(going.cell));
  expect([ended.cell, ended.summary]).toEqual([null, figures]);
});
