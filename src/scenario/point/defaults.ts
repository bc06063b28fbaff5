// The defaults that follow from other keys. Where a key is not written, they replace the schema's plain defaults.
import { toDb } from '../../common/decibels.js';
import type { KeyPath } from '../../common/errors.js';
import { isPluginModel } from '../../plugins/models.js';
import { USUAL_SLOT, type RunSettings } from '../../simulation/settings.js';
import { linkModels } from '../../station/link/models.js';
import { powerModels } from '../../station/power/models.js';
import { filtered } from '../../station/predictor/filtered.js';
import { rateModelOf } from '../../station/rates.js';
import type { Role } from '../../station/role.js';
import type { EntrySettings, SimSettings } from '../../station/settings.js';
import { stagesOf } from '../../station/stages.js';
import { antennaOf } from '../../world/network.js';
import { valueAt } from '../draft/paths.js';
import type { DerivedDefault, Point, StrategyEntry, WrittenKeys } from '../scenario.js';
import { defaultSlot } from './slot.js';

export type EntryContext = Pick<Point, 'settings' | 'station' | 'has'>;

/** Which of the keys in `WrittenKeys` the scenario writes. `tree` is the scenario before any default. */
export function writtenKeys(tree: unknown): WrittenKeys {
  const has = (...path: KeyPath): boolean => valueAt(tree, path) !== undefined;
  return {
    epoch: !has('time') || has('time', 'epoch') || has('station', 'epoch'),
    slot: !has('time') || has('time', 'slot'),
    rates: has('station', 'rates'),
    predictor: has('station', 'predictor'),
    power: has('station', 'power'),
    margin: has('cell', 'margin'),
    evm: has('radio', 'evm'),
    decisionDelay: has('station', 'decision_delay'),
  };
}

/** The radio settings, in which a downlink's unwritten `evm` is what the link's standard allows a base station. */
export function withDefaultEvm({ cell, radio }: Pick<RunSettings, 'cell' | 'radio'>, has: WrittenKeys): typeof radio {
  if (has.evm || cell.direction === 'uplink' || isPluginModel(radio.link)) return radio;
  return { ...radio, evm: linkModels.build(radio.link).evm ?? 0 };
}

/** Merges an entry's `sim` over the scenario's `station`, and derives any unwritten rates, predictor, epoch and slot. */
export function resolvedStation(
  sim: SimSettings,
  role: Role,
  { settings, station: shared, has }: EntryContext,
): EntrySettings['station'] {
  const station: EntrySettings['station'] = { ...shared, ...sim };
  if (!has.rates && !sim.rates && powerModels.traitsOf(station.power.model).raisesRates) station.rates = 'adaptive';
  if (!has.predictor && !sim.predictor && 'failures' in rateModelOf(station.rates))
    station.predictor = filtered.schema.parse({ model: 'filtered' });
  const { time } = settings;
  if (!role.holdsGroups && !has.epoch) station.epoch ??= has.slot ? time.slot : USUAL_SLOT;
  const slot = has.slot ? time.slot : defaultSlot(settings, { station, role });
  return slot === time.slot ? station : { ...station, slot };
}

export function inMs(seconds: number): string {
  return `${+(seconds * 1e3).toPrecision(12)} ms`;
}

/** The derived defaults' values at a point. One that all entries share is listed under the scenario's own key. */
export function derivedDefaults({ settings, has }: EntryContext, entries: StrategyEntry[]): DerivedDefault[] {
  const { radio, cell, network } = settings;
  const ofEntries = (
    key: string,
    section: string,
    of: (entry: StrategyEntry) => string | undefined,
  ): DerivedDefault[] => {
    const values = entries.map(of);
    if (values[0] && values.every((value) => value === values[0])) return [[[section, key], values[0]]];
    return values.flatMap((value, k): DerivedDefault[] => (value ? [[['strategies', k, 'sim', key], value]] : []));
  };
  const groupMargin = (entry: StrategyEntry): string | undefined => {
    if (cell.group_margin !== undefined) return undefined;
    const { margin, usesGroupMargin } = stagesOf(settings, entry);
    return usesGroupMargin && margin > 1 ? `${+toDb(margin).toPrecision(12)} dB` : undefined;
  };
  return [
    ...(network?.aimed && !network.antenna
      ? [[['network', 'antenna'], antennaOf(network).model] as DerivedDefault]
      : []),
    ...(!has.evm && radio.evm > 0
      ? [[['radio', 'evm'], `${+(100 * radio.evm).toPrecision(12)} %`] as DerivedDefault]
      : []),
    ...ofEntries('rates', 'station', ({ sim, station }) =>
      !has.rates && !sim.rates && station.rates === 'adaptive' ? station.rates : undefined,
    ),
    ...ofEntries('predictor', 'station', ({ sim, station: { predictor } }) =>
      !has.predictor && !sim.predictor && predictor.model === 'filtered' ? predictor.model : undefined,
    ),
    ...ofEntries('epoch', 'time', ({ sim, station }) =>
      has.epoch || sim.epoch || !station.epoch ? undefined : inMs(station.epoch),
    ),
    ...ofEntries('slot', 'time', ({ station }) => (station.slot ? inMs(station.slot) : undefined)),
    ...ofEntries('group_margin', 'cell', groupMargin),
  ];
}
