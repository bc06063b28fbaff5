// One instant: every strategy on the snapshots, each solve in a new process.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { mean, median } from 'simple-statistics';
import { toDb } from '../src/common/decibels.js';
import type { Solution } from '../src/library/solve.js';
import type { Snapshot } from '../src/network/records.js';
import { BUILT_INS } from '../src/strategies/built-ins.js';
import { inTurns } from './command.js';
import { BENCH, buildBaseline, NOMASIM, timed } from './processes.js';
import { atMost, speedUp, type Measurement } from './rows.js';

type Column = 'users' | 'channels' | 'lower_bound_w' | 'best_known_w' | 'plain_greedy_w' | 'plain_label_search_w';
type Reference = Record<Column, number> & { file: string };
type Solved = Solution & { reference: Reference };

const SNAPSHOTS = join(BENCH, 'snapshots');
const ALL = parse<Reference>(readFileSync(join(SNAPSHOTS, 'reference.csv')), { columns: true, cast: true });
const BASELINE = 'paper_greedy.cpp';
const LARGEST = ALL.filter(({ users }) => users === 300);
/** As multiples of the baseline's speed. */
const LEAST_SPEED = { anneal: 130, greedy: 5, 'bellman-ford': 3 };

/** Every solve so far, so that no row repeats another's work. */
const solves: Solved[] = [];

function solvesOf(strategy: string, file: Reference): Solved[] {
  return solves.filter((one) => one.strategy === strategy && one.reference === file);
}

function solve(strategy: string, reference: Reference): Solved {
  const { stdout } = timed([...NOMASIM, 'solve', join(SNAPSHOTS, reference.file), '--strategy', strategy, '--json']);
  const solved = { ...(JSON.parse(stdout) as Solution), strategy, reference };
  solves.push(solved);
  return solved;
}

function solveOnce(strategy: string, files: Reference[]): Solved[] {
  return files.map((file) => solvesOf(strategy, file).at(0) ?? solve(strategy, file));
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

/** On the largest snapshots. NaN for a baseline that was not run. */
function timeOf(strategy: string): number {
  const times = LARGEST.map((file) => solvesOf(strategy, file).map(({ solve_ms }) => solve_ms));
  return times.some((rounds) => rounds.length === 0) ? NaN : mean(times.map((rounds) => median(rounds)));
}

export function optimal(): Measurement[] {
  const solved = solveOnce('optimal', ALL);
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
      Math.max(...sparse.map((one) => one.solve_ms)) / timeOf(BASELINE),
      15,
      'times',
    ),
  ];
}

export function solverSpeed(): Measurement[] {
  const program = buildBaseline(BASELINE, [], 'g++');
  const names = Object.keys(LEAST_SPEED);
  const ratios = inTurns(() => {
    const times = LARGEST.map((file) => {
      const baseline = program ? solveInCpp(program, file) : undefined;
      if (baseline) solves.push(baseline);
      return [baseline?.solve_ms ?? NaN, ...names.map((name) => solve(name, file).solve_ms)];
    });
    const meanOf = (k: number): number => mean(times.map((row) => row[k]));
    return names.map((_, k) => meanOf(0) / meanOf(k + 1));
  });
  return Object.entries(LEAST_SPEED).map(([name, least], k) =>
    speedUp(`\`${name}\`: speed over the paper's greedy in C++`, ratios[k], least),
  );
}

export function* solverQuality(): Generator<Measurement> {
  const large = ALL.filter(({ users, channels }) => users >= 100 && users <= 3 * channels);
  const gap = mean(gapsTo('lower_bound_w', solveOnce('anneal', large)));
  yield atMost('`anneal`: mean gap to the bound, 100 users or more, at most 3 a channel', gap, 0.2, 'dB');

  const faded = ALL.filter(({ file }) => !file.includes('flat'));
  const overPlain = (name: string, column: Column, most: number): Measurement =>
    atMost(
      `\`${name}\`: mean power over that of a plain version`,
      mean(gapsTo(column, solveOnce(name, faded))),
      most,
      'dB',
    );
  yield overPlain('greedy', 'plain_greedy_w', 0.05);
  yield overPlain('bellman-ford', 'plain_label_search_w', 0.15);
}

/** Each strategy's power above the bound (dB) and its time (ms) on the largest snapshots, the least power first. */
export function powerAgainstTime(): string[][] {
  // A scheduler leaves users out, so its power says nothing.
  const names = BUILT_INS.filter(({ schedules }) => !schedules).map(({ name }) => name);
  if (!Number.isNaN(timeOf(BASELINE))) names.push(BASELINE);
  return names
    .map((name) => ({ name, gap: mean(gapsTo('lower_bound_w', solveOnce(name, LARGEST))) }))
    .sort((a, b) => a.gap - b.gap)
    .map(({ name, gap }) => [`\`${name}\``, gap.toFixed(2), timeOf(name).toFixed(timeOf(name) < 100 ? 1 : 0)]);
}
