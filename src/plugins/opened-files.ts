// The files that plug-ins open during a run. Node's `fs` is wrapped for the whole thread, so what a plug-in's packages
// open is seen too. A Python policy tells of its own at its close.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A file that was opened, or a folder that was listed. */
export interface OpenedFile {
  /** Its `stampOf` when it was first read; undefined if it was written before that. */
  stamp?: string;
  written: boolean;
}

/** The size and the time of the last write, in ns, as python/nomasim/_opened.py gives them; empty for a missing file. */
export function stampOf(file: string): string {
  try {
    const { size, mtimeNs } = fs.statSync(file, { bigint: true });
    return `${size},${mtimeNs}`;
  } catch {
    return '';
  }
}

type Use = [path: unknown, reads: boolean, writes: boolean];

function opening(path: unknown, flags: unknown): Use[] {
  const { O_WRONLY, O_RDWR, O_TRUNC } = fs.constants;
  if (typeof flags === 'number') return [[path, !(flags & (O_WRONLY | O_TRUNC)), !!(flags & (O_WRONLY | O_RDWR))]];
  return typeof flags === 'string' ? [[path, /r|a.*\+/.test(flags), /[wa+]/.test(flags)]] : [[path, true, false]];
}

const reading = (path: unknown): Use[] => [[path, true, false]];
const writing = (path: unknown): Use[] => [[path, false, true]];

/** By the function's name in `fs`, what its first two arguments say. Streams go through `open`. */
const USES: Record<string, (first: unknown, second: unknown) => Use[]> = {
  open: opening,
  readFile: reading,
  readdir: reading,
  opendir: reading,
  writeFile: writing,
  appendFile: writing,
  copyFile: (from, to) => [...reading(from), ...writing(to)],
  rename: (_, to) => writing(to),
};

/** A thread does one run at a time. */
let opened: Map<string, OpenedFile> | undefined;
let isWrapped = false;

/** Adds to the present run's files, if they are being noted. */
export function noteOpened(file: string, { stamp, written }: OpenedFile): void {
  const known = opened?.get(file);
  opened?.set(file, known ? { stamp: known.stamp, written: known.written || written } : { stamp, written });
}

function noteUse([path, reads, written]: Use): void {
  const name = path instanceof URL && path.protocol === 'file:' ? fileURLToPath(path) : path;
  if (typeof name !== 'string' && !Buffer.isBuffer(name)) return;
  const file = resolve(String(name));
  noteOpened(file, { stamp: reads && !opened!.has(file) ? stampOf(file) : undefined, written });
}

function wrap(owner: object, name: string, uses: (typeof USES)[string]): void {
  const original = Reflect.get(owner, name) as ((...given: unknown[]) => unknown) | undefined;
  if (!original) return;
  const apply = (target: typeof original, self: unknown, given: unknown[]): unknown => {
    if (opened) uses(given[0], given[1]).forEach(noteUse);
    return Reflect.apply(target, self, given);
  };
  Reflect.set(owner, name, new Proxy(original, { apply }));
}

/** Does a run, and gives its result and the files that were opened meanwhile, by their absolute paths. */
export async function notingOpened<T>(run: () => Promise<T>): Promise<[T, Map<string, OpenedFile>]> {
  if (!isWrapped) {
    for (const [name, uses] of Object.entries(USES)) {
      wrap(fs, name, uses);
      wrap(fs, `${name}Sync`, uses);
      wrap(fs.promises, name, uses);
    }
    syncBuiltinESMExports();
    isWrapped = true;
  }
  const files = (opened = new Map<string, OpenedFile>());
  try {
    return [await run(), files];
  } finally {
    opened = undefined;
  }
}
