// Whole runs: against ns-3, and as the cell, the duration and the number of workers grow.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { median } from 'simple-statistics';
import { atMost, BENCH, BUILD, buildBaseline, NOMASIM, speedUp, timed } from './processes.js';
import type { Finished, Measurement } from './processes.js';

const CELL = join(BENCH, 'baseline/ns3-cell.yaml');
const SECONDS = 20;
const OUT = join(BUILD, 'output');

/** The command for the cell, with its output folder emptied. */
function freshRun(flags: string[], set: Record<string, number>): string[] {
  rmSync(OUT, { recursive: true, force: true });
  const changes = Object.entries(set).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
  return [...NOMASIM, 'run', CELL, '--out', OUT, '--quiet', ...flags, ...changes];
}

function run(flags: string[], set: Record<string, number> = {}): Finished {
  return timed(freshRun(flags, set));
}

/** The median of each of several times, over three rounds in which they are taken in turns. */
function inTurns(round: () => number[]): number[] {
  const rounds = [1, 2, 3].map(round);
  return rounds[0].map((_, k) => median(rounds.map((times) => times[k])));
}

/** Of the last run. */
function timing(): Record<'wall_ms' | 'epochs', number> {
  return parse<ReturnType<typeof timing>>(readFileSync(join(OUT, 'timing.csv')), { columns: true, cast: true })[0];
}

function againstNs3(): Measurement[] {
  const program = buildBaseline('ns3_cell.cc', ['ns3-core', 'ns3-mobility', 'ns3-propagation'], 'g++ and libns3-dev');
  const [theirs, bare, whole] = inTurns(() => [
    program ? timed([program, String(SECONDS)]).seconds : NaN,
    run(['--no-report']).seconds,
    run([]).seconds,
  ]);
  const what = `\`ns3-cell.yaml\`, whole process (${(bare / SECONDS).toFixed(2)} s a simulated second): speed over ns-3`;
  return [speedUp(what, theirs / bare, 8), speedUp('The same, with the report drawn too', theirs / whole, 8)];
}

function largeCell(): Measurement[] {
  const [small, large] = [1, 10].map((scale) => {
    const size = { 'users.drivers.count': 300 * scale, 'cell.channels': 100 * scale, 'time.duration': 0.4 };
    return { ...run(['--strategy', 'anneal'], size), ...timing() };
  });
  return [
    atMost('3,000 users on 1,000 channels with `anneal`: peak memory', large.peakMegabytes, 2048, 'MB'),
    atMost(
      'Its time for an epoch, over that of 300 on 100',
      large.wall_ms / large.epochs / (small.wall_ms / small.epochs),
      100,
      'times',
    ),
  ];
}

function longRun(): Measurement[] {
  const [short, long] = [1, 10].map((scale) => run(['--no-report'], { 'time.duration': SECONDS * scale }));
  return [
    atMost('Ten times the duration: time', long.seconds / short.seconds, 10, 'times'),
    atMost('Ten times the duration: peak memory', long.peakMegabytes / short.peakMegabytes, 1.2, 'times'),
  ];
}

/** Two processes that share nothing show how much the machine's second core can give at all. */
function twoWorkers(): Measurement[] {
  const inHalves = ['sh', '-c', '"$@" --shard 1/2 & "$@" --shard 2/2 && wait $!', 'sh'];
  const seconds = (jobs: string, wrapper: string[] = []): number => {
    const command = freshRun(['--no-report', '--jobs', jobs], { replications: 40, 'time.duration': 8 });
    return timed([...wrapper, ...command], { pinned: false }).seconds;
  };
  const [one, two, apart] = inTurns(() => [seconds('1'), seconds('2'), seconds('1', inHalves)]);
  return [
    speedUp('Two workers on 40 runs: speed over one', one / two, 1.7),
    { what: 'The same, for two separate processes', measured: `${(one / apart).toPrecision(3)} times`, target: 'none' },
  ];
}

export function benchRuns(): Measurement[] {
  return [...againstNs3(), ...largeCell(), ...longRun(), ...twoWorkers()];
}
