import type { Scenario } from '../scenario/scenario.js';

/** What was read from each trace of a scenario, in a line. */
export function traceLines({ points }: Scenario): string[] {
  const lines = points.flatMap(({ settings }) =>
    [...settings.traces].map(([name, trace]) => `trace of ${JSON.stringify(name)}: ${trace.description}`),
  );
  return [...new Set(lines)];
}
