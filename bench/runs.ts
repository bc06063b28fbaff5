// The moving cell: against ns-3, and as the cell, the duration and the number of workers grow.
import { join } from 'node:path';
import { mean } from 'simple-statistics';
import { freshRun, inTurns, run, timing } from './command.js';
import { BENCH, buildBaseline, timed } from './processes.js';
import { amount, atMost, speedUp, type Measurement } from './rows.js';

const CELL = join(BENCH, 'baseline/ns3-cell.yaml');
const SECONDS = 20;

export function againstNs3(): Measurement[] {
  const program = buildBaseline('ns3_cell.cc', ['ns3-core', 'ns3-mobility', 'ns3-propagation'], 'g++ and libns3-dev');
  const [theirs, bare, whole] = inTurns(
    () => [
      program ? timed([program, String(SECONDS)]).seconds : NaN,
      run(CELL).seconds,
      run(CELL, {}, { report: true }).seconds,
    ],
    2,
  );
  const what = `\`ns3-cell.yaml\`, whole process (${(bare / SECONDS).toFixed(2)} s a simulated second): speed over ns-3`;
  return [speedUp(what, theirs / bare, 14), speedUp('The same, with the report drawn too', theirs / whole, 8)];
}

export function largeCell(): Measurement[] {
  const [small, large] = [1, 10].map((scale) => {
    const size = { 'users.drivers.count': 300 * scale, 'cell.channels': 100 * scale, 'time.duration': 0.4 };
    const { peakMegabytes } = run(CELL, { ...size, strategies: '[anneal]' }, { report: true });
    return { peakMegabytes, epochMs: timing('wall_ms') / timing('epochs') };
  });
  return [
    atMost('3,000 users on 1,000 channels with `anneal`: peak memory', large.peakMegabytes, 2048, 'MB'),
    atMost('Its time for an epoch, over that of 300 on 100', large.epochMs / small.epochMs, 100, 'times'),
  ];
}

export function longRun(): Measurement[] {
  const [short, long] = [1, 10].map((scale) => run(CELL, { 'time.duration': SECONDS * scale }));
  return [
    atMost('Ten times the duration: time', long.seconds / short.seconds, 10, 'times'),
    atMost('Ten times the duration: peak memory', long.peakMegabytes / short.peakMegabytes, 1.2, 'times'),
  ];
}

/** Two processes that share nothing show how much the machine's second core can give at all. */
export function twoWorkers(): Measurement[] {
  const inHalves = ['sh', '-c', '"$@" --shard 1/2 & "$@" --shard 2/2 && wait $!', 'sh'];
  const seconds = (jobs: number, wrapper: string[] = []): number => {
    const command = freshRun(CELL, { replications: 40, 'time.duration': 8 }, { jobs });
    return timed([...wrapper, ...command], { pinned: false }).seconds;
  };
  // Two workers go before and after one, so that a steady drift in the machine's speed cancels.
  const [before, one, after, apart] = [seconds(2), seconds(1), seconds(2), seconds(1, inHalves)];
  return [
    speedUp('Two workers on 40 runs: speed over one', one / mean([before, after]), 1.7),
    { what: 'The same, for two separate processes', measured: amount(one / apart, 'times'), target: 'none' },
  ];
}
