import { modelChoice } from '../../input/models.js';
import type { LinkModel } from './link.js';
import { nrMcs } from './nr-mcs.js';
import { shannon } from './shannon.js';

export const linkModels = modelChoice<void, LinkModel>()([shannon, nrMcs]);
