import { fromDb } from '../common/decibels.js';
import { messageOf } from '../common/errors.js';
import type { StreamKey } from '../engine/random.js';
import { isPluginModel } from '../plugins/models.js';
import { linkModels } from '../station/link/models.js';
import { PowerControlError, type PowerContext, type PowerControl } from '../station/power/control.js';
import { powerModels } from '../station/power/models.js';
import { pluginControl } from '../station/power/plugin.js';
import { predictorModels } from '../station/predictor/models.js';
import type { Predictor } from '../station/predictor/predictor.js';
import { Transmitter, type Air } from '../station/transmitter.js';
import { noisePower } from '../world/cell.js';
import type { EntrySettings, RunSettings } from './settings.js';

type Settings = Pick<RunSettings, 'cell' | 'radio' | 'events'>;

export function isBudgeted({ cell, events }: Settings): boolean {
  return [cell, ...events].every(({ power_budget }) => power_budget !== 'none');
}

export function airOf({ cell, radio }: Settings, { access, station }: EntrySettings): Air {
  return {
    channels: cell.channels,
    noise: noisePower(cell),
    margin: fromDb(cell.margin),
    access,
    rates: station.rates,
    link: linkModels.build(radio.link),
    residual: radio.sic_residual,
    perfectlyKnown: radio.csi.delay === 0 && radio.csi.error === 0 && station.predictor.model === 'none',
  };
}

/** The chance of not decoding that the entry plans for, if it does. */
export function outageTarget({ station: { power } }: EntrySettings): number | undefined {
  return power.model === 'least' ? power.outage : undefined;
}

export function predictorOf({ cell, radio, time }: RunSettings, entry: EntrySettings): Predictor {
  return predictorModels.build(entry.station.predictor, { cell, radio, time, outage: outageTarget(entry) });
}

/** Throws an InputError where the entry's power control does not go with the rest. `key` names its random stream. */
export function powerControlOf(
  settings: Settings,
  entry: EntrySettings,
  key: StreamKey,
  warn: PowerContext['warn'] = () => {},
): PowerControl {
  const context = { ...airOf(settings, entry), budgeted: isBudgeted(settings), random: key.open(), warn };
  const { power } = entry.station;
  return isPluginModel(power) ? pluginControl(power, context) : powerModels.build(power, context);
}

/** An entry's transmitter. Whatever goes wrong in its power control becomes a RunError that names it and the time. */
export function transmitterOf(settings: Settings, entry: EntrySettings, key: StreamKey): Transmitter {
  const control = powerControlOf(settings, entry, key);
  return new Transmitter(airOf(settings, entry), {
    ...control,
    allocate(slot) {
      try {
        control.allocate(slot);
      } catch (cause) {
        if (cause instanceof PowerControlError) throw cause;
        const name = entry.station.power.model;
        throw new PowerControlError(`power control "${name}" failed at t = ${slot.time} s: ${messageOf(cause)}`, {
          cause,
        });
      }
    },
  });
}
