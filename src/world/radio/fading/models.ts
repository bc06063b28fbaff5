import { z } from 'zod';
import { defineModel, modelChoice } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { clustered } from './clustered.js';
import { channelByChannel, type Fading, type FadingModel } from './fading.js';
import { nakagami, rayleigh, rician } from './scatter.js';

const steady: Fading = {
  ...channelByChannel((_moment, _channel, out) => {
    out[0] = 1;
    out[1] = 0;
  }),
  gains(_moment, meanGain, channels, out, offset) {
    for (let channel = 0; channel < channels; channel++) out[offset + channel] = meanGain;
  },
};

const none = defineModel(
  'no fading',
  z.strictObject({ model: z.literal('none') }).describe('No fading.'),
  (): FadingModel => ({
    forUser: () => steady,
  }),
);

export const fadingModels = modelChoice<CellSettings, FadingModel>()([rayleigh, rician, nakagami, clustered, none]);
