import { expect, test } from 'vitest';
import { gainTable } from '../../support/gain-files.js';
import { every, watch } from '../../support/runs.js';
import { range } from '../../support/twins.js';

test.each([
  ['0 ms', [1, 1, 1, 4, 4, 4, 7, 7]],
  ['1 ms', [1, 1, 1, 3, 3, 3, 6, 6]],
])('recorded gains are known only from a report every 3 ms, with a delay of %s', async (delay, samples) => {
  const scenario = {
    time: every(0.001, 0.008),
    cell: { channels: 1, margin: 0 },
    radio: { csi: { period: '3 ms', delay } },
    users: [{ gains: { file: 'g.csv' } }],
  };
  const files = { 'g.csv': gainTable(range(9).map((k) => [[`${k + 1}e-12`]])) };
  expect(await watch(scenario, (cell) => Math.round(cell.gain(0, 0) * 1e12), files)).toEqual(samples);
});
