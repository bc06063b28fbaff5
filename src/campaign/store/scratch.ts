import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, parse } from 'node:path';
import { errorCode, shortPath } from '../../common/errors.js';
import type { Warning } from '../../common/warnings.js';

/** The part of an output folder that holds no results. */
export const PRIVATE_FOLDER = '.nomasim';

/** A fresh path for work in progress. It is on the results' own file system, so one rename can publish it whole. */
export function scratchPath(folder: string): string {
  const scratch = join(folder, PRIVATE_FOLDER, 'scratch');
  mkdirSync(scratch, { recursive: true });
  return join(scratch, `${process.pid}-${randomBytes(6).toString('hex')}@${hostname()}`);
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Removes what this process, and dead ones on this machine, left half done. Other shards may still be at work. */
export function sweepScratch(folder: string): void {
  const scratch = join(folder, PRIVATE_FOLDER, 'scratch');
  for (const name of existsSync(scratch) ? readdirSync(scratch) : []) {
    const pid = parseInt(name);
    if (name.endsWith(`@${hostname()}`) && (pid === process.pid || !isAlive(pid)))
      rmSync(join(scratch, name), { recursive: true, force: true });
  }
}

/** Moves a user's file out of the way, to NAME.yours-N. Returns the warning that says so. */
export function setAside(file: string): Warning {
  const { dir, name, ext } = parse(file);
  let count = 1;
  const aside = (): string => join(dir, `${name}.yours-${count}${ext}`);
  while (existsSync(aside())) count++;
  const kept = aside();
  renameSync(file, kept);
  return `${shortPath(file)} was not as nomasim left it, and is kept as ${shortPath(kept)} [file-kept]`;
}
