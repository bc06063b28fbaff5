import { expect, test } from 'vitest';
import { every, refusal, watch } from '../../support/runs.js';

// Sorted by user, and cut before b's last row.
const g = 'time,id,g0\n0,a,1e-10\n0.001,a,2e-10\n0.002,a,3e-10\n0,b,4e-10\n0.001,b,5e-10\n';
const scenario = (duration, gains = {}) => ({
  time: every('1 ms', duration),
  cell: { channels: 1 },
  users: [{ gains: { file: 'g', ...gains } }],
});
const seen = (...given) => watch(scenario(...given), (cell) => [...cell.gains], { g });
const WHOLE = [
  [1e-10, 4e-10],
  [2e-10, 5e-10],
];

test('a file in which one user stops early is refused, and the advice keeps its last gains', async () => {
  expect(await refusal(scenario('3 ms'), { g })).toMatch(/1 of 2 users stop .*b.* at 0\.001 s.*"hold_last: true"/);
  expect(await seen('3 ms', { hold_last: true })).toEqual([...WHOLE, [3e-10, 5e-10]]);
});

test('a run that ends before the cut needs no such key', async () => {
  expect(await seen('2 ms')).toEqual(WHOLE);
});
