import { closeSync, openSync, readSync } from 'node:fs';
import { fromDb, toDb } from '../../common/decibels.js';
import type { WatchedInput } from '../../common/digest.js';
import { InputError, KeyError, quote, shortPath } from '../../common/errors.js';
import { LONGEST } from '../../common/limits.js';
import type { Warn } from '../../common/warnings.js';
import { toNanoseconds, toSeconds, type Nanoseconds } from '../../engine/time.js';
import { startingAt, type GainsSettings, type RecordedUser, type Recording } from '../../world/radio/recorded.js';
import { readGainTable } from './csv.js';
import { NPY_MAGIC, readNpy } from './npy.js';
import { linearGains, Recorder } from './recorder.js';

/** A linear gain above this is taken for a path loss in dB: no channel has such a gain, and most losses are larger. */
const LOSS_IN_DB = 30;
/** A linear gain from this up is suspect, as it means a path loss of 10 dB or less. */
const UNLIKELY_GAIN = 0.1;
/** The share by which a table's step may differ from `period`, since its times are rounded. */
const ROUNDING = 0.01;

/** Reads a .npy file or a table, told apart by content, into the recorder. Returns whether the gains were complex. */
async function readSamples(settings: GainsSettings, recorder: Recorder, warn: Warn): Promise<boolean> {
  const { file, period } = settings;
  const descriptor = openSync(file, 'r');
  try {
    const head = Buffer.alloc(NPY_MAGIC.length);
    readSync(descriptor, head, 0, head.length, 0);
    if (head.toString('latin1') === NPY_MAGIC) {
      if (period === undefined)
        throw new KeyError([], 'a .npy file holds no times; write the time between its samples, as in "period: 1 ms"');
      return readNpy(descriptor, toNanoseconds(period), settings, recorder);
    }
  } finally {
    closeSync(descriptor);
  }
  if (/\.(npz|mat|h5|hdf5|npy\.gz)$/i.test(file))
    throw new InputError('this format is not read; save the one array, uncompressed, with np.save("gains.npy", gains)');
  return readGainTable({ file, limit: 'traceGigabytes', warn }, settings, recorder);
}

function checkScale(
  { meanGain, levels, peak }: Recorder,
  complex: boolean,
  { file, values }: GainsSettings,
  warn: Warn,
): void {
  if (levels.count === 0) throw new InputError('every gain is 0; if they were rounded, write them with an exponent');
  const short = (gain: number): string => String(Number(gain.toPrecision(3)));
  const median = fromDb(levels.medianDb);
  const greatest = `a gain of ${short(levels.greatest)} ${peak}`;
  // A high mean with a low median points to a few outliers, and not to a wrong unit.
  if (meanGain > LOSS_IN_DB && median < UNLIKELY_GAIN)
    throw new InputError(
      `there is ${greatest}, but the median is ${levels.medianDb.toFixed(1)} dB; mend such values, and write 0 where there is no signal`,
    );
  if (Math.max(meanGain, median) > LOSS_IN_DB) {
    const [scale, convert] = [
      'scale the amplitudes so that their square is received over sent power',
      `give ${linearGains('10^(-loss / 10)', values)}`,
    ];
    const cause = complex
      ? `; ${scale}`
      : values === 'amplitude'
        ? `; ${scale}, or if they are path losses in dB, ${convert}`
        : `, which looks like a path loss in dB; ${convert}`;
    throw new InputError(`the mean gain is ${short(levels.sum / levels.count)}${cause}`);
  }
  if (levels.greatest >= UNLIKELY_GAIN)
    warn(
      `${shortPath(file)} has ${greatest}, as if it held fading alone or a number were cut short; no path loss is added to recorded gains [gains-content]`,
    );
}

function warnOfLookAlikes(users: RecordedUser[], file: string, warn: Warn): void {
  const known = new Map<string, string>();
  for (const name of users.map((user) => String(user.name))) {
    const plain = name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '');
    const other = known.get(plain);
    if (other !== undefined)
      return warn(
        `in ${shortPath(file)}, ${quote(other)} and ${quote(name)} are two users; if they are one, spell them alike [similar-ids]`,
      );
    known.set(plain, name);
  }
}

