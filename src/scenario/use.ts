import type { z } from 'zod';
import { StreamKey } from '../engine/random.js';
import { KeyError, under, type KeyPath } from '../input/key-error.js';
import { outageTarget, powerControlOf, predictorOf } from '../simulation/sending.js';
import type { RunSettings, Use } from '../simulation/settings.js';
import type { StationSettings } from '../station/settings.js';
import type { entryUseSchema } from './schema.js';

/** What an entry says of how it is used. */
export type GivenUse = z.output<typeof entryUseSchema>;

/** Where the key of `station` that holds for an entry stands: in its `sim`, or else in the scenario's. */
export function stationPath({ sim }: GivenUse, entry: KeyPath, key: keyof StationSettings): KeyPath {
  return sim?.[key] === undefined ? ['station', key] : [...entry, 'sim', key];
}

/** Puts an entry's `sim` over the scenario's `station`. Throws a KeyError where the result does not go with the rest. */
export function resolveUse(
  given: GivenUse,
  path: KeyPath,
  station: StationSettings,
  settings: RunSettings,
  warn: (message: string) => void,
): Use {
  const use: Use = { sees: given.sees, access: given.access, station: { ...station, ...given.sim } };
  under(stationPath(given, path, 'power'), () => powerControlOf(settings, use, StreamKey.root(0, 0), warn));
  under(stationPath(given, path, 'predictor'), () => predictorOf(settings, use));
  if (settings.users.some(({ gains }) => gains)) checkWithRecordedGains(use, given, path);
  checkPrediction(use, settings, path, stationPath(given, path, 'power'));
  return use;
}

function checkWithRecordedGains(use: Use, given: GivenUse, entry: KeyPath): void {
  const cause = 'needs a fading model, which recorded gains do not have';
  if (use.station.predictor.model !== 'none')
    throw new KeyError(stationPath(given, entry, 'predictor'), `a predictor ${cause}; write "predictor: none"`);
  if (use.sees === 'forecast') throw new KeyError([...entry, 'sees'], `a forecast ${cause}; write "sees: instant"`);
  if (outageTarget(use) !== undefined)
    throw new KeyError(
      [...stationPath(given, entry, 'power'), 'outage'],
      `an outage target ${cause}; write "margin: 3 dB" in its place`,
    );
}

function checkPrediction(use: Use, { radio }: RunSettings, entry: KeyPath, power: KeyPath): void {
  const advice =
    'needs a predictor; write "station: { predictor: wiener }", or "predictor: wiener" in the entry\'s sim';
  const predicts = use.station.predictor.model !== 'none';
  if (use.sees === 'forecast' && !predicts) throw new KeyError([...entry, 'sees'], `a forecast ${advice}`);
  if (outageTarget(use) === undefined) return;
  if (!predicts) throw new KeyError([...power, 'outage'], `an outage target ${advice}`);
  if (radio.fading.model === 'none')
    throw new KeyError(
      [...power, 'outage'],
      'with no fading there is no chance to plan for; write "margin: 0.1 dB" in its place',
    );
}
