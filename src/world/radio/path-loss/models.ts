import { modelChoice } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import type { PathLoss } from './path-loss.js';
import { freeSpace, logDistance, macro } from './power-laws.js';
import { inh, rma, uma, umi } from './tr38901.js';

export const pathLossModels = modelChoice<CellSettings, PathLoss>()([
  macro,
  logDistance,
  freeSpace,
  uma,
  umi,
  rma,
  inh,
]);
