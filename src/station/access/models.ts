import { modelChoice } from '../../input/models.js';
import type { Direction } from '../../world/cell.js';
import type { Access, AccessContext, AccessTraits } from './access.js';
import { noma } from './noma.js';
import { oma } from './oma.js';
import { uplinkNoma } from './uplink.js';

const choiceOf = modelChoice<AccessContext, Access, AccessTraits>();

export const accessModels = choiceOf([noma, oma]);

/** A scheme's name has the same traits in both directions. OMA's turns are the same whoever sends. */
export const ACCESS_MODELS: Record<Direction, typeof accessModels> = {
  downlink: accessModels,
  uplink: choiceOf([uplinkNoma, oma]),
};

export type AccessName = (typeof accessModels.names)[number];
