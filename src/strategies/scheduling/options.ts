// What the built-in schedulers have in common: the option of a subband, and two refusals.
import { z } from 'zod';
import { KeyError } from '../../common/errors.js';
import type { StationFacts } from '../../station/facts.js';

export const subbandOption = z
  .union([z.int().min(1), z.literal('all')])
  .default(1)
  .describe('How many neighbouring channels are given out together. The last subband has those that are left.');

export const SUBBAND_WORDS = '{subband|1: each channel|all: the whole band|*: each subband of * channels}';

export function refuseSwitchTime({ switchTime }: StationFacts, name: string): void {
  if (switchTime === 0) return;
  throw new KeyError(
    [],
    `${name} changes channels in every slot, so its users would do little but switch; write "sim: { switch_time: 0 }"`,
  );
}

/** Throws a KeyError in a run without `time`. `effect` says what the scheduler would then do. */
export function requireTime({ timed }: StationFacts, effect: string): void {
  if (timed) return;
  throw new KeyError(
    [],
    `without "time", ${effect}; write "time: { duration: 1 s, epoch: 1 ms }" in place of any "drops"`,
  );
}
