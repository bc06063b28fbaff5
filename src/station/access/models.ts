import { modelChoice } from '../../input/models.js';
import type { Access, AccessContext, AccessTraits } from './access.js';
import { noma } from './noma.js';
import { oma } from './oma.js';

export const accessModels = modelChoice<AccessContext, Access, AccessTraits>()([noma, oma]);

export type AccessName = (typeof accessModels.names)[number];
