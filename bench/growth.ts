// How time and memory grow: with the users, the channels, the duration, the drops, the cells, the sweep and the workers.
import { join } from 'node:path';
import { freshRun, INSTANT, inTurns, run, SCENARIOS, timing, type Changes, type Spread } from './command.js';
import { CELL, SCHEDULED } from './peers.js';
import { NOMASIM, timed } from './processes.js';
import { atMost, speedUp, type Measurement } from './rows.js';

const STAGES = join(SCENARIOS, 'stages.yaml');
const NETWORK = join(SCENARIOS, 'network.yaml');
/** Peak memory that counts as flat, as a ratio. */
const FLAT = 1.2;

/** The run's own time and its peak memory with the `more` changes, over those without. */
function growth(scenario: string, changes: Changes, more: Changes): Spread[] {
  return inTurns(() => {
    const [small, large] = [changes, { ...changes, ...more }].map((own) => [
      run(scenario, own).peakMegabytes,
      timing('wall_ms'),
    ]);
    return [large[1] / small[1], large[0] / small[0]];
  });
}

function tenfold(what: string, [time, memory]: Spread[], mostMemory: number): Measurement[] {
  return [atMost(`${what}: time`, time, 10, 'times'), atMost(`${what}: peak memory`, memory, mostMemory, 'times')];
}

function longer(what: string, scenario: string, seconds: number, changes: Changes = {}): Measurement[] {
  const ratios = growth(scenario, { ...changes, 'time.duration': seconds }, { 'time.duration': 10 * seconds });
  return tenfold(`${what}, ten times the duration`, ratios, FLAT);
}

export function* growthOfCell(): Generator<Measurement> {
  const small = { 'time.duration': 0.4, strategies: '[anneal]' };
  const large = { 'users.drivers.count': 3000, 'cell.channels': 1000 };
  const { peakMegabytes } = run(CELL, { ...small, ...large }, { report: true });
  yield atMost('3,000 users on 1,000 channels with `anneal`: peak memory', peakMegabytes, 2048, 'MB');
  yield atMost('Its time, over that of 300 on 100', growth(CELL, small, large)[0], 100, 'times');
  yield* longer('The moving cell', CELL, 20);
  yield* tenfold('Ten times the drops', growth(INSTANT, { drops: 20_000 }, { drops: 200_000 }), FLAT);
}

export function* growthWithPrediction(): Generator<Measurement> {
  yield* tenfold('With prediction, ten times the users', growth(STAGES, {}, { 'users.walkers.count': 300 }), 10);
  yield* tenfold('With prediction, ten times the channels', growth(STAGES, {}, { 'cell.channels': 1000 }), 10);
  yield* longer('With `learned`', STAGES, 2, { 'station.predictor': 'learned' });
}

export function* growthOfNetwork(): Generator<Measurement> {
  const large = { 'network.layout.sites': 19, 'users.walkers.count': 570 };
  for (const [strategy, seconds] of Object.entries({ anneal: 1, 'near-far': 3 })) {
    const [time] = growth(NETWORK, { strategies: `[${strategy}]`, 'time.duration': seconds }, large);
    yield atMost(`57 cells with \`${strategy}\`: time over that of 21`, time, 4, 'times');
  }
  const crowded = run(NETWORK, { ...large, 'users.walkers.count': 2000 }, { report: true });
  yield atMost('57 cells with 2,000 users: peak memory', crowded.peakMegabytes, 1024, 'MB');
  yield* longer('21 scheduled cells', SCHEDULED, 2, { 'users.walkers.mobility.speed': 15 });
}

export function growthInPoints(): Measurement[] {
  const seconds = (points: number): number => {
    const budgets = `cell.power_budget: { from: 0 dBm, to: 20 dBm, count: ${points / 100} }`;
    const sweep = `sweep={ ${budgets}, cell.margin: { from: 0, to: 3, count: 100 } }`;
    return timed([...NOMASIM, 'check', INSTANT, '--replications', '1', '--set', sweep]).seconds;
  };
  const [ratio] = inTurns(() => [seconds(10_000) / seconds(1000)]);
  return [atMost('`check` of 10,000 sweep points: time over 1,000', ratio, 10, 'times')];
}

export function twoWorkers(): Measurement[] {
  const seconds = (jobs: number): number =>
    timed(freshRun(CELL, { replications: 40, 'time.duration': 8 }, { jobs }), { pinned: false }).seconds;
  return [speedUp('Two workers on 40 runs: speed over one', inTurns(() => [seconds(1) / seconds(2)])[0], 1.7)];
}
