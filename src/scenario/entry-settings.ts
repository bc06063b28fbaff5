import type { z } from 'zod';
import type { Warn } from '../common/errors.js';
import { KeyError, under, type KeyPath } from '../input/key-error.js';
import type { RunSettings } from '../simulation/settings.js';
import type { EntrySettings, StationSettings } from '../station/settings.js';
import { predictorOf, stagesOf } from '../station/stages.js';
import { fadingModels } from '../world/radio/fading/models.js';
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
  const [power, predictor] = [stationPath(given, path, 'power'), stationPath(given, path, 'predictor')];
  const stages = under(power, () => stagesOf(settings, entry, undefined, warn));
  under(predictor, () => predictorOf(settings, entry, stages));
  const [forecast, outage] = [entry.sees === 'forecast', stages.control.outage !== undefined];
  if (settings.users.some(({ gains }) => gains)) {
    const cause = 'needs a fading model, which recorded gains do not have';
    if (stages.predicts) throw new KeyError(predictor, `a predictor ${cause}; write "predictor: none"`);
    if (forecast) throw new KeyError([...path, 'sees'], `a forecast ${cause}; write "sees: instant"`);
    if (outage)
      throw new KeyError([...power, 'outage'], `an outage target ${cause}; write "margin: 3 dB" in its place`);
  }
  const advice =
    'needs a predictor; write "station: { predictor: wiener }", or "predictor: wiener" in the entry\'s sim';
  if (forecast && !stages.predicts) throw new KeyError([...path, 'sees'], `a forecast ${advice}`);
  if (outage && !stages.predicts) throw new KeyError([...power, 'outage'], `an outage target ${advice}`);
  if (outage && !fadingModels.build(settings.radio.fading, settings.cell).memory)
    throw new KeyError(
      [...power, 'outage'],
      'with no fading there is no chance to plan for; write "margin: 0.1 dB" in its place',
    );
  return entry;
}
