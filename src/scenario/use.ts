import type { z } from 'zod';
import { StreamKey } from '../engine/random.js';
import { under, type KeyPath } from '../input/key-error.js';
import { powerControlOf } from '../simulation/sending.js';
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
  return use;
}
