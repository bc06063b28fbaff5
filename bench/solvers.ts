// One instant: every strategy on the snapshots, each solve in a new process.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { mean, median } from 'simple-statistics';
import type { Solution } from '../src/library/solve.js';
import { toDb } from '../src/common/decibels.js';
import type { Snapshot } from '../src/simulation/records.js';
import { BUILT_INS } from '../src/strategies/built-ins.js';
import { atMost, BENCH, buildBaseline, NOMASIM, speedUp, timed, type Measurement } from './processes.js';

type Column = 'users' | 'channels' | 'lower_bound_w' | 'best_known_w' | 'plain_greedy_w' | 'plain_label_search_w';
type Reference = Record<Column, number> & { file: string };
type Solved = Solution & { reference: Reference };

const SNAPSHOTS = join(BENCH, 'snapshots');
const ALL = parse<Reference>(readFileSync(join(SNAPSHOTS, 'reference.csv')), { columns: true, cast: true });
const BASELINE = 'paper_greedy.cpp';
const ROUNDS = 3;

function solve(strategy: string, reference: Reference): Solved {
  const { stdout } = timed([...NOMASIM, 'solve', join(SNAPSHOTS, reference.file), '--strategy', strategy, '--json']);
  return { ...(JSON.parse(stdout) as Solution), reference };
}

function solveInCpp(program: string, reference: Reference): Solved {
  const { noise_w, users } = JSON.parse(readFileSync(join(SNAPSHOTS, reference.file), 'utf8')) as Snapshot;
  const input = [users.length, reference.channels, 5, noise_w, ...users.flatMap(({ rate, gains }) => [rate, ...gains])];
  return {
    ...(JSON.parse(timed([program], { input: input.join(' ') }).stdout) as Solution),
    strategy: BASELINE,
    reference,
  };
}

function gapsTo(column: Column, solutions: Solved[]): number[] {
  return solutions.map(({ power_w, reference }) => toDb(power_w / reference[column]));
}

function optimalRows(solved: Solved[], baselineMs: number): Measurement[] {
  const count = (what: string, of: Solved[], test: (solution: Solved) => boolean): Measurement => ({
    what,
    measured: `${of.filter(test).length} of ${of.length}`,
    target: 'all',
    met: of.every(test),
  });
  const sparse = solved.filter(({ reference }) => reference.users <= 3 * reference.channels);
  const gaps = sparse.map(({ power_w, lower_bound_w }) => toDb(power_w / lower_bound_w!));
  const small = solved.filter(({ reference }) => reference.users <= 40);
  return [
    count('`optimal`: proven, up to 40 users', small, ({ proven_optimal }) => proven_optimal!),
    count(
      '`optimal`: bound not above the best known',
      solved,
      (one) => one.lower_bound_w! <= one.reference.best_known_w,
    ),
    atMost('`optimal`: mean certified gap, at most 3 users a channel', mean(gaps), 0.05, 'dB'),
    atMost('`optimal`: worst certified gap, on the same', Math.max(...gaps), 0.15, 'dB'),
    atMost(
      "`optimal`: longest time, over the baseline's",
      Math.max(...sparse.map((one) => one.solve_ms)) / baselineMs,
      15,
      'times',
    ),
  ];
}

/** The targets of the solvers, and a table of power against time on the largest snapshots. */
export function benchSolvers(): { targets: Measurement[]; powerAgainstTime: string[][] } {
  const program = buildBaseline(BASELINE, [], 'g++');
  const largest = ALL.filter(({ users }) => users === 300);
  const quick = BUILT_INS.map(({ name }) => name).filter((name) => name !== 'optimal');
  // Taken in turns, so that a machine whose speed drifts treats all alike.
  const raced = Array.from({ length: ROUNDS }, () => largest)
    .flat()
    .flatMap((file) => [...(program ? [solveInCpp(program, file)] : []), ...quick.map((name) => solve(name, file))]);
  const optimal = ALL.map((file) => solve('optimal', file));
  raced.push(...optimal.filter(({ reference }) => largest.includes(reference)));

  const of = (strategy: string): Solved[] => raced.filter((solution) => solution.strategy === strategy);
  const timeOf = (strategy: string): number =>
    of(strategy).length === 0
      ? NaN
      : mean(
          largest.map((file) => median(of(strategy).flatMap((one) => (one.reference === file ? [one.solve_ms] : [])))),
        );
  const speed = (name: string, least: number): Measurement =>
    speedUp(`\`${name}\`: speed`, timeOf(BASELINE) / timeOf(name), least);
  const meanGap = (name: string, column: Column, files: Reference[]): number =>
    mean(
      gapsTo(
        column,
        files.map((file) => solve(name, file)),
      ),
    );
  const large = ALL.filter(({ users, channels }) => users >= 100 && users <= 3 * channels);
  const faded = ALL.filter(({ file }) => !file.includes('flat'));

  const targets = [
    atMost(
      '`anneal`: mean gap to the bound, 100 users or more, at most 3 a channel',
      meanGap('anneal', 'lower_bound_w', large),
      0.2,
      'dB',
    ),
    speed('anneal', 40),
    atMost('`greedy`: mean power over that of a plain version', meanGap('greedy', 'plain_greedy_w', faded), 0.05, 'dB'),
    speed('greedy', 5),
    atMost(
      '`bellman-ford`: mean power over that of a plain version',
      meanGap('bellman-ford', 'plain_label_search_w', faded),
      0.15,
      'dB',
    ),
    speed('bellman-ford', 3),
    ...optimalRows(optimal, timeOf(BASELINE)),
  ];
  const rows = [...new Set(raced.map(({ strategy }) => strategy))]
    .map((name) => ({ name, gap: mean(gapsTo('lower_bound_w', of(name))) }))
    .sort((a, b) => a.gap - b.gap)
    .map(({ name, gap }) => [`\`${name}\``, gap.toFixed(2), timeOf(name).toFixed(timeOf(name) < 100 ? 1 : 0)]);
  return { targets, powerAgainstTime: [['Strategy', 'Power above the bound (dB)', 'Time (ms)'], ...rows] };
}
