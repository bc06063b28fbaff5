import { InputError } from '../common/errors.js';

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
