// Ten times the job, with forecast, predictor and outage target; and ten times the drops.
import { join } from 'node:path';
import { INSTANT, run, SCENARIOS, timing, type Changes } from './command.js';
import { atMost, type Measurement } from './rows.js';

const STAGES = join(SCENARIOS, 'stages.yaml');
/** Peak memory that counts as flat, as a ratio. */
const FLAT = 1.2;

interface Cost {
  ms: number;
  megabytes: number;
}

function cost(scenario: string, changes: Changes): Cost {
  const { peakMegabytes } = run(scenario, changes);
  return { ms: timing('wall_ms'), megabytes: peakMegabytes };
}

function tenfold(what: string, small: Cost, large: Cost, mostMemory: number): Measurement[] {
  return [
    atMost(`${what}: time`, large.ms / small.ms, 10, 'times'),
    atMost(`${what}: peak memory`, large.megabytes / small.megabytes, mostMemory, 'times'),
  ];
}

export function* growthWithPrediction(): Generator<Measurement> {
  const small = cost(STAGES, {});
  const what = 'With prediction, ten times the';
  yield* tenfold(`${what} users`, small, cost(STAGES, { 'users.walkers.count': 300 }), 10);
  yield* tenfold(`${what} channels`, small, cost(STAGES, { 'cell.channels': 1000 }), 10);
  yield* tenfold(`${what} duration`, small, cost(STAGES, { 'time.duration': 40 }), FLAT);
}

export function growthInDrops(): Measurement[] {
  return tenfold('Ten times the drops', cost(INSTANT, { drops: 20_000 }), cost(INSTANT, { drops: 200_000 }), FLAT);
}
