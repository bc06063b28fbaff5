import { randomInt } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { digestOf, digestOfBytes } from '../../common/digest.js';
import { errorCode, InputError, namingFile, systemCause } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import { findManifest, MANIFEST, type Manifest } from './manifest.js';
import { isAlive, PRIVATE_FOLDER, scratchPath, setAside, sweepScratch } from './scratch.js';

const RENEWAL_MS = 10_000;
/** How long a lease lasts unless renewed. It exceeds the minute for which NFS may cache a file's times. */
const EXPIRY_MS = 120_000;
const ATTEMPTS = 6;
const LEASE = /^([0-9a-f]+)-(\d+)@(.*)$/;

/** The process, if any, that is at work here on another campaign. */
function rivalIn(leases: string, campaign: string, now: number): string | undefined {
  for (const name of readdirSync(leases)) {
    const [, theirs, pid, host] = LEASE.exec(name) ?? [];
    if (!theirs) continue;
    const renewed = statSync(join(leases, name), { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;
    if (now - renewed > EXPIRY_MS || (host === hostname() && !isAlive(Number(pid))))
      rmSync(join(leases, name), { force: true });
    else if (theirs !== campaign) return `process ${pid} on ${host}`;
  }
  return undefined;
}

function keep(file: string): void {
  const renew = (): void => {
    try {
      writeFileSync(file, '\n');
    } catch {
      // A full or vanished folder is reported by the writing of results.
    }
  };
  const renewals = setInterval(renew, RENEWAL_MS).unref();
  process.once('exit', () => {
    clearInterval(renewals);
    rmSync(file, { force: true });
  });
}

/**
 * Holds a folder for one campaign, given as a digest, until this process ends. Any number of processes may hold it
 * for the same one. Each leaves its lease before it looks for others, so two rivals cannot both miss each other.
 */
function leaseFolder(folder: string, campaign: string): void {
  const leases = join(folder, PRIVATE_FOLDER, 'leases');
  const own = join(leases, `${campaign}-${process.pid}@${hostname()}`);
  mkdirSync(leases, { recursive: true });
  for (let attempt = 1; ; attempt++) {
    writeFileSync(own, '\n');
    // Ages go by the file system's clock, since those of two hosts may differ.
    const rival = rivalIn(leases, campaign, statSync(own).mtimeMs);
    if (!rival) return keep(own);
    rmSync(own, { force: true });
    if (attempt === ATTEMPTS) {
      throw new InputError(
        `another campaign is using this folder (${rival}); wait for it, or choose another folder with --out. ` +
          `If it was killed, the folder is free within ${EXPIRY_MS / 60_000} minutes`,
        { file: folder },
      );
    }
    // Two campaigns that start together both back off for a random time, and the one with the shorter pause wins.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, randomInt(5, 60));
  }
}

export const TABLES = [
  'runs.csv',
  'summary.csv',
  'comparison.csv',
  'populations.csv',
  'population-summary.csv',
  'ranks.csv',
  'rank-summary.csv',
  'crossings.csv',
  'timing.csv',
  'index.csv',
] as const;
export const REPORT = 'report.html';
export const FIGURES = 'figures';
export const TEX_TABLES = 'tables';
export const METHODS_TEX = 'methods.tex';
const SCENARIO = 'scenario.yaml';

/** Identifies a campaign. The digest is the same in all rounds and shards, wherever each has the scenario's files. */
function campaignDigest({ sweep, points }: Manifest): string {
  const asked = points.map((point) => (point.precision ? { ...point, replications: 0 } : point));
  return digestOf([sweep, asked]).slice(0, 20);
}

/**
 * An output folder's files outside runs/. A file is ours only while it holds bytes that we wrote: each write first
 * leaves a mark named by its digest. Anything else is the user's, and is never overwritten or deleted. Marks are only
 * added, so shards that share a folder need no lock.
 */
export class OutputFolder {
  /** The campaign for which this process holds the lease. */
  private leased?: string;

  constructor(
    readonly path: string,
    readonly warn: Warn,
  ) {}

  /** Makes this the folder of a campaign. The tables and report of any other campaign go; its runs stay for reuse. */
  claim(manifest: Manifest): void {
    try {
      const isNew = !findManifest(this.path) && !existsSync(join(this.path, PRIVATE_FOLDER));
      const taken = [MANIFEST, SCENARIO, REPORT, ...TABLES].find((name) => isNew && existsSync(join(this.path, name)));
      // Looked for again, since another shard may have claimed the folder in between.
      if (taken && !existsSync(join(this.path, PRIVATE_FOLDER))) {
        throw new InputError("this file is not nomasim's and would be overwritten; choose another folder with --out", {
          file: join(this.path, taken),
        });
      }
      const campaign = campaignDigest(manifest);
      if (this.leased !== campaign) leaseFolder(this.path, campaign);
      this.leased = campaign;
      sweepScratch(this.path);
      if (!this.holds(manifest)) {
        TABLES.forEach((name) => this.remove(name));
        this.removeReport();
      }
      this.write(MANIFEST, `${JSON.stringify(manifest, null, 2)}\n`);
      this.write(SCENARIO, manifest.scenario);
    } catch (error) {
      if (!errorCode(error)) throw error;
      throw new InputError(
        `cannot write results here: ${errorCode(error) === 'EEXIST' ? 'it is a file' : systemCause(error)}`,
        { file: this.path },
      );
    }
  }

  /** Throws if another campaign took the folder, as it can while this process is suspended and its lease runs out. */
  checkClaim(manifest: Manifest): void {
    if (!this.holds(manifest))
      throw new InputError('another campaign has taken this folder over; the runs are kept, so start again', {
        file: this.path,
      });
  }

  private holds(manifest: Manifest): boolean {
    const present = findManifest(this.path);
    return present !== undefined && campaignDigest(present) === campaignDigest(manifest);
  }

  /** Replaces a file in one step. A user's file of that name is renamed first. */
  write(name: string, contents: string | Uint8Array): void {
    namingFile(join(this.path, name), () => this.replace(name, contents));
  }

  private replace(name: string, contents: string | Uint8Array): void {
    const file = join(this.path, name);
    const present = this.digestOf(name);
    const digest = this.digestOf(name, contents)!;
    const scratch = scratchPath(this.path);
    mkdirSync(dirname(this.markOf(digest)), { recursive: true });
    writeFileSync(this.markOf(digest), '');
    if (present === digest) return;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(scratch, contents);
    if (present && !existsSync(this.markOf(present))) this.warn(setAside(file));
    renameSync(scratch, file);
  }

  /** Removes the page, and our figures and files for LaTeX, except the files in `kept`. */
  removeReport(kept: string[] = []): void {
    const within = (folder: string): string[] => {
      const path = join(this.path, folder);
      return existsSync(path) && statSync(path).isDirectory()
        ? readdirSync(path).map((name) => `${folder}/${name}`)
        : [];
    };
    for (const name of [REPORT, METHODS_TEX, ...within(FIGURES), ...within(TEX_TABLES)])
      if (!kept.includes(name)) this.remove(name);
  }

  private remove(name: string): void {
    const digest = this.digestOf(name);
    if (digest && existsSync(this.markOf(digest))) rmSync(join(this.path, name), { force: true });
  }

  private markOf(digest: string): string {
    return join(this.path, PRIVATE_FOLDER, 'written', digest.slice(0, 32));
  }

  /** The digest of a file's name and contents. The name counts, so that a user's copy of our file is the user's. */
  private digestOf(name: string, contents?: string | Uint8Array): string | undefined {
    try {
      return digestOfBytes(name + digestOfBytes(contents ?? readFileSync(join(this.path, name))));
    } catch (error) {
      if (errorCode(error) === 'EISDIR') return 'a folder';
      if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
      throw error;
    }
  }
}
