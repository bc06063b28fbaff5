import { stateOfFile, type FileState, type WatchedInput } from '../common/digest.js';
import { errorCode, RunError, shortPath, systemCause } from '../common/errors.js';
import { dropStaleBytecode } from '../input/python.js';

export function edited(file: string): RunError {
  return new RunError(`${shortPath(file)} was edited while the campaign ran`);
}

function checkedStamp({ file, digest }: WatchedInput): string {
  let state: FileState;
  try {
    state = stateOfFile(file);
  } catch (error) {
    if (!errorCode(error)) throw error;
    throw new RunError(`${shortPath(file)} can no longer be read: ${systemCause(error)}`);
  }
  if (state.digest !== digest) throw edited(file);
  return state.stamp;
}

/** Does a run, and fails it unless its inputs are from start to end those that its key stands for. */
export async function withWatchedInputs<T>(inputs: WatchedInput[], run: () => Promise<T>): Promise<T> {
  const stamps = inputs.map(checkedStamp);
  for (const { file } of inputs) if (file.endsWith('.py')) dropStaleBytecode(file);
  // Checked after a failure too, which the edit is then the likely cause of.
  return run().finally(() => {
    const written = inputs.find((input, k) => checkedStamp(input) !== stamps[k]);
    if (written) throw edited(written.file);
  });
}
