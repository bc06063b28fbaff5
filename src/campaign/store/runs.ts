import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../errors.js';
import type { PopulationTotals, Stretch } from '../../metrics/breakdowns.js';
import type { Summary } from '../../metrics/summary.js';
import type { UserRecord } from '../../simulation/records.js';
import { scratchPath } from './scratch.js';

const RECORD = 'run.json';
export const REPLAY_FILE = 'replay.json';
export const EPOCHS_FILE = 'epochs.csv';

/** A run's run.json. */
export interface RunRecord {
  summary: Summary;
  slots: number;
  recorded_s: number;
  /** More than `recorded_s` where the warm-up ends within a slot. Format 1 lacks it. */
  after_warmup_s?: number;
  populations: PopulationTotals[];
  rings: UserRecord['rings'];
  /** The power in W at the middle of each hundredth of the slots, from least to most; one value for a single slot. */
  percentiles_w: number[];
  /** At the first epoch, from a strategy that reports it. */
  power_by_iteration_w?: number[];
  timing: { wall_ms: number; solve_ms: number; epochs: number };
}

/** A user in a frame: its index in `ids`, x and y (m), rate, channel, power and PCE (dBm), and the cause of its outage. */
export type ReplayUser = [number, number, number, number, number, number | null, number | null, string?];

/** The replay.json of a first replication. */
export interface Replay {
  stretches: Stretch[];
  ids: string[];
  frames: { time: number; power_dbm: number | null; users: ReplayUser[] }[];
}

export function runFolder(folder: string, name: string): string {
  return join(folder, 'runs', name);
}

/** A stored run; undefined if it is not there whole. Sizes are checked, since a power cut can empty a renamed file. */
export function readRun(folder: string, name: string): RunRecord | undefined {
  const path = runFolder(folder, name);
  try {
    const record = JSON.parse(readFileSync(join(path, RECORD), 'utf8')) as RunRecord & {
      sizes: Record<string, number>;
    };
    return Object.entries(record.sizes).every(([file, size]) => statSync(join(path, file)).size === size)
      ? record
      : undefined;
  } catch (error) {
    if (errorCode(error) === undefined || errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export function readReplay(folder: string, name: string): Replay {
  return JSON.parse(readFileSync(join(runFolder(folder, name), REPLAY_FILE), 'utf8')) as Replay;
}

/** Stores a run whole or not at all. `fill` writes its other files into a scratch folder, and returns its record. */
export async function writeRun(
  folder: string,
  name: string,
  fill: (scratch: string) => Promise<RunRecord>,
): Promise<void> {
  const scratch = scratchPath(folder);
  try {
    mkdirSync(scratch);
    const record = await fill(scratch);
    const sizes = Object.fromEntries(readdirSync(scratch).map((file) => [file, statSync(join(scratch, file)).size]));
    writeFileSync(join(scratch, RECORD), JSON.stringify({ ...record, sizes }));
    publish(scratch, folder, name);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function copyRun(from: string, to: string, name: string): void {
  const scratch = scratchPath(to);
  cpSync(runFolder(from, name), scratch, { recursive: true });
  publish(scratch, to, name);
}

function publish(scratch: string, folder: string, name: string): void {
  const path = runFolder(folder, name);
  mkdirSync(join(folder, 'runs'), { recursive: true });
  try {
    renameSync(scratch, path);
  } catch (error) {
    if (!['ENOTEMPTY', 'EEXIST', 'EPERM'].includes(errorCode(error) ?? '')) throw error;
    // Another process got there first, or a damaged run is in the way: that one is mended file by file, record last.
    if (readRun(folder, name)) return;
    for (const file of [...readdirSync(scratch).filter((other) => other !== RECORD), RECORD])
      renameSync(join(scratch, file), join(path, file));
  }
}
