import { expect, test } from 'vitest';
import { goalOf } from '../../src/report/crossings.js';

test.each([
  ['throughput_bps', 1.5e6, 'throughput of far is 1.5 Mbit/s'],
  ['throughput_bps', 1.5, 'throughput of far is 1.5 bit/s'],
  ['power_mean_dbm', -3, 'mean power of far is -3 dBm'],
  ['outage_budget', 0.07, 'budget outage of far is 7%'],
  ['outage', 1e-5, 'outage of far is 1e-5'],
])('a crossing of %s at %d is named in words, with its unit', (metric, level, words) => {
  expect(goalOf({ metric, population: 'far', level })).toBe(words);
});
