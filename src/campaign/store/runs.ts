import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { digestOfBytes, stateOfFile } from '../../common/digest.js';
import { errorCode, namingFile } from '../../common/errors.js';
import type { Runtime } from '../../common/package-info.js';
import type { Warn } from '../../common/warnings.js';
import type { PopulationTotals, Stretch } from '../../metrics/breakdowns.js';
import type { Levels } from '../../metrics/gap.js';
import type { GeometryQuantiles } from '../../metrics/geometry.js';
import { METRICS, type RunSize, type Summary } from '../../metrics/table.js';
import type { CellRecord, RankRecord, UserRecord } from '../../network/records.js';
import { scratchPath, setAside } from './scratch.js';

const RECORD = 'run.json';
export const REPLAY_FILE = 'replay.json';
export const EPOCHS_FILE = 'epochs.csv';

/** A run's run.json. */
export interface RunRecord extends RunSize {
  summary: Summary;
  populations: PopulationTotals[];
  rings: UserRecord['rings'];
  /** The totals for each rank within a group. Older runs lack them. */
  ranks?: RankRecord[];
  /** Only a network has `cells` and `geometry`. The geometry is at the percentiles 0.5, 1.5, ..., 99.5 of the users. */
  cells?: CellRecord[];
  geometry?: GeometryQuantiles;
  /** The slots' power in W at the percentiles 0.5, 1.5, ..., 99.5; one value for a single slot. */
  percentiles_w: number[];
  /** The top 1% of the slots' powers, if over 100 slots; see `topQuantiles` in metrics/settling.ts. Older runs lack it. */
  dearest_w?: number[];
  /** The users' mean throughputs at the percentiles 0.5, 1.5, ..., 99.5; empty with no users. Not in format 1. */
  throughput_percentiles_bps?: number[];
  /** The users' mean throughputs at the percentiles 0.05, 0.15, ..., 99.95, if over 100 stays. Not in format 2. */
  throughput_permilles_bps?: number[];
  /** Only with packets: the delivered packets' delays, at the percentiles 0.5, 1.5, ..., 99.5. */
  delay_percentiles_s?: number[];
  /** Only with packets: perceived throughput by user (by packet before 0.4), at the percentiles 0.5, ..., 99.5. */
  perceived_percentiles_bps?: number[];
  /** The power after each iteration of the first epoch's search, from a strategy that reports it. */
  power_by_iteration_w?: number[];
  /** The warnings that arose during the run. Format 1 lacks them. */
  warnings?: string[];
  /** The epochs' power levels, which a run of drops keeps in place of epochs.csv. */
  levels?: Levels;
  /** The runtime that made the run. Format 2 lacks it. */
  runtime?: Runtime;
  /** `solve_ms_p95` and `solve_ms_max` are over single epochs, and older runs lack them. */
  timing: { wall_ms: number; solve_ms: number | null; epochs: number; solve_ms_p95?: number; solve_ms_max?: number };
}

/**
 * A user in a frame: its index in `ids`, x and y (m), rate, channel, power and PCE (dBm), the cause of its outage, in a
 * network its cell, and its channels if it has several.
 */
export type ReplayUser = [
  number,
  number,
  number,
  number,
  number,
  number | null,
  number | null,
  (string | null)?,
  (number | null)?,
  (readonly number[])?,
];

/** The replay.json of a first replication. */
export interface Replay {
  stretches: Stretch[];
  ids: string[];
  frames: { time: number; power_dbm: number | null; users: ReplayUser[] }[];
}

export function runFolder(folder: string, name: string): string {
  return join(folder, 'runs', name);
}

/** What run.json says of the run's files. Runs from the first release have sizes only. */
interface StoredRecord extends RunRecord {
  sizes: Record<string, number>;
  digests?: Record<string, string>;
  /** The digest of the rest of run.json. */
  seal?: string;
}

function sealedText(record: StoredRecord): string {
  const rest = { ...record, seal: undefined };
  return JSON.stringify({ ...rest, seal: digestOfBytes(JSON.stringify(rest)) });
}

