import { modelChoice } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { inh } from './inh.js';
import type { PathLoss } from './path-loss.js';
import { freeSpace, logDistance, macro } from './power-laws.js';
import { rma } from './rma.js';
import { uma, umi } from './urban.js';

export const pathLossModels = modelChoice<CellSettings, PathLoss>()([
  macro,
  logDistance,
  freeSpace,
  uma,
  umi,
  rma,
  inh,
]);
