import { z } from 'zod';
import { exponential, RandomTable } from '../../../engine/random.js';
import { toNanoseconds } from '../../../engine/time.js';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { SPEED_OF_LIGHT } from '../path-loss/path-loss.js';
import { channelByChannel, complexGaussian, type Fading, type FadingModel, type Moment } from './fading.js';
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
  const travelled = (moment: Moment): number => moment.travelled * perMetre;
  const forUser: FadingModel['forUser'] = (key, still) => {
    const random = key.open();
    const table = new RandomTable(random);
    const draws = (time: number): number => Math.floor(time / period);
    const wavelengthsAt = period < Infinity ? ({ time }: Moment): number => FAR * table.at(draws(time), 0) : travelled;
    if (typeof channels !== 'string') {
      const drawDelay = (): number => (cell.channel_bandwidth * channels.delay_spread * exponential(random)) % 1;
      return new Tones(random, wavelengthsAt, drawDelay);
    }
    const fading =
      still || period < Infinity
        ? channelByChannel(({ time }, channel, out) => complexGaussian(table, table.hashOf(draws(time)), channel, out))
        : new Tones(random, wavelengthsAt);
    return channels === 'identical' ? onEveryChannel(fading) : fading;
  };
  return { forUser, memory: { redrawnEvery: period, direct: 0 } };
}

export const rayleigh = defineModel(
  z.strictObject({ model: z.literal('rayleigh'), ...scatterSchema.shape }).describe('Scattered paths only.'),
  scatter,
);
