import type { z } from 'zod';
import type { Warn } from '../common/errors.js';
import { StreamKey } from '../engine/random.js';
import { KeyError, under, type KeyPath } from '../input/key-error.js';
import { outageTarget, powerControlOf, predictorOf } from '../simulation/sending.js';
import type { EntrySettings, RunSettings } from '../simulation/settings.js';
import type { StationSettings } from '../station/settings.js';
import type { givenEntrySchema } from './schema.js';

/** What an entry says of how it is used. */
export type GivenEntry = z.output<typeof givenEntrySchema>;

/** Where the key of `station` that holds for an entry stands: in its `sim`, or else in the scenario's. */
export function stationPath({ sim }: GivenEntry, path: KeyPath, key: keyof StationSettings): KeyPath {
  return sim?.[key] === undefined ? ['station', key] : [...path, 'sim', key];
}

/** Puts an entry's `sim` over the scenario's `station`. Throws a KeyError where the result does not go with the rest. */
export function resolveEntrySettings(
  given: GivenEntry,
  path: KeyPath,
  station: StationSettings,
  settings: RunSettings,
  warn: Warn,
): EntrySettings {
  const entry: EntrySettings = { sees: given.sees, access: given.access, station: { ...station, ...given.sim } };
  under(stationPath(given, path, 'power'), () => powerControlOf(settings, entry, StreamKey.root(0, 0), warn));
  under(stationPath(given, path, 'predictor'), () => predictorOf(settings, entry));
  if (settings.users.some(({ gains }) => gains)) checkWithRecordedGains(entry, given, path);
  checkPrediction(entry, settings, path, stationPath(given, path, 'power'));
  return entry;
}

function checkWithRecordedGains(entry: EntrySettings, given: GivenEntry, path: KeyPath): void {
  const cause = 'needs a fading model, which recorded gains do not have';
  if (entry.station.predictor.model !== 'none')
    throw new KeyError(stationPath(given, path, 'predictor'), `a predictor ${cause}; write "predictor: none"`);
  if (entry.sees === 'forecast') throw new KeyError([...path, 'sees'], `a forecast ${cause}; write "sees: instant"`);
  if (outageTarget(entry) !== undefined)
    throw new KeyError(
      [...stationPath(given, path, 'power'), 'outage'],
      `an outage target ${cause}; write "margin: 3 dB" in its place`,
    );
}

function checkPrediction(entry: EntrySettings, { radio }: RunSettings, path: KeyPath, power: KeyPath): void {
  const advice =
    'needs a predictor; write "station: { predictor: wiener }", or "predictor: wiener" in the entry\'s sim';
  const predicts = entry.station.predictor.model !== 'none';
  if (entry.sees === 'forecast' && !predicts) throw new KeyError([...path, 'sees'], `a forecast ${advice}`);
  if (outageTarget(entry) === undefined) return;
  if (!predicts) throw new KeyError([...power, 'outage'], `an outage target ${advice}`);
  if (radio.fading.model === 'none')
    throw new KeyError(
      [...power, 'outage'],
      'with no fading there is no chance to plan for; write "margin: 0.1 dB" in its place',
    );
}
