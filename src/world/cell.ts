import { z } from 'zod';
import { fromDb } from '../common/decibels.js';
import { LIMITS, overLimit } from '../common/limits.js';
import { orNone, quantity } from '../input/fields.js';

export const powerBudget = orNone(quantity('power', { above: 0 }));

const DIRECTIONS = ['downlink', 'uplink'] as const;

export type Direction = (typeof DIRECTIONS)[number];

/** The defaults are the paper's cell. */
export const cellSchema = z.strictObject({
  direction: z
    .enum(DIRECTIONS)
    .default('downlink')
    .describe('Whether the base station sends to the users, or they send to it, each within its `max_power`.'),
  radius: quantity('length', { min: 1, max: LIMITS.radius })
    .prefault('500 m')
    .describe('Of the cell, around the base station. A hexagonal layout has its `distance` instead.'),
  min_distance: quantity('length', { min: 0 })
    .prefault('35 m')
    .describe("Nobody is placed nearer, and a passer-by gets this distance's path loss."),
  channels: z
    .int()
    .min(1)
    .max(LIMITS.channels, overLimit('channels', 'channels'))
    .default(20)
    .describe('One group of users shares each.'),
  channel_bandwidth: quantity('frequency', { min: 1, max: 1e11 })
    .prefault('180 kHz')
    .describe('Also the spacing of the channels.'),
  noise_density: quantity('powerDensity', { min: 1e-40, max: 1e3 }).prefault('-174 dBm/Hz').describe('Thermal noise.'),
  noise_figure: quantity('decibel', { min: 0, max: 100 })
    .prefault('0 dB')
    .describe("Of the receivers: the users', or in the uplink the base station's."),
  carrier: quantity('frequency', { min: 1e6, max: 1e12 })
    .prefault('2 GHz')
    .describe('Sets the Doppler shift, and most path loss models use it.'),
  power_budget: powerBudget.describe(
    'In the downlink: the most total power in a slot. Users are dropped to keep to it.',
  ),
  circuit_power: quantity('power', { min: 0 })
    .prefault('0 W')
    .describe(
      'In the downlink: what the base station draws besides the power sent. It counts in energy efficiency only.',
    ),
  margin: quantity('decibel', { min: 0, max: 100 })
    .prefault('0 dB')
    .describe(
      'Extra power against gains that are not what they seemed. Where knowledge is stale or noisy, it must be written.',
    ),
  group_margin: quantity('decibel', { min: 0, max: 100 })
    .optional()
    .describe(
      'In the uplink: each signal is planned as if the others of its group came in this much stronger. Default: the margin.',
    ),
  max_group_size: orNone(z.int().min(1)).describe('The most users on one channel.'),
});

export type CellSettings = z.output<typeof cellSchema>;

/** The noise power on one channel, in W, with the noise figure. */
export function noisePower(cell: CellSettings): number {
  return cell.noise_density * cell.channel_bandwidth * fromDb(cell.noise_figure);
}

/** The cell as a path-loss or mobility plug-in sees it. */
export interface CellFacts {
  /** In m. A mobility model in a network gets the radius of a disc around the origin that holds every cell. */
  readonly radius: number;
  /** The least distance from a site at which users are placed, in m. */
  readonly minDistance: number;
  /** The carrier frequency, in Hz. */
  readonly carrier: number;
  /** For a mobility model in a network: x and y of each site, in m. */
  readonly sites?: readonly (readonly [x: number, y: number])[];
}

export function factsOf({ radius, min_distance: minDistance, carrier }: CellSettings): CellFacts {
  return { radius, minDistance, carrier };
}
