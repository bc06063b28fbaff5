import { existsSync, renameSync } from 'node:fs';
import { join, parse } from 'node:path';
import { shortPath } from '../../common/errors.js';

/** Moves a user's file out of the way, to NAME.yours-N. Returns the warning that says so. */
export function setAside(file: string): string {
  const { dir, name, ext } = parse(file);
  let count = 1;
  const aside = (): string => join(dir, `${name}.yours-${count}${ext}`);
  while (existsSync(aside())) count++;
  const kept = aside();
  renameSync(file, kept);
  return `${shortPath(file)} was not as nomasim left it, and is kept as ${shortPath(kept)}`;
}
