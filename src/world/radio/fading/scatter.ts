import { createRequire } from 'node:module';
import { z } from 'zod';
import { bisect } from '../../../common/bisect.js';
import { fromDb } from '../../../common/decibels.js';
import { RandomTable } from '../../../engine/random.js';
import { toNanoseconds } from '../../../engine/time.js';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { SPEED_OF_LIGHT } from '../path-loss/path-loss.js';
import { DELAY_PROFILES, delayDraws } from './delay-profiles.js';
import {
  altered,
  channelByChannel,
  complexGaussian,
  phasor,
  type Fading,
  type FadingModel,
  type Moment,
} from './fading.js';
import { SumOfSinusoids } from './tones.js';

const scatterSchema = z.strictObject({
  coherence: z
    .union([z.literal('doppler'), quantity('time', { min: 1e-9 })])
    .prefault('doppler')
    .describe("Clarke's model in the distance travelled, or redrawn independently this often."),
  channels: z
    .union([
      z.enum(['independent', 'identical']),
      z.strictObject({
        delay_spread: quantity('time', { min: 0, max: 1 }).describe(
          'The RMS delay spread. A channel must be at most 0.25 over it wide.',
        ),
        profile: z
          .enum(DELAY_PROFILES)
          .default('exponential')
          .describe('The power delay profile: exponential, or a tapped delay line of 3GPP TR 38.901.'),
      }),
    ])
    .prefault('independent')
    .describe("How one user's channels relate."),
});

/** Tones are uncorrelated over this many wavelengths. Block fading draws each block's distance from 0 to FAR. */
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
 * Rayleigh fading: a unit complex Gaussian for each user and channel, valid where many paths arrive from all sides. It
 * is drawn exactly unless it must change smoothly with motion or frequency; then it is a sum of sinusoids (tones).
 */
function scatter({ coherence, channels }: z.output<typeof scatterSchema>, cell: CellSettings): FadingModel {
  const period = coherence === 'doppler' ? Infinity : toNanoseconds(coherence);
  const perMetre = cell.carrier / SPEED_OF_LIGHT;
  const travelled = (moment: Moment): number => moment.travelled * perMetre;
  const delays =
    typeof channels === 'string'
      ? undefined
      : { spread: channels.delay_spread, drawsFor: delayDraws(channels.profile) };
  const forUser: FadingModel['forUser'] = (key, still) => {
    const random = key.open();
    const table = new RandomTable(random);
    const draws = (time: number): number => Math.floor(time / period);
    const wavelengthsAt = period < Infinity ? ({ time }: Moment): number => FAR * table.at(draws(time), 0) : travelled;
    if (delays) {
      const draw = delays.drawsFor(random);
      return new SumOfSinusoids(random, wavelengthsAt, () => (cell.channel_bandwidth * delays.spread * draw()) % 1);
    }
    const fading =
      still || period < Infinity
        ? channelByChannel(({ time }, channel, out) => complexGaussian(table, table.hashOf(draws(time)), channel, out))
        : new SumOfSinusoids(random, wavelengthsAt);
    return channels === 'identical' ? onEveryChannel(fading) : fading;
  };
  return { forUser, memory: { redrawnEvery: period, direct: 0 }, delaySpread: delays?.spread };
}

export const rayleigh = defineModel(
  "Rayleigh fading that {coherence|doppler: changes with motion as in Clarke's model|*: is drawn anew every *}, and is {channels|independent: independent between channels|identical: the same on all channels|*: correlated between channels by a *}",
  z.strictObject({ model: z.literal('rayleigh'), ...scatterSchema.shape }).describe('Scattered paths only.'),
  scatter,
);

const direct = new Float64Array(2);

/**
 * Rice's (1948) model: the scattered field plus one direct path that carries K / (K + 1) of the power, for any K in dB. The
 * direct path arrives at an angle drawn once for each user, and is the same on all channels.
 */
