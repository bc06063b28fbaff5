import { isAbsolute, relative } from 'node:path';

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  file: string;
  line?: number;
  column?: number;
}

/** Input that cannot be used. The message names the place and the cause, and needs no stack trace. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly reason: string,
    readonly place?: Place,
  ) {
    super(place ? `${describePlace(place)}: ${reason}` : reason);
  }
}

/** A run that started and could not finish: a strategy threw or answered wrongly, or the run passed a limit. */
export class RunError extends Error {
  override readonly name: string = 'RunError';
}

function describePlace({ file, line, column }: Place): string {
  return [shortPath(file), line, column].filter((part) => part !== undefined).join(':');
}

/** The path as a user would type it: relative where it lies below the working folder. */
export function shortPath(path: string): string {
  if (!isAbsolute(path)) return path;
  const short = relative(process.cwd(), path);
  return short.startsWith('..') ? path : short || '.';
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'this is a folder, not a file',
  ENOTDIR: 'part of the path is not a folder',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EFBIG: 'the file is larger than this system allows',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the file system is read-only',
};

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** The cause of a failed file operation in plain words, without the path. */
export function systemCause(error: unknown): string {
  return SYSTEM_CAUSES[errorCode(error) ?? ''] ?? messageOf(error);
}

/** Runs `write`, and names `file` in its error: Node names no file if the disk is full, or only a temporary one. */
export function namingFile(file: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw errorCode(error) ? Object.assign(error as Error, { path: file }) : error;
  }
}

export function messageOf(error: unknown): string {
  if (error instanceof Error) return error.message;
  try {
    return typeof error === 'object'
      ? JSON.stringify(error)
      : ((error as string | undefined)?.toString() ?? 'undefined');
  } catch {
    return 'a value that cannot be printed';
  }
}

/** A value as it is quoted in a message: short, on one line. */
export function quote(value: unknown): string {
  const text = typeof value === 'string' ? JSON.stringify(value) : messageOf(value);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** `:line` of the innermost frame of an error that lies in the file, if there is one. */
export function lineIn(file: string, error: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  return /^:\d+/.exec(stack.split(file)[1] ?? '')?.[0] ?? '';
}

/** The keys and list positions that lead to a value. */
export type KeyPath = (string | number)[];

/** A wrong value in a tree of settings. Whoever read the tree knows its file, and turns the path into a line. */
export class KeyError extends InputError {
  constructor(
    readonly path: KeyPath,
    reason: string,
    /** Whether the key itself is at fault, not its value. */
    readonly ofKey: boolean = false,
  ) {
    super(reason);
  }
}

/** Runs `work`, and puts `prefix` before the path of any InputError from it that has no place yet. */
export function under<T>(prefix: KeyPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw moveUnder(prefix, error);
  }
}

export function moveUnder(prefix: KeyPath, error: unknown): unknown {
  if (error instanceof KeyError) return new KeyError([...prefix, ...error.path], error.reason, error.ofKey);
  return error instanceof InputError && !error.place ? new KeyError(prefix, error.reason) : error;
}
