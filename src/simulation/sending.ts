import { fromDb } from '../common/decibels.js';
import { messageOf, type Warn } from '../common/errors.js';
import { StreamKey } from '../engine/random.js';
import { isPluginModel } from '../plugins/models.js';
import { linkModels } from '../station/link/models.js';
import { PowerControlError, type PowerControl } from '../station/power/control.js';
import { powerModels } from '../station/power/models.js';
import { pluginControl } from '../station/power/plugin.js';
import { predictorModels } from '../station/predictor/models.js';
import type { Predictor } from '../station/predictor/predictor.js';
import type { Stages } from '../station/transmitter.js';
import { noisePower } from '../world/cell.js';
import type { EntrySettings, RunSettings } from './settings.js';

type Settings = Pick<RunSettings, 'cell' | 'radio' | 'events'>;

export function isBudgeted({ cell, events }: Settings): boolean {
  return [cell, ...events].every(({ power_budget }) => power_budget !== 'none');
}

/** Throws an InputError where the entry's power control does not go with the rest. `key` names its random stream. */
export function stagesOf(
  settings: Settings,
  { access, station }: EntrySettings,
  key: StreamKey = StreamKey.root(0, 0),
  warn: Warn = () => {},
): Stages {
  const { cell, radio } = settings;
  const { power, rates } = station;
  const [link, residual] = [linkModels.build(radio.link), radio.sic_residual];
  const context = { access, rates, link, residual, budgeted: isBudgeted(settings), random: key.open(), warn };
  const control = isPluginModel(power) ? pluginControl(power, context) : powerModels.build(power, context);
  const predicts = !predictorModels.traitsOf(station.predictor.model).usesLastReport;
  return {
    ...context,
    channels: cell.channels,
    noise: noisePower(cell),
    margin: control.margin ?? fromDb(cell.margin),
    control: { ...powerModels.traitsOf(power.model), ...namingFailures(control, power.model) },
    predicts,
    perfectlyKnown: radio.csi.delay === 0 && radio.csi.error === 0 && !predicts,
  };
}

/** Whatever goes wrong in a power control becomes a RunError that names it and the time. */
function namingFailures(control: PowerControl, name: string): PowerControl {
  return {
    ...control,
    allocate(slot) {
      try {
        control.allocate(slot);
      } catch (cause) {
        if (cause instanceof PowerControlError) throw cause;
        throw new PowerControlError(`power control "${name}" failed at t = ${slot.time} s: ${messageOf(cause)}`, {
          cause,
        });
      }
    },
  };
}

export function predictorOf(
  { cell, radio, time }: RunSettings,
  { station }: EntrySettings,
  { control }: Stages,
): Predictor {
  return predictorModels.build(station.predictor, { cell, radio, time, outage: control.outage });
}
