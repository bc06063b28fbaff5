import { errorCode, messageOf, RunError, systemCause } from '../../common/errors.js';
import { listedInputs } from '../keys.js';
import type { Job } from '../plan.js';
import { notingDataFiles } from '../store/data-files.js';
import { writeRun } from '../store/runs.js';
import { withWatchedInputs } from '../watch.js';
import { recordRun } from './record.js';

/** Does one run, and stores it in a campaign's folder. Returns why it failed, if it did. */
export async function storeRun(
  job: Job,
  folder: string,
  onProgress: (share: number) => void,
): Promise<string | undefined> {
  try {
    const inputs = [...job.inputs, ...listedInputs(job.settings, job.replication)];
    await writeRun(folder, job.name, (scratch) =>
      withWatchedInputs(inputs, () => notingDataFiles(job, scratch, () => recordRun(job, scratch, onProgress))),
    );
    return undefined;
  } catch (error) {
    return error instanceof RunError || !errorCode(error)
      ? messageOf(error)
      : `its results could not be written: ${systemCause(error)}`;
  }
}
