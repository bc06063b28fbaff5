import { z } from 'zod';
import { defineModel } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { outOfRange, powerLaw, type PathLoss } from './path-loss.js';

/**
 * 128.1 + 37.6 log10(d in km) dB, as in the simulations of Guo, Lu, Zhu and Wu (2018).
 * It has no frequency term, and is the usual macro model for 2 GHz.
 */
export const macro = defineModel(
  z.strictObject({ model: z.literal('macro') }).describe("The paper's: 128.1 + 37.6 log10(d / km) dB, for 2 GHz."),
  (_, cell: CellSettings): PathLoss =>
    powerLaw(128.1, 1000, 37.6, outOfRange('a carrier', [cell.carrier / 1e9], [1.7, 2.3], 'GHz')),
);
