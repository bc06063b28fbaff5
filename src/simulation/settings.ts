import { z } from 'zod';
import { LONGEST } from '../common/limits.js';
import { quantity } from '../input/fields.js';
import type { EntrySettings, radioAndLinkSchema, StationSettings } from '../station/settings.js';
import type { WorldSettings } from '../world/world.js';

const period = quantity('time', { min: 1e-9, max: LONGEST });

export const timeSchema = z.strictObject({
  duration: period.describe('Of a run, warm-up included.'),
  warmup: quantity('time', { min: 0 }).prefault('0 s').describe('The first part of a run, which no figure counts.'),
  epoch: period
    .prefault('100 ms')
    .describe('Time between regroupings. Unless it is written, a scheduler chooses in every slot.'),
  slot: period
    .optional()
    .describe(
      'Time between settings of the powers. Default: 1 ms or the epoch if that is shorter; where the fading changes, at most a twentieth of the epoch and 0.1 / the greatest Doppler shift, unless the system goes by the slot, as a scheduler does.',
    ),
  regroup_on: z
    .array(z.enum(['arrival', 'departure', 'qos', 'handover']))
    .default([])
    .describe('Events that bring an extra epoch, in the cells where they happen.'),
});

/** The `time` settings with every default filled in. Times are in s. */
export type Timing = Required<z.output<typeof timeSchema>>;

/** The default length of a slot, in s. */
export const USUAL_SLOT = 1e-3;

/** With no `time`, a run is one epoch and one slot for each drop. */
export function timingOf(time: z.output<typeof timeSchema> | undefined, drops: number = 1): Timing {
  if (!time) return { duration: drops / 1000, warmup: 0, epoch: USUAL_SLOT, slot: USUAL_SLOT, regroup_on: [] };
  return { ...time, slot: time.slot ?? Math.min(USUAL_SLOT, time.epoch) };
}

export const recordSchema = z.strictObject({
  slots: z
    .boolean()
    .optional()
    .describe(
      "Whether to store every slot in each run's slots.csv. The figures do not need it. Default: true, but false with `drops`.",
    ),
  epochs: z
    .boolean()
    .optional()
    .describe(
      "Whether to store every epoch in each run's epochs.csv. Default: true, but false with `drops`, and for a scheduler in a network.",
    ),
  users: period
    .optional()
    .describe("How often each user's place, channel, gain and power go into the run's tracks.csv. Default: never."),
  packets: z.boolean().optional().describe("Whether to store every packet in each run's packets.csv. Default: false."),
  snapshots: z
    .array(quantity('time', { min: 0 }))
    .default([])
    .describe('The first epoch at or after each of these times is saved for `solve`.'),
});

/** Everything that decides a run besides the strategy and the replication. */
export interface RunSettings extends WorldSettings {
  seed: number;
  time: Timing;
  radio: z.output<typeof radioAndLinkSchema>;
  record: z.output<typeof recordSchema>;
}

/** The settings as one entry meets them: with its own epoch and slot. */
export function settingsFor(settings: RunSettings, { station }: Pick<EntrySettings, 'station'>): RunSettings {
  const { epoch = settings.time.epoch, slot = settings.time.slot } = station;
  return { ...settings, time: { ...settings.time, epoch, slot } };
}

/** The decision delay, in s, of an answer given at `time`. The first has none, as if the station had run before. */
export function delayAt(time: number, { decision_delay }: Pick<StationSettings, 'decision_delay'>): number {
  return time === 0 ? 0 : decision_delay;
}
