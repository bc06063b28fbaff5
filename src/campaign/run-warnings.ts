import { shortfalls } from './precision/shortfalls.js';
import type { Results } from './results.js';

/** What came to light only as the runs ran, each once. */
export function runWarnings(results: Results): string[] {
  const runs = results.points.flatMap(({ strategies }) => strategies.flatMap((strategy) => strategy.runs));
  return [...new Set(runs.flatMap((run) => run?.warnings ?? [])), ...shortfalls(results)];
}
