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
  /** Older runs lack them. */
  ranks?: RankRecord[];
  /** Only of a network. The geometry is at the middle of each hundredth of the users. */
  cells?: CellRecord[];
  geometry?: GeometryQuantiles;
  /** The power in W at the middle of each hundredth of the slots, from least to most; one value for a single slot. */
  percentiles_w: number[];
  /** The dearest hundredth in detail, where there were over 100 slots; see metrics/settling.ts. Older runs lack it. */
  dearest_w?: number[];
  /** Such percentiles of the users' mean throughputs, in bit/s; empty if there were no users. Format 1 lacks them. */
  throughput_percentiles_bps?: number[];
  /** The same at each thousandth, where there were too many stays for the percentiles to hold each. Format 2 lacks them. */
  throughput_permilles_bps?: number[];
  /** Only with packets, at the middle of each hundredth: the delivered ones' delays in s, and the users' perceived throughputs in bit/s; before version 0.4, the packets'. */
  delay_percentiles_s?: number[];
  perceived_percentiles_bps?: number[];
  /** At the first epoch, from a strategy that reports it. */
  power_by_iteration_w?: number[];
  /** What came to light only as it ran. Format 1 lacks them. */
  warnings?: string[];
  /** In place of epochs.csv, for a run of drops. */
  levels?: Levels;
  /** Format 2 lacks it. */
  runtime?: Runtime;
  /** The last two are of single epochs. Older runs lack them. */
  timing: { wall_ms: number; solve_ms: number | null; epochs: number; solve_ms_p95?: number; solve_ms_max?: number };
}

/** A user in a frame: its index in `ids`, x and y (m), rate, channel, power and PCE (dBm), the cause of its outage, in a network its cell, and its channels if it has several. */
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

/** Makes way for doing a run again. Only files that are as they were written go; an edited one is set aside. */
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
