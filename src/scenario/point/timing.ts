// Checks an entry's epoch, switch time and decision delay against the run's slots and the users' speed.
import { KeyError, type KeyPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import type { Warning } from '../../common/warnings.js';
import { toNanoseconds, toSeconds } from '../../engine/time.js';
import { timeSchema, type RunSettings, type Timing } from '../../simulation/settings.js';
import type { EntrySettings, StationSettings } from '../../station/settings.js';
import { isTooCoarse } from './slot.js';

/** The longest epoch that may be cut short without a warning, as a share of the time after the warm-up. */
const LONGEST_CUT_SHARE = 0.05;

/** A warning if too few slots sample an epoch for how fast the fading changes. */
function coarseSlotWarning(settings: RunSettings): Warning | undefined {
  if (!isTooCoarse(settings)) return undefined;
  const { slot, epoch } = settings.time;
  const cause = 'the fading changes within an epoch, but so few slots sample it that fresh groups count for too much';
  return `${cause}, which can reverse a comparison; make time.slot at most a twentieth of the epoch (here ${slot} s of ${epoch} s) [coarse-slot]`;
}

/** Warns of an epoch cut short. Every replication cuts it alike, so no confidence interval covers the bias. */
function cutEpochWarning({ duration, warmup, epoch }: Timing): Warning[] {
  const [counted, step] = [toNanoseconds(duration) - toNanoseconds(warmup), toNanoseconds(epoch)];
  if (counted % step === 0 || step <= LONGEST_CUT_SHARE * counted) return [];
  return [
    `the time after the warm-up holds few epochs, and cuts one short, so switches and fresh groups count for too much or too little; make it a multiple of each entry's epoch (here ${toSeconds(counted)} s and ${epoch} s) [cut-epoch]`,
  ];
}

/** Warnings on one entry's timing. Groups may go stale within an epoch, but a scheduler should choose in each slot. */
export function warningsAboutTiming(
  settings: RunSettings,
  { role, station }: Pick<EntrySettings, 'role' | 'station'>,
): Warning[] {
  const { slot, epoch } = settings.time;
  const warnings = (station.epoch ?? station.switch_time) ? cutEpochWarning(settings.time) : [];
  if (slot === epoch && !role.holdsGroups) return warnings;
  const coarse = coarseSlotWarning(settings);
  if (coarse) warnings.push(coarse);
  if (!role.holdsGroups)
    warnings.push(
      `a scheduler chooses who is sent only once an epoch, and the others wait that long; to let it choose in every slot, give it "sim: { epoch: ${slot} s }" (here the epoch is ${epoch} s) [scheduler-epoch]`,
    );
  return warnings;
}

export function unusedEpochWarning({ epoch }: Timing, entries: Pick<EntrySettings, 'station'>[]): Warning[] {
  const isUsed = entries.some(({ station }) => (station.epoch ?? epoch) === epoch);
  if (isUsed || epoch === timeSchema.parse({ duration: 1 }).epoch) return [];
  return [
    'time.epoch has no effect, since every entry has an epoch of its own; remove it, or sweep station.epoch [no-effect]',
  ];
}

/** Throws a KeyError where an entry's timing does not fit its own `time`. `pathOf` locates a key of its `station`. */
export function checkTiming(
  { time, record }: RunSettings,
  { station }: EntrySettings,
  pathOf: (key: keyof StationSettings) => KeyPath,
): void {
  const [duration, slot, epoch, delay] = [time.duration, time.slot, time.epoch, station.decision_delay].map(
    toNanoseconds,
  );
  if (epoch < slot)
    throw new KeyError(
      pathOf('epoch'),
      `must not be shorter than the slot (${time.slot} s); write "time: { slot: ${station.epoch} s }"`,
    );
  if (duration / slot + duration / epoch > LIMITS.events)
    throw new KeyError(
      ['time', 'duration'],
      `its slots of ${time.slot} s and its epochs are ${overLimit('events', 'events in a run')}`,
    );
  if (delay >= duration)
    throw new KeyError(
      pathOf('decision_delay'),
      `no answer but the first would take effect within the run's ${time.duration} s`,
    );
  const lastEpoch = Math.floor((duration - 1) / epoch) * epoch;
  if (record.snapshots.some((at) => toNanoseconds(at) > lastEpoch))
    throw new KeyError(pathOf('epoch'), `leaves no epoch for a snapshot after ${toSeconds(lastEpoch)} s`);
}
