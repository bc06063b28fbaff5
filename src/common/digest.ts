import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

/** SHA-256 of a value, in which the order of a map's keys plays no part. */
export function digestOf(value: unknown): string {
  const text = JSON.stringify(value, (_, part: unknown) => {
    if (typeof part === 'number' && !Number.isFinite(part)) return String(part);
    if (typeof part !== 'object' || part === null || Array.isArray(part)) return part;
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return digestOfBytes(text);
}

export function digestOfBytes(bytes: string | Uint8Array | Float32Array | Float64Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** A file that decides a run, and the SHA-256 of the bytes that the run's key stands for. */
export interface WatchedInput {
  file: string;
  digest: string;
}

export interface FileState {
  digest: string;
  /** The file's size, inode and times. Every write changes the ctime, even one that restores bytes and mtime. */
  stamp: string;
}

const block = Buffer.alloc(1 << 20);
const largeFiles = new Map<string, FileState>();

/** A large file is read again only if its stamp changed. A small one is always read, as file times can be coarse. */
export function stateOfFile(file: string): FileState {
  // Opening a file makes NFS ask the server for its times.
  const handle = openSync(file, 'r');
  try {
    const { size, ino, mtimeNs, ctimeNs } = fstatSync(handle, { bigint: true });
    const stamp = [size, ino, mtimeNs, ctimeNs].join();
    const known = largeFiles.get(file);
    if (known?.stamp === stamp) return known;
    const hash = createHash('sha256');
    for (let count = readSync(handle, block); count > 0; count = readSync(handle, block))
      hash.update(block.subarray(0, count));
    const state = { digest: hash.digest('hex'), stamp };
    if (size > block.length) largeFiles.set(file, state);
    return state;
  } finally {
    closeSync(handle);
  }
}