export const rician = defineModel(
  "Rician fading (K = {k}) whose scattered part {coherence|doppler: changes with motion as in Clarke's model|*: is drawn anew every *}, and is {channels|independent: independent between channels|identical: the same on all channels|*: correlated between channels by a *}",
  z
    .strictObject({
      model: z.literal('rician'),
      k: quantity('decibel', { min: -100, max: 100 }).describe(
        'The power of the direct path over that of the scattered ones.',
      ),
      ...scatterSchema.shape,
    })
    .describe('A direct path besides the scattered ones.'),
  (options, cell: CellSettings): FadingModel => {
    const ratio = fromDb(options.k);
    const [directShare, scatteredShare] = [Math.sqrt(ratio / (ratio + 1)), Math.sqrt(1 / (ratio + 1))];
    const scattered = scatter(options, cell);
    const forUser: FadingModel['forUser'] = (key, still) => {
      const random = key.child('direct').open();
      const [phase, turnsPerMetre] = [random(), (Math.cos(Math.PI * random()) * cell.carrier) / SPEED_OF_LIGHT];
      return altered(scattered.forUser(key, still), (out, { travelled }) => {
        phasor(phase + turnsPerMetre * travelled, direct, 0);
        for (let k = 0; k < out.length; k++) out[k] = scatteredShare * out[k] + directShare * direct[k & 1];
      });
    };
    return { ...scattered, forUser, memory: { ...scattered.memory!, direct: 1 / (1 + 1 / ratio) } };
  },
);

/** The range and step of the table over ln(Rayleigh power gain). Beyond the range it is extrapolated linearly. */
const [LEAST, MOST, STEP] = [-30, 3, 1 / 32];

const tables = new Map<number, Float64Array>();

/** Maps ln(Rayleigh power gain) to ln(gain) at the same quantile of the gamma law with shape m and mean 1. */
function rankTable(m: number): Float64Array {
  const jStat = createRequire(import.meta.url)('jstat') as { lowRegGamma(shape: number, x: number): number };
  return Float64Array.from({ length: (MOST - LEAST) / STEP + 1 }, (_, k) => {
    const rank = -Math.expm1(-Math.exp(LEAST + k * STEP));
    const isBelow = (logGain: number): boolean => jStat.lowRegGamma(m, m * Math.exp(logGain)) < rank;
    return bisect(-100, 5, isBelow, (low, high) => high - low <= 1e-9)[0];
  });
}

function reshape(table: Float64Array, amplitudes: Float64Array): void {
  for (let k = 0; k < amplitudes.length; k += 2) {
    const logGain = Math.log(amplitudes[k] ** 2 + amplitudes[k + 1] ** 2 + Number.MIN_VALUE);
    const position = (logGain - LEAST) / STEP;
    const below = Math.max(0, Math.min(table.length - 2, Math.floor(position)));
    const scale = Math.exp((table[below] + (position - below) * (table[below + 1] - table[below]) - logGain) / 2);
    amplitudes[k] *= scale;
    amplitudes[k + 1] *= scale;
  }
}

/**
 * Nakagami-m fading (1960), in which the power gain is gamma distributed with shape m. The law says nothing of time or
 * frequency, so each Rayleigh gain is replaced by the gain at the same quantile, and keeps its phase.
 */
export const nakagami = defineModel(
  "Nakagami fading (m = {m}) that {coherence|doppler: changes with motion as in Clarke's model|*: is drawn anew every *}, and is {channels|independent: independent between channels|identical: the same on all channels|*: correlated between channels by a *}",
  z
    .strictObject({
      model: z.literal('nakagami'),
      m: z.number().min(0.5).max(50).describe('1 is Rayleigh fading, and more is milder.'),
      ...scatterSchema.shape,
    })
    .describe('A gamma-distributed power gain, which rises and falls over time and channels as Rayleigh fading does.'),
  (options, cell: CellSettings): FadingModel => {
    const scattered = scatter(options, cell);
    return {
      ...scattered,
      unpredictable:
        'nakagami fading is not Gaussian, so it cannot be predicted; write "predictor: none", or "fading: { model: rician, k: 4 dB }" for fading as mild as m = 2',
      forUser(key, still) {
        if (!tables.has(options.m)) tables.set(options.m, rankTable(options.m));
        const table = tables.get(options.m)!;
        return altered(scattered.forUser(key, still), (amplitudes) => reshape(table, amplitudes));
      },
    };
  },
);
