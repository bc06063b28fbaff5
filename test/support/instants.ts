import { expect } from 'vitest';
import { Grouping } from '../../src/noma/grouping.js';

/** An instant from each user's row of a = noise / gain. At the default rate of 1, a user alone needs the power a. */
export function instantOf(floors, { rates = floors.map(() => 1), maxGroupSize = Infinity } = {}) {
  const gains = Float64Array.from(floors.flat(), (a) => 2 / a);
  return { channels: floors[0].length, noise: 2, maxGroupSize, users: rates.map((rate) => ({ rate })), gains };
}

export function groupingOf(floors, channels, options = {}) {
  return new Grouping(instantOf(floors, options), channels);
}

/** Applies a loop that must lower the power, so that a faulty search fails a test and cannot keep it going for ever. */
export function descend(graph, loop) {
  const before = graph.grouping.power();
  graph.apply(loop);
  expect(graph.grouping.power()).toBeLessThan(before);
}
