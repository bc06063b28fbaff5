import { modelChoice } from '../../input/models.js';
import type { PowerContext, PowerControl, PowerTraits } from './control.js';
import { fromStrategy } from './given.js';
import { least } from './least.js';
import { maxMin } from './max-min.js';
import { fractional, full } from './open-loop.js';
import { fixed, ftpa } from './split.js';
import { sumRate } from './sum-rate.js';

export const powerModels = modelChoice<PowerContext, PowerControl, PowerTraits>()([
  least,
  fixed,
  ftpa,
  sumRate,
  maxMin,
  full,
  fractional,
  fromStrategy,
]);
