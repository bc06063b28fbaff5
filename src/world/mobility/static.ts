import { z } from 'zod';
import { defineModel } from '../../input/models.js';
import type { Mobility } from './mobility.js';
import { standing } from './track.js';

export const still = defineModel(
  z.strictObject({ model: z.literal('static') }).describe('Stays where it is placed.'),
  (): Mobility => ({ leaves: false, meanSpeed: 0, legs: (_, place) => [standing(...place())] }),
  { still: true },
);
