import type { Results } from './results.js';

/** What came to light only as the runs ran, each once. */
export function runWarnings({ points }: Results): string[] {
  const runs = points.flatMap(({ strategies }) => strategies.flatMap((strategy) => strategy.runs));
  return [...new Set(runs.flatMap((run) => run?.warnings ?? []))];
}
