import { expect } from 'vitest';
import { Grouping } from '../../src/noma/grouping.js';

/** An instant from each user's row of a = noise / gain. At the default rate of 1, a user alone needs the power a. */
export function instantOf(noiseOverGains, { rates = noiseOverGains.map(() => 1), maxGroupSize = Infinity } = {}) {
  const gains = Float64Array.from(noiseOverGains.flat(), (a) => 2 / a);
  return { channels: noiseOverGains[0].length, noise: 2, maxGroupSize, users: rates.map((rate) => ({ rate })), gains };
}

export function groupingOf(noiseOverGains, channels, options = {}) {
  return new Grouping(instantOf(noiseOverGains, options), channels);
}

/** Applies a loop that must lower the power, so that a faulty search fails a test and cannot keep it going for ever. */
export function descend(graph, loop) {
  const before = graph.grouping.power();
  graph.apply(loop);
  expect(graph.grouping.power()).toBeLessThan(before);
}
