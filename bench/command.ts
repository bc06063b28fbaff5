// Timing `nomasim run`, and reading the tables that it leaves.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { extent, median, sum } from 'simple-statistics';
import { BENCH, BUILD, NOMASIM, timed, type Finished } from './processes.js';

export const SCENARIOS: string = join(BENCH, 'scenarios');
export const USUAL: string = join(SCENARIOS, 'usual.yaml');
export const INSTANT: string = join(SCENARIOS, 'instant.yaml');
const OUT = join(BUILD, 'output');

/** Values for `--set`, by key. */
export type Changes = Record<string, number | string>;

export interface RunOptions {
  jobs?: number;
  report?: boolean;
  pinned?: boolean;
}

/** The command for a scenario, with its output folder emptied. */
export function freshRun(scenario: string, changes: Changes, { jobs = 1, report = false }: RunOptions = {}): string[] {
  rmSync(OUT, { recursive: true, force: true });
  const flags = ['--out', OUT, '--quiet', '--jobs', String(jobs), ...(report ? [] : ['--no-report'])];
  const sets = Object.entries(changes).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
  return [...NOMASIM, 'run', scenario, ...flags, ...sets];
}

export function run(scenario: string, changes: Changes = {}, options: RunOptions = {}): Finished {
  return timed(freshRun(scenario, changes, options), { pinned: options.pinned });
}

/** A column of a table of the last run. */
function column(file: string, name: string): number[] {
  const rows = parse<Record<string, unknown>>(readFileSync(join(OUT, file)), { columns: true, cast: true });
  return rows.map(({ [name]: value }) => {
    if (typeof value !== 'number') throw new Error(`${file} has no number under ${name}`);
    return value;
  });
}

/** A total from the last run's timing.csv, which leaves out the command's start. */
export function timing(name: 'wall_ms' | 'solve_ms' | 'epochs'): number {
  return sum(column('timing.csv', name));
}

/** A figure over several rounds. */
export interface Spread {
  median: number;
  least: number;
  most: number;
}

export function spreadOf(values: number[]): Spread {
  const [least, most] = extent(values);
  return { median: values.some(Number.isNaN) ? NaN : median(values), least, most };
}

/** Each round measures the sides of its ratios in turns, and gives those ratios, so that a drift in the machine's speed cancels. */
export function inTurns(round: () => number[], count: number = 3): Spread[] {
  const rounds = Array.from({ length: count }, round);
  return rounds[0].map((_, k) => spreadOf(rounds.map((figures) => figures[k])));
}

/** A run's own time in s. */
export function ownTime(scenario: string, changes: Changes = {}, options?: RunOptions): number {
  run(scenario, changes, options);
  return timing('wall_ms') / 1000;
}
