import { z } from 'zod';
import { under } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import type { Random } from '../../engine/random.js';
import { isPluginModel, orPlugin } from '../../plugins/models.js';
import { antennaOf, cellCount, fadedCount, regionOf, sectorsOf, type Deployment, type Sector } from '../network.js';
import type { Region } from '../region/region.js';
import { antennaModels, type Antenna } from './antenna.js';
import { csiSchema, csiTimingOf, type CsiTiming } from './csi.js';
import type { FadingModel } from './fading/fading.js';
import { fadingModels } from './fading/models.js';
import { pathLossModels } from './path-loss/models.js';
import { SPEED_OF_LIGHT, type PathLoss } from './path-loss/path-loss.js';
import { pluginPathLoss } from './path-loss/plugin.js';
import { shadowingModel, shadowingSchema, type ShadowingModel } from './shadowing.js';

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

/** The most channels on which fading is worked out all at once. More would take too much memory. */
const LONGEST_WHOLE_ROW = 128;

/** The radio models, from which each user's paths are made. */
export interface Radio extends CsiTiming {
  region: Region;
  cells: readonly Sector[];
  /** Undefined for an omnidirectional antenna. */
  antenna?: Antenna;
  /** How many of a user's interferers fade. */
  faded: number;
  /** The number of channels, if each link's fading is worked out on all of them at once; and else 0. */
  batchedChannels: number;
  pathLoss: PathLoss;
  shadowing: ShadowingModel;
  fading: FadingModel;
  /** Nobody gets less path loss than at this distance, in m. */
  nearest: number;
  /** The carrier's wavelength, in m. */
  wavelength: number;
  error: number;
  /** Draws the radio models of one indoor user. Undefined if the path loss model has no indoor users. */
  indoors?: (random: Random) => Radio;
}

/** Builds the radio models. Throws a KeyError where they do not go together. */
export function buildRadio(
  deployment: Deployment & { radio: RadioSettings; time?: { slot: number; epoch?: number } },
): Radio {
  const { cell, network, radio: settings, time } = deployment;
  const { path_loss: model } = settings;
  const region = regionOf(deployment);
  const outdoors = isPluginModel(model) ? pluginPathLoss(model, cell) : pathLossModels.build(model, cell);
  const fading = fadingModels.build(settings.fading, cell);
  const antenna = antennaOf(network);
  const modelsOn = (pathLoss: PathLoss): Pick<Radio, 'pathLoss' | 'shadowing' | 'antenna'> => ({
    pathLoss,
    shadowing: under(['radio', 'shadowing'], () => shadowingModel(settings.shadowing, pathLoss)),
    antenna: under(['network', 'antenna'], () => antennaModels.build(antenna, pathLoss)),
  });
  // A network that regroups in every slot is shown every channel of every link in it.
  const readsAll = cellCount(deployment) > 1 && time?.epoch === time?.slot && cell.channels <= LONGEST_WHOLE_ROW;
  const radio: Radio = {
    ...modelsOn(outdoors),
    region,
    cells: sectorsOf(deployment),
    faded: fading.memory ? fadedCount(deployment) : 0,
    batchedChannels: fading.memory && readsAll ? cell.channels : 0,
    fading,
    // Even with no minimum distance, the gain at the station itself must be finite.
    nearest: Math.max(cell.min_distance, 0.01),
    wavelength: SPEED_OF_LIGHT / cell.carrier,
    ...csiTimingOf(settings.csi),
    error: settings.csi.error,
    indoors: outdoors.indoors && ((random) => ({ ...radio, ...modelsOn(outdoors.indoors!(random)) })),
  };
  return radio;
}

/** Whether reading a gain leaves later ones as they are. Working ahead on one channel moves their last digits. */
export function readsLeaveNoTrace({ fading, batchedChannels }: Radio): boolean {
  return !fading.memory || batchedChannels > 0;
}

export interface UserLimit {
  users: number;
  /** The end of the error message that refuses more users. */
  excess: string;
}

/** The most users that may be present at once. Each has a link to every cell, and some of those fade. */
export function userLimit({ cells: { length: cells }, faded }: Radio): UserLimit {
  const limits: UserLimit[] = [
    { users: LIMITS.users, excess: overLimit('users', 'users present at once') },
    { users: Math.floor(LIMITS.links / cells), excess: overLimit('links', `links, with ${cells} cells for each user`) },
    {
      users: Math.floor(LIMITS.fadedLinks / faded),
      excess: `${overLimit('fadedLinks', `fading links, with ${faded} for each user`)}; lower network.faded_interferers`,
    },
  ];
  return limits.reduce((least, limit) => (limit.users < least.users ? limit : least));
}
