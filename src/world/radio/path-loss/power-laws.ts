import { z } from 'zod';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { outOfRange, powerLaw, SPEED_OF_LIGHT, type PathLoss } from './path-loss.js';

/**
 * 128.1 + 37.6 log10(d in km) dB, as in the simulations of Guo, Lu, Zhu and Wu (2018).
 * It has no frequency term, and is the usual macro model for 2 GHz.
 */
export const macro = defineModel(
  'a path loss of 128.1 + 37.6 log10(d / km) dB',
  z.strictObject({ model: z.literal('macro') }).describe("The paper's: 128.1 + 37.6 log10(d / km) dB, for 2 GHz."),
  (_, cell: CellSettings): PathLoss =>
    powerLaw(128.1, 1000, 37.6, outOfRange('a carrier', [cell.carrier / 1e9], [1.7, 2.3], 'GHz')),
);

/** Friis's (1946) loss in dB between isotropic antennas, at a distance in m and a frequency in Hz. */
function freeSpaceLoss(distance: number, frequency: number): number {
  return 20 * Math.log10((4 * Math.PI * distance * frequency) / SPEED_OF_LIGHT);
}

/** Free-space path loss. It is valid in the far field, taken to begin three wavelengths away. */
export const freeSpace = defineModel(
  'free-space path loss',
  z.strictObject({ model: z.literal('free-space') }).describe("Friis's formula at the carrier."),
  (_, { carrier, min_distance, radius }: CellSettings): PathLoss =>
    powerLaw(
      freeSpaceLoss(1, carrier),
      1,
      20,
      outOfRange('distances', [min_distance, radius], [(3 * SPEED_OF_LIGHT) / carrier, Infinity], 'm'),
    ),
);

/** The textbook power law, L0 + 10 n log10(d / d0) dB. Valid from the reference distance d0 outwards. */
export const logDistance = defineModel(
  'log-distance path loss with an exponent of {exponent}, from {reference_loss|none: the free-space loss|*: *} at {reference_distance}',
  z
    .strictObject({
      model: z.literal('log-distance'),
      exponent: z.number().min(0).max(10).default(3).describe('2 in free space; 3 to 4 in a town.'),
      reference_distance: quantity('length', { min: 0.01 }).prefault('1 m').describe('Where the loss is known.'),
      reference_loss: quantity('decibel', { min: -100, max: 300 })
        .optional()
        .describe('The loss there. Default: that of free space.'),
    })
    .describe('A power law from a reference distance.'),
  ({ exponent, reference_distance: reference, reference_loss }, cell: CellSettings): PathLoss =>
    powerLaw(
      reference_loss ?? freeSpaceLoss(reference, cell.carrier),
      reference,
      10 * exponent,
      outOfRange('distances', [cell.min_distance, cell.radius], [reference, Infinity], 'm'),
    ),
);
