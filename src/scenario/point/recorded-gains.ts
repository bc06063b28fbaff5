import { isDeepStrictEqual } from 'node:util';
import { digestOf } from '../../common/digest.js';
import { KeyError, quote, shortPath, type KeyPath } from '../../common/errors.js';
import type { Warning } from '../../common/warnings.js';
import { counted } from '../../common/words.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../../engine/time.js';
import { settingsFor, type RunSettings } from '../../simulation/settings.js';
import { isBudgeted, limitOf } from '../../station/power/limit.js';
import { predictsFading } from '../../station/predictor/models.js';
import type { EntrySettings } from '../../station/settings.js';
import { radioSchema } from '../../world/radio/radio.js';
import type { GainsSettings, RecordedGains, RecordedUser, Recording } from '../../world/radio/recorded.js';
import type { Precision } from '../scenario.js';
import { blamingKey } from './plugins.js';
import type { Resources } from './resources.js';

/** The users whose rows end before the run does while others' go on, as in a truncated file sorted by user. */
function stoppedEarly({ users, start, end }: Recording, duration: Nanoseconds): RecordedUser[] {
  const last = Math.max(...users.map((user) => user.last));
  return users.filter((user) => user.last < last && user.last + (end - last) < start + duration);
}

/** Throws a KeyError unless a recording suits a predictor: complex, evenly sampled, and in step with the reports. */
function checkPredictable(
  { values, step, longestStep, input }: Recording,
  { time, radio }: RunSettings,
  at: KeyPath,
): void {
  if (values !== 'complex amplitudes')
    throw new KeyError(
      at,
      `a predictor needs the phases, and ${shortPath(input.file)} holds ${values}; save the complex amplitudes, or write "predictor: none"`,
    );
  if (step === Infinity) return;
  if (longestStep > step)
    throw new KeyError(
      at,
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

/** Throws a KeyError where one file does not go with the rest. `at` is where the scenario names it. */
function checkFit(recording: Recording, gains: GainsSettings, settings: RunSettings, at: KeyPath): void {
  const { cell, time } = settings;
  const { spool, start, end, users, zeros } = recording;
  const [file, duration] = [shortPath(gains.file), `duration: ${toSeconds(end - start)} s`];
  if (spool.channels !== cell.channels)
    throw new KeyError(
      at,
      `${file} is read as ${users.length} users x ${spool.channels} channels at each time, but the cell has ${cell.channels} channels; if the file is right, write "cell: { channels: ${spool.channels} }"`,
    );
  if (start + toNanoseconds(time.duration) > end)
    throw new KeyError(
      ['time', 'duration'],
      `${file} ends at ${toSeconds(end)} s, before the run does${start ? ` from a start at ${toSeconds(start)} s` : ''}; write "${duration}", or record for longer`,
    );
  const stopped = gains.hold_last ? [] : stoppedEarly(recording, toNanoseconds(time.duration));
  if (stopped.length > 0)
    throw new KeyError(
      at,
      `in ${file}, the rows of ${stopped.length} of ${users.length} users stop before the run does, as those of ${quote(String(stopped[0].name))} do at ${toSeconds(stopped[0].last)} s, so the file may be cut short; if such a user is meant to keep its last gains, write "hold_last: true" beside "file"`,
    );
  if (zeros > 0 && !isBudgeted(settings))
    throw new KeyError(
      at,
      `${file} has gains of 0, which no power can serve, so the mean power would mean nothing; ${limitOf(cell).howToSet}`,
    );
}

/**
 * The digests that stand for a list of recordings in a run's key: only the first file's, so that the list can grow
 * (each run notes its own file). Another list of the scenario with the same first file adds a digest of all its files.
 */
function keyOfList(files: Recording[], resources: Resources): string[] {
  const digests = files.map(({ input }) => input.digest);
  const whole = digestOf(digests);
  return resources.firstVariant(digests[0], whole) === whole ? [digests[0]] : [digests[0], whole];
}

/** Loads each population's gains into the settings. Throws a KeyError where they do not go with the rest. */
export async function loadGains(settings: RunSettings, resources: Resources): Promise<void> {
  for (const [k, { name, gains }] of settings.users.entries()) {
    if (!gains) continue;
    const path = ['users', k, 'gains'];
    if (settings.radio.csi.error > 0)
      throw new KeyError(
        ['radio', 'csi', 'error'],
        'is a share of the fading, which recorded gains do not set apart from the path loss; write "error: 0"',
      );
    const perReplication = Array.isArray(gains.file);
    const files: Recording[] = [];
    for (const [index, file] of [gains.file].flat().entries()) {
      const [one, at] = [{ ...gains, file }, [...path, 'file', ...(perReplication ? [index] : [])]];
      const recording = await blamingKey(at, () => resources.recording(one), path);
      const same = files.find(({ input }) => input.digest === recording.input.digest);
      if (same)
        throw new KeyError(
          at,
          `${shortPath(file)} holds the same as ${shortPath(same.input.file)}, so their replications would not be independent; list each recording once`,
        );
      checkFit(recording, one, settings, at);
      files.push(recording);
    }
    const key = perReplication ? keyOfList(files, resources) : files[0].input.digest;
    settings.recordings.set(name, { files, perReplication, key });
  }
}

/** Throws a KeyError where an entry's predictor cannot work on the recordings. */
export function checkPredictors(settings: RunSettings, entries: EntrySettings[]): void {
  const predicting = entries.filter(({ station }) => predictsFading(station.predictor));
  settings.users.forEach(({ name }, k) => {
    for (const recording of settings.recordings.get(name)?.files ?? [])
      for (const entry of predicting)
        checkPredictable(recording, settingsFor(settings, entry), ['users', k, 'gains', 'file']);
  });
}

/** Throws a KeyError where a list has fewer files than there may be replications. */
export function checkFileCounts({ users }: RunSettings, replications: number, precision?: Precision): void {
  users.forEach(({ gains }, k) => {
    const count = Array.isArray(gains?.file) ? gains.file.length : Infinity;
    const refuse = (wanted: string, line: string): never => {
      const reason = `has ${counted(count, 'file')}, one for each replication, but ${wanted}; write "${line}", or list more files`;
      throw new KeyError(['users', k, 'gains', 'file'], reason);
    };
    if (replications > count) refuse(`there are ${replications} replications`, `replications: ${count}`);
    if (precision && precision.max_replications > count)
      refuse(
        `precision may take ${precision.max_replications}`,
        count > 1 ? `precision: { max_replications: ${count} }` : 'precision: none',
      );
  });
}

/** Warns if slots skip recorded samples. A list gets one warning, about the file with the shortest step. */
function aboutSteps({ files }: RecordedGains, { time }: RunSettings): Warning[] {
  const { input, step } = files.reduce((finest, file) => (file.step < finest.step ? file : finest));
  return step < 0.99 * toNanoseconds(time.slot)
    ? [
        `the slots skip some samples of ${shortPath(input.file)}; write "slot: ${toSeconds(step)} s" to use them all [gains-content]`,
      ]
    : [];
}

export function warningsAboutGains(settings: RunSettings): Warning[] {
  const { recordings, users, radio } = settings;
  if (recordings.size === 0) return [];
  const warnings = [...recordings.values()].flatMap((gains) => aboutSteps(gains, settings));
  if (recordings.size < users.length)
    return [
      ...warnings,
      'users with recorded gains have no position, so the replay and the rings leave them out [gains-content]',
    ];
  const defaults = radioSchema.parse({});
  const idle = (['path_loss', 'shadowing', 'fading'] as const).filter(
    (key) => !isDeepStrictEqual(radio[key], defaults[key]),
  );
  return [
    ...warnings,
    ...idle.map((key): Warning => `radio.${key} has no effect, since all gains are recorded; remove it [no-effect]`),
  ];
}
