import { z } from 'zod';
import { quantity } from '../../../input/fields.js';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { freeSpaceLoss } from './free-space.js';
import { outOfRange, powerLaw, type PathLoss } from './path-loss.js';

/** The textbook power law, L0 + 10 n log10(d / d0) dB. Valid from the reference distance d0 outwards. */
export const logDistance = defineModel(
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
