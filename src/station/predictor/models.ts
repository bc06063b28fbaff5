import { z } from 'zod';
import { defineModel, modelChoice } from '../../input/models.js';
import type { Predictor, PredictorContext } from './predictor.js';
import { wiener } from './wiener.js';

const none = defineModel(
  z.strictObject({ model: z.literal('none') }).describe('The station plans on the last report.'),
  (): Predictor => undefined,
  { usesLastReport: true },
);

export const predictorModels = modelChoice<PredictorContext, Predictor, { usesLastReport: boolean }>()([none, wiener]);