/** Gives undefined for a file that is missing or unintelligible. */
function ifSound<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if ([undefined, 'ENOENT', 'EISDIR'].includes(errorCode(error))) return undefined;
    throw error;
  }
}

/** A run's run.json, if it is as it was written. */
function readRecord(path: string): StoredRecord | undefined {
  return ifSound(() => {
    const text = readFileSync(join(path, RECORD), 'utf8');
    const record = JSON.parse(text) as StoredRecord;
    const isSealed = record.digests !== undefined || record.seal !== undefined;
    return record.sizes && (!isSealed || text === sealedText(record)) ? record : undefined;
  });
}

function digestIfAny(file: string): string | undefined {
  return ifSound(() => stateOfFile(file).digest);
}

function isAsWritten(path: string, file: string, { sizes, digests }: StoredRecord): boolean {
  return digests
    ? digestIfAny(join(path, file)) === digests[file]
    : ifSound(() => statSync(join(path, file)).size) === sizes[file];
}

/** A stored run; undefined unless it is there whole and as it was written, which an edit or a power cut can undo. */
export function readRun(folder: string, name: string): RunRecord | undefined {
  const path = runFolder(folder, name);
  const record = readRecord(path);
  if (!record || !Object.keys(record.sizes).every((file) => isAsWritten(path, file, record))) return undefined;
  // A run of an older format has no value for the figures that came later.
  return { ...record, summary: { ...Object.fromEntries(METRICS.map((metric) => [metric, null])), ...record.summary } };
}

/** When a run was stored, in ms; undefined if it is not there. */
export function storedAt(folder: string, name: string): number | undefined {
  return ifSound(() => statSync(join(runFolder(folder, name), RECORD)).mtimeMs);
}

/** Makes way for doing a run again. Unchanged files are deleted, and an edited one is set aside. */
export function clearRun(folder: string, name: string, warn: Warn): void {
  // Without a record nothing is known to be ours, and another process may be storing the run.
  if (storedAt(folder, name) === undefined) return;
  const path = runFolder(folder, name);
  const record = readRecord(path);
  if (!record) return warn(setAside(join(path, RECORD)));
  rmSync(join(path, RECORD), { force: true });
  for (const file of readdirSync(path).filter((one) => Object.hasOwn(record.sizes, one))) {
    if (record.digests && isAsWritten(path, file, record)) rmSync(join(path, file), { force: true });
    else warn(setAside(join(path, file)));
  }
  if (readdirSync(path).length === 0) rmdirSync(path);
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
    const files = readdirSync(scratch);
    const sizes = Object.fromEntries(files.map((file) => [file, statSync(join(scratch, file)).size]));
    const digests = Object.fromEntries(files.map((file) => [file, stateOfFile(join(scratch, file)).digest]));
    writeFileSync(join(scratch, RECORD), sealedText({ ...record, sizes, digests }));
    publish(scratch, folder, name);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function copyRun(from: string, to: string, name: string): void {
  namingFile(runFolder(to, name), () => {
    const scratch = scratchPath(to);
    cpSync(runFolder(from, name), scratch, { recursive: true });
    publish(scratch, to, name);
  });
}

function publish(scratch: string, folder: string, name: string): void {
  const path = runFolder(folder, name);
  mkdirSync(join(folder, 'runs'), { recursive: true });
  try {
    renameSync(scratch, path);
  } catch (error) {
    if (!['ENOTEMPTY', 'EEXIST', 'EPERM'].includes(errorCode(error) ?? '')) throw error;
    // Another process got there first, or the user has files there: then the run goes in file by file, record last.
    if (readRun(folder, name)) return;
    for (const file of [...readdirSync(scratch).filter((other) => other !== RECORD), RECORD]) {
      const [from, to] = [join(scratch, file), join(path, file)];
      if (existsSync(to) && (digestIfAny(to) ?? 'a folder') !== digestIfAny(from)) setAside(to);
      renameSync(from, to);
    }
  }
}
