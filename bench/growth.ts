// Ten times the job, with forecast, predictor and outage target; ten times the drops; and ten times the sweep.
import { join } from 'node:path';
import { LIMITS } from '../src/common/limits.js';
import { INSTANT, inTurns, run, SCENARIOS, timing, type Changes } from './command.js';
import { NOMASIM, timed } from './processes.js';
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
  const [short, long] = [2, 20].map((seconds) =>
    cost(STAGES, { 'station.predictor': 'learned', 'time.duration': seconds }),
  );
  yield* tenfold('With `learned`, ten times the duration', short, long, FLAT);
}

export function growthInDrops(): Measurement[] {
  return tenfold('Ten times the drops', cost(INSTANT, { drops: 20_000 }), cost(INSTANT, { drops: 200_000 }), FLAT);
}

export function growthInPoints(): Measurement[] {
  const sizes = [100, 10, 1].map((part) => LIMITS.runs / part);
  const seconds = inTurns(() =>
    sizes.map((points) => {
      const budgets = `cell.power_budget: { from: 0 dBm, to: 20 dBm, count: ${points / 100} }`;
      const sweep = `sweep={ ${budgets}, cell.margin: { from: 0, to: 3, count: 100 } }`;
      return timed([...NOMASIM, 'check', INSTANT, '--replications', '1', '--set', sweep]).seconds;
    }),
  );
  const shown = (points: number): string => points.toLocaleString('en-US');
  return [1, 2].map((k) =>
    atMost(
      `\`check\` of ${shown(sizes[k])} sweep points (${seconds[k].toFixed(1)} s): time over ${shown(sizes[k - 1])}`,
      seconds[k] / seconds[k - 1],
      10,
      'times',
    ),
  );
}
