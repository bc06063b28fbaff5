import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { parse } from 'csv-parse';
import { toDb } from '../common/decibels.js';
import { ratio } from '../metrics/operators.js';
import { powerModels } from '../station/power/models.js';
import { EPOCHS_FILE } from './store/runs.js';
import type { Sending } from './store/sending.js';

type Epoch = Record<'warmup' | 'users' | 'assigned' | 'ideal_power_w' | 'lower_bound_w', string>;

function epochsIn(run: string): AsyncIterableIterator<Epoch> {
  return pipeline(createReadStream(join(run, EPOCHS_FILE)), parse({ columns: true }), () => {})[
    Symbol.asyncIterator
  ]() as AsyncIterableIterator<Epoch>;
}

/** The bound is on the least power that meets the QoS rates, which says nothing of an entry that sends other powers. */
export function hasGap({ power }: Sending): boolean {
  return !!powerModels.traitsOf(power).isLeast;
}

/**
 * A run's mean gap to the bound in dB, given its folder and that of `optimal` on the same world, whose epochs are the
 * same. It covers the epochs after the warm-up at which both gave everyone a channel; null if there are none.
 */
export async function meanGap(run: string, yardstick: string): Promise<number | null> {
  const bounds = epochsIn(yardstick);
  let [sum, count] = [0, 0];
  for await (const epoch of epochsIn(run)) {
    const best = (await bounds.next()).value as Epoch;
    const gap = toDb(Number(epoch.ideal_power_w) / Number(best.lower_bound_w));
    if (epoch.warmup === '1' || epoch.assigned !== epoch.users || best.assigned !== best.users || !Number.isFinite(gap))
      continue;
    sum += gap;
    count++;
  }
  await bounds.return?.();
  return ratio(sum, count);
}
