import { z } from 'zod';
import { under } from '../../common/errors.js';
import type { StreamKey } from '../../engine/random.js';
import { toNanoseconds, type Nanoseconds } from '../../engine/time.js';
import { isPluginModel, orPlugin } from '../../plugins/models.js';
import type { CellSettings } from '../cell.js';
import { regionOf, type Region } from '../region.js';
import { csiSchema } from './csi.js';
import type { FadingModel } from './fading/fading.js';
import { fadingModels } from './fading/models.js';
import { pathLossModels } from './path-loss/models.js';
import type { PathLoss } from './path-loss/path-loss.js';
import { pluginPathLoss } from './path-loss/plugin.js';
import { shadowingModel, shadowingSchema, type Shadowing } from './shadowing.js';

export const radioSchema = z.strictObject({
  path_loss: orPlugin(pathLossModels.schema, 'path loss model')
    .prefault({ model: 'macro' })
    .describe('Loss over distance. It may be the file of a plug-in.'),
  shadowing: shadowingSchema.prefault('none').describe("Log-normal; `standard` takes the TR 38.901 model's own."),
  fading: fadingModels.schema.prefault({ model: 'rayleigh' }).describe('Of mean power 1, for each user and channel.'),
  csi: csiSchema.prefault({}).describe('What the base station knows of the gains.'),
  sic_residual: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe("The share of each weaker user's power that stays as interference."),
});

export type RadioSettings = z.output<typeof radioSchema>;

/** The radio models, from which each user's paths are made. */
export interface Radio {
  sites: Region['sites'];
  pathLoss: PathLoss;
  shadowing: (key: StreamKey) => Shadowing;
  fading: FadingModel;
  /** Nobody gets less path loss than at this distance, in m. */
  nearest: number;
  delay: Nanoseconds;
  error: number;
}

export function buildRadio(settings: RadioSettings, cell: CellSettings): Radio {
  const { path_loss: model } = settings;
  const pathLoss = isPluginModel(model) ? pluginPathLoss(model, cell) : pathLossModels.build(model, cell);
  return {
    sites: regionOf(cell).sites,
    pathLoss,
    shadowing: under(['shadowing'], () => shadowingModel(settings.shadowing, pathLoss)),
    fading: fadingModels.build(settings.fading, cell),
    // Even with no minimum distance, the gain at the station itself must be finite.
    nearest: Math.max(cell.min_distance, 0.01),
    delay: toNanoseconds(settings.csi.delay),
    error: settings.csi.error,
  };
}
