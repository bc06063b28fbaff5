// A network, as its cells, its users and its duration grow.
import { join } from 'node:path';
import { inTurns, run, SCENARIOS, timing, type Changes } from './command.js';
import { atMost, type Measurement } from './rows.js';

const NETWORK = join(SCENARIOS, 'network.yaml');
const LARGE = { 'network.layout.sites': 19, 'users.walkers.count': 570 };

export function* growthOfNetwork(): Generator<Measurement> {
  const ms = (changes: Changes): number => (run(NETWORK, changes), timing('wall_ms'));
  for (const [strategy, seconds] of [
    ['anneal', 1],
    ['near-far', 3],
  ] as const) {
    const changes = { strategies: `[${strategy}]`, 'time.duration': seconds };
    const [small, large] = inTurns(() => [ms(changes), ms({ ...LARGE, ...changes })], 5);
    const pace = `${(small / 1000 / seconds).toFixed(2)} s a simulated second`;
    yield atMost(`57 cells with \`${strategy}\`: time over that of 21 (${pace})`, large / small, 4, 'times');
  }
  const crowded = run(NETWORK, { ...LARGE, 'users.walkers.count': 2000 }, { report: true });
  yield atMost('57 cells with 2,000 users: peak memory', crowded.peakMegabytes, 1024, 'MB');
  const [short, long] = [3, 30].map((duration) =>
    run(NETWORK, { 'time.duration': duration, 'users.walkers.mobility.speed': 15 }),
  );
  yield atMost('21 cells, ten times the duration: peak memory', long.peakMegabytes / short.peakMegabytes, 1.2, 'times');
}
