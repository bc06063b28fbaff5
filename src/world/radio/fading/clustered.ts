import { sumSimple } from 'simple-statistics';
import { z } from 'zod';
import { exponential, normal, type Random } from '../../../engine/random.js';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { SPEED_OF_LIGHT } from '../path-loss/path-loss.js';
import { phasor, type Fading, type FadingModel, type Moment } from './fading.js';

const RAYS = 10;

const schema = z
  .strictObject({
    model: z.literal('clustered'),
    clusters: z
      .int()
      .min(1)
      .max(40)
      .default(6)
      .describe('Bundles of 10 rays. Cluster k has a power that goes as exp(-k / 2).'),
    spread: quantity('angle', { min: 0 })
      .prefault('5 deg')
      .describe("The standard deviation of a ray's angle around its cluster's."),
    delay_spread: quantity('time', { min: 0, max: 1 })
      .prefault('1 us')
      .describe("Each cluster's delay is exponential, with this mean and RMS spread."),
  })
  .describe('A few scatterers, as in a street. Each user has its own, and so its own Doppler spectrum.');

const turn = new Float64Array(2);

/** One user's clusters of rays. Phases and phase shifts are in turns, of 2 pi rad. */
class Clusters implements Fading {
  /** By ray: `phases`, and `dopplers` (shift per metre). By cluster: `delays` (shift from one channel to the next). */
  private readonly phases: number[] = [];
  private readonly dopplers: number[] = [];
  private readonly delays: number[] = [];
  /** Each cluster's complex amplitude on channel 0, at the distance `travelled`. */
  private readonly sums: Float64Array;
  private travelled: number = NaN;

  constructor(
    { spread, delay_spread }: z.output<typeof schema>,
    { carrier, channel_bandwidth }: CellSettings,
    /** The amplitude of each cluster's rays. */
    private readonly sizes: readonly number[],
    random: Random,
  ) {
    this.sums = new Float64Array(2 * sizes.length);
    for (let cluster = 0; cluster < sizes.length; cluster++) {
      const direction = 2 * Math.PI * random();
      this.delays.push((channel_bandwidth * delay_spread * exponential(random)) % 1);
      for (let ray = 0; ray < RAYS; ray++) {
        this.phases.push(random());
        this.dopplers.push((Math.cos(direction + spread * normal(random)) * carrier) / SPEED_OF_LIGHT);
      }
    }
  }

  one({ travelled }: Moment, channel: number, out: Float64Array): void {
    const sums = this.sumsAt(travelled);
    out[0] = out[1] = 0;
    for (let cluster = 0; cluster < this.sizes.length; cluster++) {
      phasor(this.delays[cluster] * channel, turn, 0);
      out[0] += sums[2 * cluster] * turn[0] - sums[2 * cluster + 1] * turn[1];
      out[1] += sums[2 * cluster] * turn[1] + sums[2 * cluster + 1] * turn[0];
    }
  }

  all({ travelled }: Moment, out: Float64Array): void {
    const sums = this.sumsAt(travelled);
    out.fill(0);
    for (let cluster = 0; cluster < this.sizes.length; cluster++) {
      phasor(this.delays[cluster], turn, 0);
      let real = sums[2 * cluster];
      let imaginary = sums[2 * cluster + 1];
      for (let at = 0; at < out.length; at += 2) {
        out[at] += real;
        out[at + 1] += imaginary;
        const next = real * turn[0] - imaginary * turn[1];
        imaginary = real * turn[1] + imaginary * turn[0];
        real = next;
      }
    }
  }

  private sumsAt(travelled: number): Float64Array {
    const { sums, sizes, phases, dopplers } = this;
    if (travelled === this.travelled) return sums;
    this.travelled = travelled;
    sums.fill(0);
    for (let ray = 0; ray < phases.length; ray++) {
      const cluster = (ray / RAYS) | 0;
      phasor(phases[ray] + dopplers[ray] * travelled, turn, 0);
      sums[2 * cluster] += sizes[cluster] * turn[0];
      sums[2 * cluster + 1] += sizes[cluster] * turn[1];
    }
    return sums;
  }
}

/**
 * The clusters of rays of 3GPP TR 38.901, section 7.5, cut down to one antenna in the plane: a cluster has one direction and one
 * delay, and its rays have equal power and random phases. The powers and spreads are this model's own, and not the standard's tables.
 * Over all users the fading correlates as Clarke's does, but no single user's does.
 */
export const clustered = defineModel(
  'fading from {clusters} clusters of scatterers, with an angular spread of {spread} in each and a delay spread of {delay_spread}',
  schema,
  (options, cell: CellSettings): FadingModel => {
    const powers = Array.from({ length: options.clusters }, (_, k) => Math.exp(-k / 2));
    const sizes = powers.map((power) => Math.sqrt(power / (RAYS * sumSimple(powers))));
    return {
      forUser: (key) => new Clusters(options, cell, sizes, key.open()),
      memory: { redrawnEvery: Infinity, direct: 0 },
      delaySpread: options.delay_spread,
    };
  },
);
