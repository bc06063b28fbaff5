import { errorCode } from '../common/errors.js';

/** Gives undefined where the file system refuses. */
export function ifPossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!errorCode(error)) throw error;
    return undefined;
  }
}
