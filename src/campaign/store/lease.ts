import { randomInt } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../common/errors.js';
import { isAlive, PRIVATE_FOLDER } from './scratch.js';

const RENEWAL_MS = 10_000;
/** Longer than the minute for which NFS may cache a file's times. */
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
  setInterval(renew, RENEWAL_MS).unref();
  process.once('exit', () => rmSync(file, { force: true }));
}

/**
 * Holds a folder for one campaign, given as a digest, until this process ends. Any number of processes may hold it
 * for the same one. Each leaves its lease before it looks for others, so two rivals cannot both miss each other.
 */
export function leaseFolder(folder: string, campaign: string): void {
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
    // Two that start together both step back, and the one with the shorter pause wins.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, randomInt(5, 60));
  }
}