/** The end of the recording: the time until which its last sample holds. */
function endOf(
  { step, end }: Recorder,
  first: Nanoseconds,
  last: Nanoseconds,
  period: number | undefined,
): Nanoseconds {
  if (period === undefined) {
    if (end !== undefined) return end;
    throw new KeyError([], 'the file does not show how long its last row holds; write that, as in "period: 1 ms"');
  }
  const wanted = toNanoseconds(period);
  if (step < Infinity && Math.abs(step - wanted) > ROUNDING * wanted)
    throw new KeyError(
      ['period'],
      `the file's own times are ${toSeconds(step)} s apart; remove "period", and if they are not in s, name their unit, as in time_ms`,
    );
  // A period that is no whole number of nanoseconds must not leave the file a little short.
  return Math.max(
    last + wanted,
    Math.min(first + toNanoseconds(Math.round((last - first) / wanted + 1) * period), last + 1.5 * wanted),
  );
}

/** Checks the whole file, and copies its gains to a spool that runs read by position. `start` is its first time. */
export async function loadRecording(settings: GainsSettings, input: WatchedInput, warn: Warn): Promise<Recording> {
  const { file, period } = settings;
  const recorder = new Recorder();
  try {
    const complex = await readSamples(settings, recorder, warn);
    if (complex && settings.values === 'power')
      throw new KeyError(['values'], `${shortPath(file)} holds complex values, which are amplitudes; remove "values"`);
    const { spool, users } = recorder.finish();
    const start = users[0].arrival;
    if (Math.abs(toSeconds(start)) > LONGEST)
      throw new InputError(
        `the first time is ${toSeconds(start)} s, but a run starts at 0; subtract it from every time`,
      );
    checkScale(recorder, complex, settings, warn);
    warnOfLookAlikes(users, file, warn);
    const end = endOf(recorder, start, Math.max(...users.map(({ last }) => last)), period);
    recorder.holdUntil(end);
    const { step, longestStep, zeros, levels } = recorder;
    const values = complex ? 'complex amplitudes' : settings.values === 'amplitude' ? 'amplitudes' : 'power gains';
    const level = { least: toDb(levels.least), median: levels.medianDb, greatest: toDb(levels.greatest) };
    const fromFirst = users.map((user) => ({ ...user, arrival: user.arrival - start }));
    return { input, spool, users: fromFirst, start, end, step, longestStep, values, level, zeros };
  } catch (error) {
    recorder.discard();
    const unplaced = error instanceof InputError && !(error instanceof KeyError) && !error.place;
    throw unplaced ? new InputError(error.reason, { file }) : error;
  }
}

/** The recording from the settings' `start` on. The search resumes from `latest`, an earlier window on the file. */
export function windowOf(whole: Recording, { file, start }: GainsSettings, latest: Recording = whole): Recording {
  const [first, wanted] = [toSeconds(whole.start), toNanoseconds(start ?? 0)];
  if (start === undefined ? first !== 0 : wanted < whole.start)
    throw new KeyError(
      [start === undefined ? 'file' : 'start'],
      `in ${shortPath(file)}, the first time is ${first} s, but the run starts at ${start ?? 0} s; write "start: ${first} s" beside "file"`,
    );
  if (wanted >= whole.end)
    throw new KeyError(['start'], `${shortPath(file)} ends at ${toSeconds(whole.end)} s; start before that`);
  return startingAt(latest.start <= wanted ? latest : whole, wanted);
}

export function describeRecording({ users, spool, start, end, values, level, zeros }: Recording): string {
  const [least, median, greatest] = [level.least, level.median, level.greatest].map((db) => db.toFixed(1));
  return [
    values,
    `users: ${users.length}, channels: ${spool.channels}, from ${toSeconds(start)} to ${toSeconds(end)} s`,
    `median gain ${median} dB, range ${least} to ${greatest} dB${zeros > 0 ? `, apart from ${zeros} of 0` : ''}`,
    'no positions',
  ].join('; ');
}
