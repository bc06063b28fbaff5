import { z } from 'zod';
import { defineModel, modelChoice } from '../../input/models.js';
import { learned } from './learned/learned.js';
import type { Predictor, PredictorContext } from './predictor.js';
import { wiener } from './wiener.js';

const none = defineModel(
  'the last report',
  z.strictObject({ model: z.literal('none') }).describe('The station plans on the last report.'),
  (): Predictor => undefined,
  { usesLastReport: true },
);

interface PredictorTraits {
  usesLastReport: boolean;
  /** The predictor goes by the reports alone, and so needs no fading model. */
  learns: boolean;
}

export const predictorModels = modelChoice<PredictorContext, Predictor, PredictorTraits>()([none, wiener, learned]);
