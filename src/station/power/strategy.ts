import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import type { PowerContext, PowerControl } from './control.js';
import { sendPowers } from './given.js';

export const fromStrategy = defineModel(
  z
    .strictObject({ model: z.literal('strategy') })
    .describe(
      "The `powers` in the strategy's answer, held for the epoch. If the budget falls meanwhile, all are scaled to fit.",
    ),
  (_, { access }: PowerContext): PowerControl => ({
    allocate(slot) {
      const total = slot.grants.reduce((sum, { heldPower }) => sum + heldPower, 0);
      const scale = total > slot.budget ? slot.budget / total : 1;
      sendPowers(slot, access, (member) => scale * slot.grants[member].heldPower);
    },
  }),
  { needsPowers: true },
);
