import { describeRecording } from '../readers/gains/load.js';
import type { Scenario } from '../scenario/scenario.js';

/** What was read from each trace and each file of gains of a scenario, in a line. */
export function traceLines({ points }: Scenario): string[] {
  const lines = points.flatMap(({ settings }) => [
    ...[...settings.traces].map(([name, trace]) => `trace of ${JSON.stringify(name)}: ${trace.description}`),
    ...[...settings.recordings].map(([name, gains]) => `gains of ${JSON.stringify(name)}: ${describeRecording(gains)}`),
  ]);
  return [...new Set(lines)];
}
