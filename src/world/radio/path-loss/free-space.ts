import { z } from 'zod';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { outOfRange, powerLaw, SPEED_OF_LIGHT, type PathLoss } from './path-loss.js';

/** Friis's (1946) loss in dB between isotropic antennas, at a distance in m and a frequency in Hz. */
export function freeSpaceLoss(distance: number, frequency: number): number {
  return 20 * Math.log10((4 * Math.PI * distance * frequency) / SPEED_OF_LIGHT);
}

/** Valid in the far field, taken to begin three wavelengths away. */
export const freeSpace = defineModel(
  z.strictObject({ model: z.literal('free-space') }).describe("Friis's formula at the carrier."),
  (_, { carrier, min_distance, radius }: CellSettings): PathLoss =>
    powerLaw(
      freeSpaceLoss(1, carrier),
      1,
      20,
      outOfRange('distances', [min_distance, radius], [(3 * SPEED_OF_LIGHT) / carrier, Infinity], 'm'),
    ),
);
