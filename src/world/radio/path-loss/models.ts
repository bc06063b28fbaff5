import { modelChoice } from '../../../input/models.js';
import type { CellSettings } from '../../cell.js';
import { freeSpace } from './free-space.js';
import { inh } from './inh.js';
import { logDistance } from './log-distance.js';
import { macro } from './macro.js';
import type { PathLoss } from './path-loss.js';
import { rma } from './rma.js';
import { uma } from './uma.js';
import { umi } from './umi.js';

export const pathLossModels = modelChoice<CellSettings, PathLoss>()([
  macro,
  logDistance,
  freeSpace,
  uma,
  umi,
  rma,
  inh,
]);
