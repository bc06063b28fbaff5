import { isDeepStrictEqual } from 'node:util';
import { KeyError, quote, shortPath, type KeyPath } from '../../common/errors.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../../engine/time.js';
import type { RunSettings } from '../../simulation/settings.js';
import { ADVICE } from '../../station/power/control.js';
import { isBudgeted } from '../../station/stages.js';
import { radioSchema } from '../../world/radio/radio.js';
import type { RecordedUser, Recording } from '../../world/radio/recorded.js';
import { namedAt } from './plugins.js';
import type { Resources } from './resources.js';

/** The users whose rows give out before the run does, while others' go on: so ends a cut file that is sorted by user. */
function stoppedEarly({ users, start, end }: Recording, duration: Nanoseconds): RecordedUser[] {
  const last = Math.max(...users.map((user) => user.last));
  return users.filter((user) => user.last < last && user.last + (end - last) < start + duration);
}

/** A predictor must know how old each report is, so reports and slots have to fall on the samples. */
function checkPredictable(
  { values, step, longestStep, input }: Recording,
  { time, radio }: RunSettings,
  path: KeyPath,
): void {
  if (values !== 'complex amplitudes')
    throw new KeyError(
      [...path, 'file'],
      `a predictor needs the phases, and ${shortPath(input.file)} holds ${values}; save the complex amplitudes, or write "predictor: none"`,
    );
  if (step === Infinity) return;
  if (longestStep > step)
    throw new KeyError(
      [...path, 'file'],
      `a predictor needs evenly spaced samples, and those of ${shortPath(input.file)} are ${toSeconds(step)} to ${toSeconds(longestStep)} s apart; resample them, or write "predictor: none"`,
    );
  const spans: [KeyPath, number][] = [
    [['time', 'slot'], time.slot],
    [['radio', 'csi', 'delay'], radio.csi.delay],
    [['radio', 'csi', 'period'], radio.csi.period ?? 0],
  ];
  for (const [key, span] of spans) {
    const samples = toNanoseconds(span) / step;
    if (!Number.isInteger(samples))
      throw new KeyError(
        key,
        `with a predictor it must be a whole number of the samples of ${shortPath(input.file)}; write "${key.at(-1)}: ${toSeconds(Math.ceil(samples) * step)} s"`,
      );
  }
}

/** Loads each population's gains into the settings. Throws a KeyError where they do not go with the rest. */
export async function loadGains(
  settings: RunSettings,
  timed: boolean,
  predicts: boolean,
  resources: Resources,
): Promise<void> {
  const { cell, radio, time, users } = settings;
  for (const [k, { name, gains }] of users.entries()) {
    if (!gains) continue;
    const path = ['users', k, 'gains'];
    if (radio.csi.error > 0)
      throw new KeyError(
        ['radio', 'csi', 'error'],
        'is a share of the fading, which recorded gains do not set apart from the path loss; write "error: 0"',
      );
    const recording = await namedAt([...path, 'file'], () => resources.recording(gains), path);
    const { spool, start, end, users: recorded } = recording;
    const [file, duration] = [shortPath(gains.file), `duration: ${toSeconds(end - start)} s`];
    if (spool.channels !== cell.channels)
      throw new KeyError(
        [...path, 'file'],
        `${file} is read as ${recorded.length} users x ${spool.channels} channels at each time, but the cell has ${cell.channels} channels; if the file is right, write "cell: { channels: ${spool.channels} }"`,
      );
    if (!timed) throw new KeyError(path, `recorded gains drive a timed run; write "time: { ${duration} }"`, true);
    if (start + toNanoseconds(time.duration) > end)
      throw new KeyError(
        ['time', 'duration'],
        `${file} ends at ${toSeconds(end)} s, before the run does${start ? ` from a start at ${toSeconds(start)} s` : ''}; write "${duration}", or record for longer`,
      );
    const stopped = gains.hold_last ? [] : stoppedEarly(recording, toNanoseconds(time.duration));
    if (stopped.length > 0)
      throw new KeyError(
        [...path, 'file'],
        `in ${file}, the rows of ${stopped.length} of ${recorded.length} users stop before the run does, as those of ${quote(String(stopped[0].name))} do at ${toSeconds(stopped[0].last)} s, so the file may be cut short; if such a user is meant to keep its last gains, write "hold_last: true" beside "file"`,
      );
    if (predicts) checkPredictable(recording, settings, path);
    settings.recordings.set(name, recording);
  }
}

function aboutFile({ input, step, zeros }: Recording, settings: RunSettings): string[] {
  const file = shortPath(input.file);
  const slot = toNanoseconds(settings.time.slot);
  const warnings: string[] = [];
  if (zeros > 0 && !isBudgeted(settings))
    warnings.push(
      `${file} has gains of 0, which no power can serve, so mean powers may be vast; ${ADVICE[settings.cell.direction].limit}`,
    );
  if (step < 0.99 * slot)
    warnings.push(`the slots skip some samples of ${file}; write "slot: ${toSeconds(step)} s" to use them all`);
  return warnings;
}

/** The ways in which recorded gains may mislead. */
export function warningsAboutGains(settings: RunSettings): string[] {
  const { recordings, users, radio } = settings;
  if (recordings.size === 0) return [];
  const warnings = [...recordings.values()].flatMap((recording) => aboutFile(recording, settings));
  if (recordings.size < users.length)
    return [...warnings, 'users with recorded gains have no position, so the replay and the rings leave them out'];
  const defaults = radioSchema.parse({});
  const idle = (['path_loss', 'shadowing', 'fading'] as const).filter(
    (key) => !isDeepStrictEqual(radio[key], defaults[key]),
  );
  return [...warnings, ...idle.map((key) => `radio.${key} has no effect, since all gains are recorded; remove it`)];
}
