import { z } from 'zod';
import { exponential, RandomTable } from '../../../engine/random.js';
import { toNanoseconds } from '../../../engine/time.js';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { SPEED_OF_LIGHT } from '../path-loss/path-loss.js';
import { channelByChannel, type Fading, type FadingModel, type Moment } from './fading.js';
import { complexGaussian } from './phasor.js';
import { Tones } from './tones.js';

export const scatterSchema = z.strictObject({
  coherence: z
    .union([z.literal('doppler'), quantity('time', { min: 1e-9 })])
    .prefault('doppler')
    .describe("Clarke's model in the distance travelled, or redrawn independently this often."),
  channels: z
    .union([
      z.enum(['independent', 'identical']),
      z.strictObject({
        delay_spread: quantity('time', { min: 0, max: 1 }).describe('The RMS spread of an exponential delay profile.'),
      }),
    ])
    .prefault('independent')
    .describe("How one user's channels relate."),
});

/** Tones this many wavelengths apart have nothing in common. */
const FAR = 1e6;

function onEveryChannel(fading: Fading): Fading {
  return {
    one: (moment, _, out) => fading.one(moment, 0, out),
    all(moment, out) {
      fading.all(moment, out.subarray(0, 2));
      for (let k = 2; k < out.length; k++) out[k] = out[k - 2];
    },
  };
}

/**
 * The scattered field: a unit complex Gaussian for each user and channel, valid where many paths arrive from all sides.
 * Where it need not change smoothly with motion or frequency it is drawn exactly, and otherwise it is a sum of tones.
 */
export function scatter({ coherence, channels }: z.output<typeof scatterSchema>, cell: CellSettings): FadingModel {
  const period = coherence === 'doppler' ? Infinity : toNanoseconds(coherence);
  const perMetre = cell.carrier / SPEED_OF_LIGHT;
  return (key, still) => {
    const random = key.open();
    const table = new RandomTable(random);
    let fading: Fading;
    if (typeof channels === 'string' && (still || period < Infinity)) {
      fading = channelByChannel(({ time }, channel, out) =>
        complexGaussian(table, Math.floor(time / period), channel, out),
      );
    } else {
      // A delay that is uniform over a whole turn leaves any two channels independent.
      const tones = new Tones(
        random,
        typeof channels === 'string'
          ? random
          : () => (cell.channel_bandwidth * channels.delay_spread * exponential(random)) % 1,
      );
      const distance = ({ travelled, time }: Moment): number =>
        period < Infinity ? FAR * table.at(Math.floor(time / period), 0) : travelled * perMetre;
      fading = {
        one: (moment, channel, out) => tones.one(distance(moment), channel, out),
        all: (moment, out) => tones.all(distance(moment), out),
      };
    }
    return channels === 'identical' ? onEveryChannel(fading) : fading;
  };
}

export const rayleigh = defineModel(
  z.strictObject({ model: z.literal('rayleigh'), ...scatterSchema.shape }).describe('Scattered paths only.'),
  scatter,
);
